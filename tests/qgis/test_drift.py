"""The toolbox, as real QGIS shows it, agrees with the command line."""

import json
from itertools import groupby
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
import typer.main

from geogrowth._choices import COMPARABLE, FIGURES, NETWORK_TYPES, STYLIZED
from geogrowth.api import strategy_settings
from geogrowth.cli import app
from geogrowth.network.preparation import JUNCTIONS
from geogrowth.results.phases import DEFAULT_PHASES
from geogrowth.strategies.registry import STRATEGIES
from geogrowth.strategies.selector import DIRECTIONS
from geogrowth.wording.language import language_codes
from tests.conftest import ROOT
from tests.qgis.profile import Profile

pytestmark = pytest.mark.xdist_group("qgis")

COMMANDS = typer.main.get_command(app).commands
PLANNING = ("assess", "propose", "schedule", "revise")
IN_QGIS = (*PLANNING, "grow", "evaluate", "compare", "optimize", "check", "generate", "osm")
#: Flags whose work QGIS does, or that have no meaning in it.
LEFT_OUT = {
    "everywhere": {"JSON", "PROGRESS", "OUTPUT", "LAYER"},
    "evaluate": {"PRIORITY", "ALLOW_DISCONNECTED"},
    "compare": {"SCHEDULER"},
    "schedule": {"SCHEDULER"},
    "generate": {"OVERWRITE"},
    "osm": {"OVERWRITE"},
}
#: Where the dialog spells out what the command line does without the flag, or the other way.
SHOWN_AS = {
    ("PHASES", None): DEFAULT_PHASES,
    ("STRATEGIES", None): [COMPARABLE.index(name) for name in strategy_settings.COMPARED],
    ("SNAP", "auto"): None,
    ("BASEMAP", None): False,
}
#: Parameters for what the command line writes within another flag.
QGIS_ONLY = {"GEOPACKAGE", "MORE_INPUTS", "DEMAND_RASTER", "PROJECT_PER_LAYER"}
QGIS_ONLY |= {"ORDER_VALUES", "BASELINE_VALUES", "DISTRICT_FIELD", "BASEMAP_URL"}
QGIS_ONLY |= {"COST_RATES", "MORE_DEMAND", "CROSSINGS", "BUILT_FIELD", "BUILT_VALUES"}
OUTPUTS = ("sink", "fileDestination")
CHOICES = {
    "STRATEGY": STRATEGIES,
    "THEN": STRATEGIES,
    # Saved models hold positions, so later strategies follow "optimized".
    "STRATEGIES": [*list(STRATEGIES)[:15], "optimized", *list(STRATEGIES)[15:]],
    "DIRECTION": DIRECTIONS,
    "JUNCTIONS": JUNCTIONS,
    "NETWORK_TYPE": NETWORK_TYPES,
    "FIGURE": FIGURES,
    "LANGUAGE": ("en", "fr", "de", "es"),
}


@pytest.fixture(scope="module")
def toolbox(plugin_zip, tmp_path_factory):
    return Profile(plugin_zip, tmp_path_factory.mktemp("toolbox")).scenario("toolbox")


def flags(command):
    """Each flag's default, under the name that QGIS should give it."""
    found = {}
    for option in COMMANDS[command].params:
        name = max(option.opts, key=len).lstrip("-").replace("-", "_").upper()
        found["INPUT" if option.name in ("edges", "result") else name] = (
            None if option.required else option.default
        )
    left_out = LEFT_OUT["everywhere"] | LEFT_OUT.get(command, set())
    return {name: default for name, default in found.items() if name not in left_out}


def options(toolbox, command):
    parameters = toolbox[command]["parameters"]
    return {n: p for n, p in parameters.items() if p["type"] != "sink" and n not in QGIS_ONLY}


def test_every_command_is_an_algorithm(toolbox):
    assert set(toolbox) - {"setup"} == set(COMMANDS) - {"report", "study"} == set(IN_QGIS)


def test_saved_models_keep_every_id(toolbox):
    pinned = json.loads((ROOT / "tests" / "public.json").read_text())
    found = {
        f"processing {name}": " ".join(sorted(own["parameters"])) for name, own in toolbox.items()
    }
    assert found == {key: ids for key, ids in pinned.items() if key.startswith("processing ")}


@pytest.mark.parametrize("command", IN_QGIS)
def test_the_same_options_and_defaults(toolbox, command):
    expected = {n: SHOWN_AS.get((n, default), default) for n, default in flags(command).items()}
    if command in ("evaluate", "schedule", "revise"):
        expected["PHASES"] = None
    if command == "generate":
        expected["NAME"] = STYLIZED[0]
    assert {name: p["default"] for name, p in options(toolbox, command).items()} == expected


@pytest.mark.parametrize("command", IN_QGIS)
def test_the_same_choices(toolbox, command):
    expected = {name: list(CHOICES[name]) for name in flags(command) if name in CHOICES}
    if command == "generate":
        expected["NAME"] = list(STYLIZED)
    if command == "compare":
        expected["DIRECTION"].append("both")
    offered = {name: p["choices"] for name, p in options(toolbox, command).items() if p["choices"]}
    assert offered == expected


def test_everything_has_help_and_an_icon(toolbox):
    for name, algorithm in toolbox.items():
        assert algorithm["help"] and algorithm["icon"], name
        assert [n for n, p in algorithm["parameters"].items() if not p["help"]] == []


def test_rarer_options_are_under_advanced(toolbox):
    def in_view(command):
        own = options(toolbox, command).items()
        return " ".join(n for n, p in own if not p["advanced"] and p["type"] != "fileDestination")

    assert in_view("grow") == "INPUT STRATEGY BUFFER BUILT PHASES START_YEAR"
    assert in_view("schedule") == "INPUT PROJECT COST BUDGET PHASES START_YEAR DEMAND STREETS"


@pytest.mark.parametrize("command", IN_QGIS)
def test_advanced_options_are_together_by_topic(toolbox, command):
    inputs = [p for p in toolbox[command]["parameters"].values() if p["type"] not in OUTPUTS]
    labels = [p["label"] for p in inputs if p["advanced"]]
    assert all(": " in label for label in labels)
    topics = [topic for topic, _ in groupby(label.split(": ")[0] for label in labels)]
    assert len(topics) == len(set(topics))


def test_the_planner_comes_first_in_the_toolbox(toolbox):
    first, second, _ = sorted({algorithm["group"] for algorithm in toolbox.values()})
    assert {name for name in toolbox if toolbox[name]["group"] == first} == set(PLANNING)
    assert toolbox["grow"]["group"] == second


def test_help_opens_a_page_inside_the_plugin(toolbox):
    for algorithm in toolbox.values():
        url = urlparse(algorithm["manual"])
        page = Path(unquote(url.path)).read_text()
        assert url.scheme == "file" and f'id="{url.fragment or "qgis"}"' in page


def test_the_dialogs_offer_every_language():
    assert set(CHOICES["LANGUAGE"]) == set(language_codes())
