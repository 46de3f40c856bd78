import doctest

import networkx as nx
import pandas as pd
import pytest
from geopandas.testing import assert_geodataframe_equal

import geogrowth as gg
from tests.conftest import ROOT
from tests.plans import AWKWARD, SQUARE, frame

SAMPLES = ROOT / "sample_data"
EVERYTHING = {
    "buffer": 100,
    "built": "built",
    "cost": "cost",
    "budget": [2e6, 3e6],
    "start_year": 2030,
    "demand": SAMPLES / "helsinki_homes.gpkg",
    "demand_weight": "residents",
    "trips": SAMPLES / "helsinki_trips.csv",
    "priority": "tier=main,district,local",
    "project": "project",
}


def assert_same_table(found, expected):
    assert list(found.columns) == list(expected.columns)
    found, expected = (pd.DataFrame(t).reset_index(drop=True) for t in (found, expected))
    for name in expected:
        assert [str(v) for v in found[name]] == [str(v) for v in expected[name]], name


@pytest.mark.parametrize("options", [{}, EVERYTHING], ids=["plain", "every option"])
def test_a_result_comes_back_whole_from_its_file(options, tmp_path):
    growth = gg.grow(SAMPLES / "helsinki_plan.gpkg", **options)
    loaded = gg.load(growth.to_file(tmp_path / "a.gpkg"))
    assert loaded.summary == growth.summary
    for name in ("links", "phases", "curve"):
        assert_same_table(getattr(loaded, name), getattr(growth, name))
    assert loaded.coverage.area.tolist() == growth.coverage.area.tolist()
    assert loaded.links.crs == growth.links.crs
    again = gg.load(loaded.to_file(tmp_path / "b.gpkg"))
    assert_same_table(again.links, loaded.links)
    with pytest.raises(gg.InputError, match="already exists"):
        growth.to_file(tmp_path / "a.gpkg")


@pytest.mark.parametrize(
    "index", [range(5), list("vwxyz"), [9, 7, 7, 3, 1], [list("aabbc"), list(range(5))]]
)
def test_an_unnamed_index_comes_back_from_the_file(index, tmp_path):
    plan = frame([*SQUARE, SQUARE[0]]).assign(source_index=1).set_axis(index)
    for name, result in {"grow": gg.grow(plan), "check": gg.check(plan)}.items():
        loaded = gg.load(result.to_file(tmp_path / f"{name}.gpkg"))
        for layer in ("links", "skipped"):
            assert getattr(loaded, layer).index.tolist() == getattr(result, layer).index.tolist()
            assert_same_table(getattr(loaded, layer), getattr(result, layer))


def test_our_output_is_an_input(tmp_path):
    first = gg.grow(gg.stylized("grid", size=5), "coverage", buffer=60)
    second = gg.evaluate(first.to_file(tmp_path / "a.gpkg"), order="step", buffer=60)
    assert second.summary["auc_coverage"] == pytest.approx(first.summary["auc_coverage"])
    assert second.links["step_input"].tolist() == second.links["step"].tolist()


def test_the_input_is_unchanged_and_its_index_and_names_are_kept():
    plan = frame([*SQUARE, SQUARE[0]], Step=list("abcde")).set_axis(list("vwxyz"))
    before = plan.copy()
    growth = gg.grow(plan, built=[False, True, False, False, False])
    assert_geodataframe_equal(plan, before)
    assert growth.links["Step_input"].to_dict() == dict(zip("vwxy", "abcd", strict=True))
    assert growth.at(0).index.tolist() == ["w"]
    assert growth.skipped["source_row"].to_dict() == {"z": 4}


@pytest.mark.parametrize(
    "verb", [gg.grow, gg.optimize, lambda p, **o: gg.evaluate(p, order="n", **o)]
)
def test_nothing_to_build_gives_null_aucs_and_a_file(verb, tmp_path):
    whole = verb(frame(SQUARE, n=range(4)), built=[True] * 4)
    assert whole.links["step"].tolist() == [0] * 4
    assert "already built" in whole.summary["warnings"][0]
    one = verb(AWKWARD["one link"].assign(n=1))
    assert one.links["step"].tolist() == [1]
    for at, growth in enumerate((whole, one)):
        summary = gg.load(growth.to_file(tmp_path / f"{at}.gpkg")).summary
        assert [value for key, value in summary.items() if "auc" in key] == [None] * 4
        assert "<html" in growth.to_html()
        assert growth.plot().axes


def test_coverage_that_never_grows_has_no_auc():
    plan = frame([*SQUARE, [(0, 0), (100, 100)]], done=[1, 1, 1, 1, 0])
    summary = gg.grow(plan, built="done").summary
    assert summary["auc_coverage"] is None
    assert summary["auc_directness"] == 1


def test_an_index_with_one_of_our_names_is_renamed():
    growth = gg.grow(frame(SQUARE).rename_axis("phase"))
    assert growth.links.index.name == "phase_input"
    assert "<html" in growth.to_html()


def test_to_networkx_and_back():
    growth = gg.grow(AWKWARD["parallel links"].assign(key=1, name="x", length=7), "directness")
    graph = growth.to_networkx()
    assert (len(graph), graph.number_of_edges()) == (4, 6)
    assert sorted(step for *_, step in graph.edges(data="step")) == [1, 2, 3, 4, 5, 6]
    assert nx.diameter(graph, weight="length") == pytest.approx(200)
    assert {given for *_, given in graph.edges(data="length_input")} == {7}
    again = gg.grow(graph, "closeness").summary
    assert again["final_directness"] == pytest.approx(growth.summary["final_directness"])


def test_a_check_reports_and_comes_back_from_its_file(tmp_path):
    plan = frame([*SQUARE, [(100.05, 50), (200, 50)], [(0, 300), (100, 300)], SQUARE[0]])
    found = gg.load(gg.check(plan).to_file(tmp_path / "check.gpkg"))
    summary = found.summary
    assert (summary["links"], summary["nodes"], summary["components"]) == (7, 8, 2)
    assert summary["largest_component_share"] == pytest.approx(5 / 6, abs=1e-3)
    assert "t-junction" in found.repairs["kind"].tolist()
    assert found.skipped["source_row"].tolist() == [6]


@pytest.mark.parametrize("name", [n for n in gg.__all__ if ">>>" in (getattr(gg, n).__doc__ or "")])
def test_docstring_examples_run(name):
    example = doctest.DocTestParser().get_doctest(
        getattr(gg, name).__doc__, vars(gg).copy(), name, None, 0
    )
    assert doctest.DocTestRunner().run(example).failed == 0
