import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import geogrowth as gg
from tests.processes import AUCS, small_grid


@pytest.fixture(scope="module")
def plan():
    return small_grid().assign(year=[2030, 2035, 2040] * 8, rank=np.arange(24.0))


@pytest.fixture(scope="module")
def comparison(plan):
    return gg.compare(plan, runs=3, direction="both", order="year", buffer=60, seed=5)


def assert_same(comparison, run, growth):
    assert comparison.runs.loc[run, AUCS].tolist() == [growth.summary[name] for name in AUCS]
    columns = ["source_row", "step", "phase", "coverage", "directness"]
    pd.testing.assert_frame_equal(comparison.links_of(run)[columns], growth.links[columns])


def test_every_run_is_what_grow_gives(plan, comparison):
    runs = comparison.runs
    assert runs.groupby(["strategy", "direction"]).ngroups == 2 * 8 + 1
    for run in runs[:-1].itertuples():
        growth = gg.grow(plan, run.strategy, direction=run.direction, seed=run.seed, buffer=60)
        assert_same(comparison, run.run, growth)
    assert runs[runs.strategy == "random"].seed.tolist() == [5, 6, 7] * 2


def test_the_users_order_scores_as_in_evaluate(plan, comparison):
    own, summary = comparison.runs.iloc[-1], gg.evaluate(plan, order="year", buffer=60).summary
    assert own.strategy == "order:year"
    assert own[AUCS].tolist() == [summary[name] for name in AUCS]
    assert gg.compare(plan, [], order="year").runs.strategy.tolist() == ["order:year"]


def test_with_shared_options_runs_still_equal_grow(plan):
    homes = gpd.GeoDataFrame(geometry=plan.centroid[::3])
    options = {"sample": 6, "demand": homes, "cost": "year", "built": plan.link < 2, "discount": 4}
    comparison = gg.compare(plan, "random,closeness", runs=3, buffer=60, **options)
    for run in comparison.runs.itertuples():
        growth = gg.grow(plan, run.strategy, seed=run.seed, buffer=60, **options)
        assert_same(comparison, run.run, growth)
    assert any(
        "closeness take no account of demand=" in note for note in comparison.summary["warnings"]
    )


def test_mean_spread_and_distance(comparison):
    runs = comparison.runs
    chance = runs[(runs.strategy == "random") & (runs.direction == "additive")]
    row = comparison.strategies.set_index(["strategy", "direction"]).loc["random", "additive"]
    assert row.runs == 3
    assert row.raw_auc_coverage_mean == pytest.approx(np.mean(chance.raw_auc_coverage))
    assert row.raw_auc_coverage_sd == pytest.approx(np.std(chance.raw_auc_coverage, ddof=1))
    best = runs.raw_auc_coverage[runs.raw_auc_directness >= row.raw_auc_directness_mean].max()
    assert comparison.summary["random_sds_from_front"]["coverage"] == pytest.approx(
        (best - row.raw_auc_coverage_mean) / row.raw_auc_coverage_sd
    )


def test_a_strategy_that_meets_no_tie_runs_once(plan):
    seen = []
    comparison = gg.compare(
        plan,
        "column, random",
        score="rank",
        built=plan.link == 0,
        runs=4,
        progress=lambda *state: seen.append(state),
    )
    assert comparison.strategies.runs.tolist() == [1, 4]
    assert [state for state in seen if state[0] == "Runs"][-1] == ("Runs", 8, 8)


@pytest.mark.parametrize(("balance", "score"), [(0, "auc_directness"), (1, "auc_coverage")])
def test_balance_chooses_the_run_that_is_shown(plan, balance, score):
    result = gg.compare(plan, "coverage,closeness,random", runs=2, balance=balance, buffer=60)
    (run,) = result.runs[result.runs.chosen].itertuples()
    assert run.pareto and run.run == result.summary["chosen_run"]
    assert result.summary[score] == pytest.approx(result.runs[score].max())
    assert result.links.source_row.tolist() == result.links_of(run.run).source_row.tolist()
    assert result.summary["warnings"] == []


def test_choose_takes_a_number_or_a_name(plan):
    def summary(choose):
        options = {"score": "rank", "built": plan.link == 0, "runs": 3}
        return gg.compare(plan, "column,random", choose=choose, **options).summary

    assert summary(2)["seed"] == summary("2")["seed"] == 1
    assert summary("Random")["strategy"] == "random"
    assert "no run 5" in summary(5)["warnings"][0]


