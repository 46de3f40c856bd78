"""Figures from the paper, its authors' program and its first author's study of Paris."""

import numpy as np
import pytest

import geogrowth as gg

RAW = ("raw_auc_coverage", "raw_auc_directness")
PAPER = ("auc_coverage", "auc_directness")


def scores(growth, keys=PAPER):
    return tuple(growth.summary[key] for key in keys)


def full_at(growth):
    return growth.links.query("coverage > 1 - 1e-9")["step"].min()


def assert_within(found, expected, margin=0.001):
    if isinstance(expected, tuple):
        assert expected[0] - margin <= found <= expected[1] + margin
    elif expected is not None:
        assert found == pytest.approx(expected, abs=1e-5)


def on(network, strategy, **options):
    return gg.grow(gg.stylized(network), strategy, buffer=152, **options)


# A pair is a range over seeds, or twice the value of a single run that met ties.
STYLIZED = [
    ("grid", "directness", 0.76430, 0.80438, (173, 173)),
    ("grid", "coverage", (0.8762, 0.8768), (0.70, 0.75), (59, 62)),
    ("grid", "adaptive-coverage", (0.8756, 0.8756), None, (101, 101)),
    ("grid", "closeness", (0.5795, 0.5806), (0.8113, 0.8123), (180, 180)),
    ("grid", "betweenness", (0.5664, 0.5682), (0.8089, 0.8106), (180, 180)),
    ("grid-diagonal", "directness", 0.65983, 0.88877, (189, 189)),
    ("grid-diagonal", "coverage", 0.88045, None, (55, 55)),
    ("grid-diagonal", "adaptive-coverage", (0.8812, 0.8812), None, (101, 101)),
    ("grid-diagonal", "closeness", (0.5744, 0.5746), (0.8603, 0.8620), (189, 189)),
    ("grid-diagonal", "betweenness", (0.6276, 0.6278), (0.8381, 0.8386), (189, 189)),
    ("three-bridges", "directness", 0.70525, 0.80192, (177, 177)),
    ("three-bridges", "coverage", (0.8498, 0.8506), None, (63, 65)),
    ("three-bridges", "closeness", 0.58365, (0.7986, 0.7990), (177, 177)),
    ("three-bridges", "betweenness", (0.6533, 0.6541), (0.7807, 0.7870), (177, 177)),
    ("radio-concentric", "directness", 0.57777, 0.93459, (180, 180)),
    ("radio-concentric", "coverage", 0.84864, None, (62, 62)),
    ("radio-concentric", "closeness", (0.5053, 0.5054), (0.9133, 0.9147), (180, 180)),
    ("radio-concentric", "betweenness", (0.6670, 0.6685), (0.8784, 0.8867), (180, 180)),
]


@pytest.mark.parametrize(("network", "strategy", "coverage", "directness", "full"), STYLIZED)
def test_stylized_networks(network, strategy, coverage, directness, full):
    for seed in range(3):
        growth = on(network, strategy, seed=seed)
        assert_within(growth.summary["auc_coverage"], coverage)
        margin = 0.003 if strategy == "betweenness" else 0.001
        assert_within(growth.summary["auc_directness"], directness, margin)
        assert_within(full_at(growth), full, 0)


def assert_mean(runs, expected):
    """Within three standard errors, and the rounding of the published figure."""
    error = 3 * runs.std(axis=0, ddof=1) / np.sqrt(len(runs)) + 0.0005
    assert (np.abs(runs.mean(axis=0) - expected) < error).all()


def test_the_two_random_strategies_on_the_grid():
    runs = np.array([scores(on("grid", "random", seed=seed)) for seed in range(60)])
    assert_mean(runs, (0.747, 0.668))
    assert runs.std(axis=0) == pytest.approx((0.016, 0.019), abs=0.004)
    runs = np.array([scores(on("grid", "random-frontier", seed=seed)) for seed in range(20)])
    assert_mean(runs, (0.685, 0.751))


def test_subtractive_growth_on_the_grid():
    runs = [scores(on("grid", "coverage", direction="subtractive", seed=s))[0] for s in range(30)]
    assert max(runs) == pytest.approx(0.87633, abs=0.001)
    assert min(runs) <= 0.87266 <= max(runs)
    runs = [scores(on("grid", "directness", direction="subtractive", seed=s))[1] for s in range(6)]
    assert np.median(runs) == pytest.approx(0.80053, abs=0.005)


def test_manual_orders():
    hierarchical = on("grid", "manual-h")
    assert scores(hierarchical) == pytest.approx((0.84072, 0.79664), abs=0.005)
    assert full_at(hierarchical) == 72
    assert scores(on("grid", "manual-d")) == pytest.approx((0.57809, 0.84396), abs=1e-5)
    coverage, directness = scores(on("grid", "manual-c"))
    for seed in range(20):
        greedy = scores(on("grid", "coverage", seed=seed))
        assert coverage > greedy[0] - 0.002
        assert directness > greedy[1]


def test_manual_orders_know_the_grid_when_turned_and_refuse_other_networks():
    grid = gg.stylized("grid").sample(frac=1, random_state=0)
    turned = grid.set_geometry(grid.rotate(31, origin=(500_000, 5_000_000)))
    found = gg.grow(turned, "manual-d", buffer=152)
    assert found.summary["auc_directness"] == pytest.approx(0.84396, abs=1e-5)
    for other in ("distorted-grid", "radio-concentric"):
        with pytest.raises(gg.InputError, match="only for the paper's regular 10 × 10 grid"):
            on(other, "manual-h")


