"""Python's messages name keywords, and the command line's name flags."""

import inspect
from dataclasses import fields
from typing import get_args

import pytest
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth._wording import for_user
from geogrowth.api.options import StrategyOptions
from geogrowth.cli import app
from geogrowth.strategies.registry import STRATEGIES, StrategyName
from geogrowth.strategies.scorer import StrategySettings
from tests.conftest import ROOT


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--cost-per-m: there is no column '--x'.", "cost_per_m=: there is no column '--x'."),
        ("Use --snap 0.5, or --merge-segments.", "Use snap=0.5, or merge_segments=True."),
        (
            "Use --direction additive or --crs EPSG:4326.",
            "Use direction='additive' or crs='EPSG:4326'.",
        ),
        ("--budget '1,5' is the plan's, see --buffer", "budget='1,5' is the plan's, see buffer="),
        (
            "Cannot write my--plan/--a.gpkg or --b.gpkg",
            "Cannot write my--plan/--a.gpkg or --b.gpkg",
        ),
    ],
)
def test_flags_become_keywords_and_the_users_text_stays(flags, keywords):
    assert for_user(flags) == keywords


def test_one_mistake_in_both_forms():
    plan = ROOT / "sample_data" / "helsinki_plan.gpkg"
    done = CliRunner().invoke(app, ["grow", str(plan), "--cost", "cost", "--cost-per-m", "cost"])
    assert "--cost and --cost-per-m exclude" in done.stderr
    with pytest.raises(gg.InputError, match="cost= and cost_per_m= exclude"):
        gg.grow(plan, cost="cost", cost_per_m="cost")


def test_the_types_name_every_strategy_and_setting():
    assert get_args(StrategyName) == tuple(STRATEGIES)
    assert set(StrategyOptions.__annotations__) <= {
        field.name for field in fields(StrategySettings)
    }


def test_every_public_function_says_what_it_returns():
    things = [getattr(gg, name) for name in gg.__all__]
    things += [
        m
        for thing in things
        if inspect.isclass(thing)
        for name, m in vars(thing).items()
        if name[0] != "_"
    ]
    functions = list(filter(inspect.isfunction, things))
    assert len(functions) > 20
    assert [f.__qualname__ for f in functions if "Returns\n-------" not in inspect.getdoc(f)] == []
