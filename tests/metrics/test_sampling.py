"""Estimates from sampled origins, and the choice between them and exact results."""

import numpy as np
import pytest

import geogrowth as gg
from geogrowth.api import limits
from tests.conftest import ROOT

PLAN = gg.stylized("distorted-grid", size=24)


@pytest.mark.parametrize(
    "strategy", ["directness", "relative-directness", "balanced", "betweenness"]
)
def test_a_sampled_run_says_so_and_is_near_the_exact_score_of_its_order(strategy):
    growth = gg.grow(PLAN, strategy, buffer=100, sample=100)
    summary = growth.summary
    exact = gg.evaluate(growth.links, order="step", buffer=100).summary
    assert (summary["exact"], summary["sample"], exact["exact"]) == (False, 100, True)
    assert 0 < summary["standard_error"] < 0.01
    assert abs(summary["auc_directness"] - exact["auc_directness"]) < 2 * summary["standard_error"]
    assert summary["auc_coverage"] == pytest.approx(exact["auc_coverage"], abs=1e-9)
    assert (growth.links["components"] == 1).all()
    unsampled = gg.grow(PLAN, strategy, buffer=100).summary
    assert exact["auc_directness"] > unsampled["auc_directness"] - 0.02


def test_the_curve_is_exact_while_all_standing_nodes_are_origins():
    growth = gg.grow(PLAN, "random", sample=100)
    exact = gg.evaluate(growth.links, order="step")
    assert growth.curve["directness"][:99].tolist() == pytest.approx(exact.curve["directness"][:99])
    assert gg.grow(PLAN, "random", sample=10_000).summary["exact"]


@pytest.mark.parametrize("strategy", ["directness", "betweenness", "balanced"])
def test_sampling_combines_with_trips_and_projects(strategy):
    options = {
        "trips": ROOT / "sample_data/helsinki_trips.csv",
        "project": "project",
        "buffer": 100,
    }
    growth = gg.grow(ROOT / "sample_data/helsinki_plan.gpkg", strategy, sample=150, **options)
    exact = gg.evaluate(growth.links, order="step", **options).summary
    error = abs(growth.summary["auc_directness"] - exact["auc_directness"])
    assert error <= 3 * growth.summary["standard_error"] + 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_a_small_sample_of_trips_stays_near_the_truth(seed):
    options = {"trips": ROOT / "sample_data/helsinki_trips.csv", "seed": seed}
    plan = ROOT / "sample_data/helsinki_plan.gpkg"
    growth = gg.grow(plan, "closeness", sample=20, **options)
    assert growth.links["directness"].max() <= 1
    exact = gg.grow(plan, "closeness", **options).summary["final_directness"]
    assert growth.summary["final_directness"] == pytest.approx(exact, abs=0.1)


def test_sampled_centralities_rank_links_much_as_exact_ones_do():
    for strategy in ("closeness", "betweenness"):
        steps = [gg.grow(PLAN, strategy, sample=k).links["step"].sort_index() for k in (None, 100)]
        assert np.corrcoef(*steps)[0, 1] > 0.9


class TestWhereExactDoesNotFit:
    plan = gg.stylized("distorted-grid", size=45)

    @pytest.fixture(autouse=True)
    def little_memory(self, monkeypatch):
        monkeypatch.setattr(limits, "free_memory", lambda: 2.1e8)

    def test_it_samples_with_a_warning(self):
        with pytest.warns(gg.GeogrowthWarning, match="estimated from 500 origins"):
            assert gg.grow(self.plan, "random").summary["sample"] == 500

    @pytest.mark.parametrize(
        ("options", "remedy"),
        [
            ({"exact": True}, "Replace exact=True"),
            ({"sample": 2000}, "smaller sample"),
            ({"direction": "subtractive"}, "direction='additive'"),
        ],
    )
    def test_it_refuses(self, options, remedy):
        with pytest.raises(gg.InputError, match=remedy):
            gg.grow(self.plan, "directness", **options)


def test_a_job_of_hours_says_so_before_it_starts():
    def stop(stage, done, total):
        raise KeyboardInterrupt

    with (
        pytest.warns(gg.GeogrowthWarning, match="likely to take hours"),
        pytest.raises(KeyboardInterrupt),
    ):
        gg.grow(gg.stylized("grid", size=50), "directness", direction="subtractive", progress=stop)