def test_the_papers_two_proposals_improve_on_its_strategies():
    assert scores(on("grid", "directness", lookahead=3))[1] > 0.80438
    plain, switched = (
        scores(on("grid", "coverage")),
        scores(on("grid", "coverage", then="directness")),
    )
    assert switched[0] == pytest.approx(plain[0], abs=1e-9)
    assert switched[1] > plain[1] + 0.02


@pytest.fixture(scope="module")
def paris(data):
    plan = gg.read(data / "paris" / "plan.gpkg")
    return lambda strategy, built, **more: gg.grow(plan, strategy, buffer=400, built=built, **more)


TODAY = "built_in!=No"
TIERS = {"priority": "highway=primary,secondary,tertiary,quaternary"}


@pytest.mark.parametrize(
    ("strategy", "built", "options", "coverage", "directness"),
    [
        ("directness", "start", {}, 0.58372, 0.84701),
        ("directness", TODAY, {}, 0.40169, 0.81712),
        ("coverage", "start", {}, 0.80465, (0.614, 0.624)),
        ("coverage", TODAY, {}, 0.92591, (0.727, 0.739)),
        ("betweenness", "start", {}, 0.63118, 0.81415),
        ("betweenness", TODAY, {}, 0.57237, 0.78146),
        ("closeness", "start", {}, 0.50451, 0.84419),
        ("closeness", TODAY, {}, 0.49494, 0.72216),
        ("directness", TODAY, TIERS, 0.59773, 0.80522),
    ],
)
def test_paris(paris, strategy, built, options, coverage, directness):
    # Links of equal betweenness tie, so the published run is one of several possible.
    seeds = range(40 if strategy == "betweenness" else 5 if strategy == "coverage" else 1)
    runs = np.array([scores(paris(strategy, built, seed=seed, **options), RAW) for seed in seeds])
    if strategy == "betweenness":
        assert np.abs(runs - (coverage, directness)).max() < 2e-4
        found = runs[np.abs(runs - (coverage, directness)).max(axis=1).argmin()]
    else:
        found = np.median(runs, axis=0)
    assert_within(found[0], coverage)
    assert_within(found[1], directness)


@pytest.mark.parametrize(
    ("strategy", "built", "options", "expected"),
    [
        ("stroke-betweenness", "start", {}, (0.74021, 0.74162)),
        ("stroke-betweenness", TODAY, {}, (0.66830, 0.77677)),
        ("stroke-closeness", "start", {}, (0.73744, 0.76397)),
        ("stroke-closeness", TODAY, {}, (0.68710, 0.77625)),
    ],
)
def test_paris_near_single_runs_with_ties(paris, strategy, built, options, expected):
    assert scores(paris(strategy, built, **options), RAW) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("built", "options", "mean"),
    [
        ("start", {}, (0.679, 0.621)),
        (TODAY, {}, (0.660, 0.745)),
        ("start", TIERS, (0.720, 0.768)),
        (TODAY, TIERS, (0.645, 0.783)),
    ],
)
def test_paris_at_random(paris, built, options, mean):
    strategy = "random-frontier" if options else "random"  # as the published means show
    runs = [scores(paris(strategy, built, seed=seed, **options), RAW) for seed in range(20)]
    assert_mean(np.array(runs), mean)


def test_paris_by_directness_within_tiers_from_one_link(paris):
    found = scores(paris("directness", "start", **TIERS), RAW)
    assert found == pytest.approx((0.71328, 0.80406), abs=0.003)


@pytest.mark.parametrize(
    ("strategy", "built"), [("directness", "start"), ("coverage", "start"), ("coverage", TODAY)]
)
def test_paris_builds_the_best_tier_in_reach_first(paris, strategy, built):
    links = paris(strategy, built, **TIERS).links
    classes = ["primary", "secondary", "tertiary", "quaternary"]
    tier = links["highway"].map(classes.index).to_numpy()
    ends = links[["from_node", "to_node"]].to_numpy()
    for at in np.flatnonzero(links["step"]):
        in_reach = np.isin(ends[at:], ends[:at]).any(axis=1)
        assert in_reach[0]
        assert tier[at] == tier[at:][in_reach].min()


def test_what_stands_in_paris(paris):
    growth = paris("closeness", TODAY)
    summary, today = growth.summary, growth.phases.iloc[0]
    assert (summary["links"], summary["nodes"], summary["components"]) == (611, 368, 1)
    assert summary["length_m"] == pytest.approx(300_869.5, abs=0.05)
    assert summary["final_directness"] == pytest.approx(0.862679, abs=5e-7)
    assert summary["final_coverage_m2"] == pytest.approx(89_406_189, abs=0.5)
    assert (today["links"], today["components"]) == (410, 10)
    assert today["length_m"] == pytest.approx(199_899.5, abs=0.05)
    assert today["directness"] == pytest.approx(0.595319, abs=5e-7)
    assert today["coverage_m2"] == pytest.approx(85_289_805, abs=0.5)


def test_balanced_on_paris(paris):
    coverage, directness = scores(paris("balanced", "start"), RAW)
    assert coverage >= 0.75
    assert directness >= 0.79
