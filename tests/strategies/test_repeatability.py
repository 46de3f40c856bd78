"""One seed, one order: whatever the coordinates' rounding, the threads, or the compiler."""

import os
import subprocess
import sys

import numpy as np
import pytest

import geogrowth as gg
from geogrowth.strategies.registry import STRATEGIES
from tests.conftest import ROOT

NAMES = [name for name, spec in STRATEGIES.items() if not spec.needs_streets and name != "column"]


def order(growth):
    return growth.links["source_row"].tolist()


def shifted(plan):
    return plan.set_geometry(plan.translate(1234.56789, -98765.4321))


@pytest.mark.parametrize("direction", ["additive", "subtractive"])
@pytest.mark.parametrize("strategy", NAMES)
def test_shifting_the_coordinates_changes_no_order(strategy, direction):
    plan = gg.stylized(
        "grid" if "manual" in strategy else "grid-diagonal", size=10 if "manual" in strategy else 7
    )
    options = {"buffer": 152, "seed": 4, "direction": direction}
    assert order(gg.grow(plan, strategy, **options)) == order(
        gg.grow(shifted(plan), strategy, **options)
    )


def test_the_seed_breaks_ties():
    grid = gg.stylized("grid", size=5)
    assert len({tuple(order(gg.grow(grid, "closeness", seed=seed))) for seed in range(4)}) == 4


def test_the_optimiser_repeats_too(monkeypatch):
    plan, options = gg.stylized("distorted-grid", size=6), {"buffer": 100, "moves": 20_000}
    first = order(gg.optimize(plan, **options))
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert order(gg.optimize(shifted(plan), **options)) == first


def test_threads_change_nothing(monkeypatch):
    plan = gg.stylized("distorted-grid", size=42)  # large enough for every stage to be split
    first = gg.grow(plan, "betweenness", buffer=120)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    second = gg.grow(plan, "betweenness", buffer=120)
    assert order(first) == order(second)
    assert first.summary == second.summary


SCRIPT = """
import geogrowth as gg
plan = gg.stylized("distorted-grid", size=4).assign(street=[n // 2 for n in range(24)])
homes = plan.set_geometry(plan.centroid)
zones = plan.set_geometry(plan.buffer(30, resolution=1))
runs = [gg.grow(plan, s, direction=d, buffer=40) for s in ("coverage", "directness", "betweenness")
        for d in ("additive", "subtractive")]
runs += [gg.grow(plan, "directness", buffer=40, project="street", direction=d)
         for d in ("additive", "subtractive")]
runs += [gg.grow(plan, buffer=40, sample=5, demand=places) for places in (homes, zones)]
print(*(run.summary["raw_auc_directness"] for run in runs))
print(len(gg.optimize(plan, buffer=40, moves=600, order="link").links))
"""


def test_the_kernels_give_the_same_as_plain_python():
    """With the compiler off, an index out of range is an error rather than a wrong number."""

    def run(**more):
        command = [sys.executable, "-c", SCRIPT]
        done = subprocess.run(
            command, env=os.environ | more, cwd=ROOT, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return np.array(done.stdout.split(), float)

    assert run(NUMBA_DISABLE_JIT="1") == pytest.approx(run(), abs=1e-9)
