"""What releases promise: public names and flags keep working, and old files keep opening.

``public.json`` never loses a name, and the files in ``formats`` never change. A default changes
there only to correct it, and the manual then says how to get the old behaviour.
"""

import inspect
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pyogrio
import pytest
import typer

import geogrowth as gg
from geogrowth.cli import app
from tests.plans import frame, points
from tests.riding.towns import QUIET, WIDE, tagged

HERE = Path(__file__).parent


def parameters(function):
    """Each as its name, a mark if it is keyword-only, and its default."""
    return [
        "*" * (p.kind == p.KEYWORD_ONLY)
        + p.name
        + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def plain_results():
    plan = gg.stylized("grid", size=3)
    return {
        "grow": gg.grow(plan),
        "check": gg.check(plan),
        "schedule": gg.schedule(plan, moves=9),
        "propose": gg.propose(plan.assign(highway="primary"), length=600, moves=9),
        "assess": gg.assess(plan.assign(highway="primary")),
        "evaluate": gg.evaluate(plan.assign(year=2027), order="year"),
        "optimize": gg.optimize(plan, moves=9),
        "compare": gg.compare(plan, ["coverage", "random"], runs=2),
    }


def full_results():
    """The planner's four, with all that they can hold. Release 1.2 wrote these to ``formats``."""
    town = tagged(
        *(([(x, y), (x + 300, y)], QUIET) for x in (-300, 0, 300) for y in (-300, 300)),
        *(([(x, 0), (x + 300, 0)], QUIET | {"name": "Königsallee"}) for x in (-300, 0, 300)),
        *(
            ([(x, y), (x, y + 300)], WIDE | {"name": name})
            for x, name in ((0, "中山路"), (300, "Main Street"))
            for y in (-300, 0)
        ),
    )
    people = {
        "demand": points([(-300, 0), (-300, 300), (600, -300)], n=[300, 200, 90], kids=[30, 9, 5]),
        "demand_weight": "n",
        "groups": "kids",
        "places": points([(600, 0)], kind=["school"]),
        "trips": frame([[(-300, -300), (600, 300)], [(-300, 0), (600, 0)]], count=[5, 9]),
        "title": "Cycling in Königsberg",
    }
    plan = town.iloc[-4:][["name", "geometry"]].assign(
        code=list("ABCD"),
        euro=[300, 400, None, 500],
        was=[2028, 2027, None, 2027],
        side=list("WWEE"),
    )
    terms = {"project": "code", "cost": "euro", "default_cost_per_m": 1, "budget": [700, 500]}
    terms |= {"start_year": 2027, "districts": "side", "district_share": 0.3, "baseline": "was"}
    schedule = gg.schedule(plan, streets=town, variants=2, moves=9, **terms, **people)
    first = schedule.projects["id"][0]
    return {
        "assess": gg.assess(town, **people),
        "propose": gg.propose(town, length=1000, moves=9, **people),
        "schedule": schedule,
        "revise": gg.revise(schedule, edits=pd.DataFrame({"id": [first], "year": [2028]})),
    }


def keys_in(summary):
    """With those within its parts, as in ``revision.built``."""
    for key, value in summary.items():
        yield key
        if isinstance(value, dict):
            yield from (f"{key}.{inner}".replace(" ", "_") for inner in keys_in(value))


def surface():
    found = {"names": sorted(gg.__all__)}
    for name in gg.__all__:
        thing = getattr(gg, name)
        if inspect.isfunction(thing):
            found[name] = parameters(thing)
        elif inspect.isclass(thing) and not issubclass(thing, Exception):
            members = {key: value for key, value in inspect.getmembers(thing) if key[0] != "_"}
            found[name] = sorted(members)
            found |= {
                f"{name}.{k}": parameters(v) for k, v in members.items() if inspect.isfunction(v)
            }
    for name, command in typer.main.get_command(app).commands.items():
        found[f"geogrowth {name}"] = sorted(flag for p in command.params for flag in p.opts)
    for label, result in plain_results().items():
        found[f"{label} attributes"] = sorted(key for key in vars(result) if key[0] != "_")
        found[f"{label} summary"] = list(result.summary)
    for label, result in full_results().items():
        found[f"full {label} summary"] = sorted(keys_in(result.summary))
        for layer, table in result._layers().items():
            found[f"full {label} layer {layer}"] = sorted(table.columns)
    return {key: " ".join(names) for key, names in found.items()}


def comparable(surface):
    """The order of keyword-only parameters is no promise."""
    return {
        key: sorted(names.split(), key=lambda name: name if name[0] == "*" else "")
        for key, names in surface.items()
    }


def test_public_names_and_flags():
    pinned = json.loads((HERE / "public.json").read_text())
    # Those of the plugin are tested in QGIS.
    pinned = {key: names for key, names in pinned.items() if not key.startswith("processing ")}
    assert comparable(surface()) == comparable(pinned)


@pytest.mark.parametrize("name", ["grow", "front", "compare"])
def test_format_1_opens_whole(name, tmp_path):
    result = gg.load(HERE / "formats" / f"1-{name}.gpkg")
    for growth in (result, gg.load(result.to_file(tmp_path / "again.gpkg"))):
        links = growth.links
        assert sorted(links["link"]) == list(range(12))
        assert set(links["name"]) == {"Königsallee", "中山路"}
        assert links.crs == "EPSG:32632"
        assert growth.phases["links"].sum() == 12
        assert growth.skipped["source_row"].tolist() == [12]
        assert growth.summary["buffer_m"] == 60
        assert growth.coverage.area.sum() == pytest.approx(growth.summary["final_coverage_m2"])
        assert growth.curve["relative_directness"].iloc[-1] == pytest.approx(1)
        assert "nigsallee" in growth.to_html()
        if name != "grow":
            assert len(growth.front if name == "front" else growth.runs) >= 2
            assert sorted(growth.links_of(1)["link"]) == list(range(12))


@pytest.mark.parametrize(
    ("name", "layers"),
    [
        ("streets", {"streets"}),
        ("schedule", {"projects", "districts", "baseline"}),
        ("propose", {"projects", "streets", "benefit"}),
    ],
)
def test_format_1_with_streets_and_projects_opens_whole(name, layers, tmp_path):
    path = HERE / "formats" / f"1-{name}.gpkg"
    result = gg.load(path)
    again = result.to_file(tmp_path / "again.gpkg")
    stored = {layer for layer, _ in pyogrio.list_layers(path)} - {"layer_styles", "run"}
    assert layers <= stored
    for layer in stored:
        before, after = (pyogrio.read_dataframe(file, layer=layer) for file in (path, again))
        assert before.equals(after[before.columns]), layer
    assert gg.load(again).summary == result.summary
    assert isinstance(result, gg.Schedule) == ("projects" in layers)
    assert "Cycling in Königsberg" in result.to_html()
    assert result.to_pdf(tmp_path / "a.pdf").stat().st_size
    assert result.to_workbook(tmp_path / "a.xlsx").stat().st_size


def test_a_format_1_check_opens():
    check = gg.load(HERE / "formats" / "1-check.gpkg")
    assert (len(check.links), len(check.skipped), check.summary["nodes"]) == (12, 1, 9)


def test_a_format_1_assessment_opens_and_serves_as_streets(tmp_path):
    path = HERE / "formats" / "1-assess.gpkg"
    saved = gg.load(path)
    assert saved.crossings["level"].tolist() == [4]
    assert "Cycling in Königsberg" in saved.to_html()
    assert saved.to_pdf(tmp_path / "a.pdf").stat().st_size
    columns = ["level", "level_forward", "level_backward", "island"]
    assert (
        gg.assess(path).streets[columns].astype(float).equals(saved.streets[columns].astype(float))
    )


@pytest.mark.parametrize("name", ["assess", "propose", "schedule", "revise"])
def test_the_files_of_release_1_2_open_whole(name, tmp_path):
    path = HERE / "formats" / f"1.2-{name}.gpkg"
    result = gg.load(path)
    again = result.to_file(tmp_path / "again.gpkg")
    for layer in {layer for layer, _ in pyogrio.list_layers(path)} - {"layer_styles", "run"}:
        before, after = (pyogrio.read_dataframe(file, layer=layer) for file in (path, again))
        worded = before.columns.intersection(["reason", "cause", "level_reason"])
        assert before.drop(columns=worded).equals(after[before.columns.drop(worded)]), layer
    assert result.access["group"].unique().tolist() == ["all", "kids"]
    assert "Cycling in Königsberg" in gg.load(path, language="fr").to_html()


@pytest.mark.parametrize("name", ["schedule", "revise"])
def test_the_programmes_of_release_1_2_can_be_revised(name):
    path = HERE / "formats" / f"1.2-{name}.gpkg"
    adopted, same = gg.load(path), gg.revise(path)
    assert same.changes.empty
    assert same.phases["low_stress_share"].equals(adopted.phases["low_stress_share"])
    first = adopted.projects["id"][0]
    revised = gg.revise(path, edits=pd.DataFrame({"id": [first], "status": ["dropped"]}))
    assert revised.changes.set_index("id")["change"][first] == "drops out"


def test_a_workbook_of_release_1_2_can_be_edited(tmp_path):
    book = openpyxl.load_workbook(HERE / "formats" / "1.2-schedule.xlsx")
    status = next(cell for cell in book["Projects"][1] if cell.value == "Status")
    status.offset(row=1).value = "dropped"
    book.save(tmp_path / "edited.xlsx")
    revised = gg.revise(HERE / "formats" / "1.2-schedule.gpkg", edits=tmp_path / "edited.xlsx")
    assert revised.summary["revision"]["changes"]["drops out"] == 1