def test_settings_reach_the_strategies_that_have_a_use_for_them(plan):
    settings = {"lookahead": 2, "then": "directness", "buffer": 120}
    result = gg.compare(plan, "coverage,directness,random", runs=1, direction="both", **settings)
    assert_same(result, 0, gg.grow(plan, "coverage", **settings))
    assert_same(result, 1, gg.grow(plan, "directness", lookahead=2, buffer=120))
    assert_same(result, 2, gg.grow(plan, "random", buffer=120))
    assert result.strategies["lookahead"].tolist() == [2, 2, 1, 1, 1, 1]
    assert result.runs["then"].notna().tolist() == [True] + [False] * 5


def test_own_strategies_get_distinct_names(plan):
    class West:
        def score(self, standing, candidates):
            return -candidates.bounds["minx"]

    def random(links):
        return links["rank"].sum()

    given = [lambda links: len(links), lambda links: -links["rank"].sum(), West(), random]
    result = gg.compare(plan, given, runs=1)
    assert result.runs.strategy.tolist() == ["<lambda>", "<lambda> 2", "West", "random 2"]
    assert result.summary["random_sds_from_front"] is None
    assert_same(result, 1, gg.grow(plan, given[1]))
    labelled = gg.compare(plan, {"mine": random, "theirs": "coverage"}, runs=1)
    assert labelled.runs.strategy.tolist() == ["mine", "theirs"]


def test_optimized_runs_once_and_additively(plan):
    result = gg.compare(plan, "optimized,random", runs=3, direction="both", moves=2000, buffer=60)
    assert result.strategies.runs.tolist() == [1, 3, 3]
    assert result.summary["strategy"] == "optimized"
    assert (result.links.components == 1).all()


@pytest.mark.parametrize("left", [0, 1])
def test_undefined_scores(plan, left, tmp_path):
    inner = plan.link == 5  # its buffer lies within the others'
    result = gg.compare(plan, "coverage,random", runs=2, built=~inner | (left == 0))
    assert result.runs.auc_coverage.isna().all() and result.runs.chosen.sum() == 1
    assert result.strategies.auc_coverage_sd.isna().all()
    assert json.loads(json.dumps(result.summary, allow_nan=False))["auc_coverage"] is None
    for figure in ("plane", "curves", "multiples"):
        assert result.plot(figure=figure).axes
    assert len(gg.load(result.to_file(tmp_path / "c.gpkg")).runs) == len(result.runs)


def test_a_comparison_loads_as_it_was_saved(comparison, tmp_path):
    loaded = gg.load(comparison.to_file(tmp_path / "c.gpkg"))
    assert isinstance(loaded, gg.Comparison) and repr(loaded) == repr(comparison)
    assert loaded.summary == comparison.summary
    for name in ("runs", "strategies"):
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(comparison, name))
    assert loaded.links_of(7).source_row.tolist() == comparison.links_of(7).source_row.tolist()
    assert "order:year" in loaded.to_html()


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"strategies": "coverage,covrage"}, "Did you mean 'coverage'"),
        ({"strategies": " , "}, "names no strategy"),
        ({"strategies": [3]}, "none of these"),
        ({"strategies": "manual-h"}, "10 × 10"),
        ({"strategies": "column"}, "score="),
        ({"strategies": "coverage", "score": "rank"}, "strategy column"),
        ({"strategies": "coverage", "lookahead": 2}, "lookahead="),
        ({"strategies": "random", "then": "directness"}, "then="),
        ({"strategies": "optimized", "direction": "subtractive"}, "no subtractive"),
        ({"switch_at": 0.5}, "then="),
        ({"moves": 10}, "optimized"),
        ({"runs": 0}, "runs="),
        ({"runs": 10**7, "strategies": {str(n): "random" for n in range(999)}}, "Lower runs="),
        ({"direction": "sideways"}, "both"),
        ({"order": "yaer"}, "year"),
        ({"choose": "closenes"}, "Did you mean"),
        ({"choose": 80}, "choose="),
        ({"workers": 0}, "workers="),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "exclude"),
        ({"executor": "threads"}, "Executor"),
        ({"scheduler": " "}, "address"),
    ],
)
def test_bad_input(plan, keywords, words):
    with pytest.raises(gg.InputError, match=words):
        gg.compare(plan, **keywords)
