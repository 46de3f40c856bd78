"""How good the balanced and optimised orders are, against the published ones."""

from typing import Any

import geogrowth as gg
from benchmarks.common import PAPER, paris, row, timed

RAW = ["raw_auc_coverage", "raw_auc_directness"]
AUC = ["auc_coverage", "auc_directness"]
PARIS_OBJECTIVE = 0.8025
#: Every published order of Paris (csebastiao/paris_orderbike), at its best where a range is given.
PUBLISHED = {
    "start": [
        *[(0.58372, 0.84701), (0.80465, 0.624), (0.63118, 0.81415), (0.50451, 0.84419)],
        *[(0.679, 0.621), (0.74021, 0.74162), (0.73744, 0.76397), (0.71328, 0.80406)],
        *[(0.75157, 0.70112), (0.720, 0.768)],
    ],
    "built_in!=No": [
        *[(0.40169, 0.81712), (0.92591, 0.739), (0.57237, 0.78146), (0.49494, 0.72216)],
        *[(0.660, 0.745), (0.66830, 0.77677), (0.68710, 0.77625), (0.59773, 0.80522)],
        *[(0.65911, 0.77386), (0.645, 0.783)],
    ],
}


def _reaches(job: str, growth: gg.Growth, keys: list[str], least: tuple[float, float]) -> None:
    found = [growth.summary[key] for key in keys]
    met = all(ours >= wanted for ours, wanted in zip(found, least, strict=True))
    row(job, "{:.4f} / {:.4f}".format(*found), "≥ {} / {}".format(*least), met)


def _dominates(job: str, growth: Any, keys: list[str], others: Any) -> None:
    front = growth.front[keys].to_numpy()
    beaten = sum(bool((front >= other).all(axis=1).any()) for other in others)
    ends = "; ".join("{:.3f} / {:.3f}".format(*front[at]) for at in (0, -1))
    row(
        job,
        f"{len(front)} orders ({ends}) dominate {beaten} of {len(others)}",
        "all",
        beaten == len(others),
    )


def orders() -> None:
    grid = gg.stylized("grid")
    gg.optimize(grid, moves=20_000)  # so that no timed run compiles
    seconds, growth = timed(lambda: gg.grow(paris(), buffer=400, built="start"))
    row("Paris, balanced", f"{seconds:.1f} s", "< 5 s", seconds < 5)
    _reaches("Paris, balanced, raw AUCs", growth, RAW, (0.75, 0.79))
    _reaches("Grid, optimize, 30 s", gg.optimize(grid, buffer=152, seconds=30), AUC, (0.873, 0.810))
    growth = gg.optimize(grid, buffer=152, seconds=30, balance=0)
    _reaches("Grid, optimize at balance 0, 30 s", growth, AUC, (0, 0.844))
    summary = gg.optimize(paris(), seconds=60, buffer=400, built="start").summary
    measured = "{:.4f}, the mean of {:.4f} / {:.4f}".format(
        *(summary[k] for k in ("objective", *RAW))
    )
    met = summary["objective"] >= PARIS_OBJECTIVE
    row("Paris, optimize, 60 s, objective", measured, f"≥ {PARIS_OBJECTIVE}", met)


def fronts() -> None:
    for built, published in PUBLISHED.items():
        growth = gg.optimize(paris(), buffer=400, built=built, front=9, seconds=300)
        _dominates(f"Paris, `--built {built}`, front of 9, 300 s", growth, RAW, published)
    for name in ("grid-diagonal", "three-bridges", "radio-concentric"):
        plan = gg.stylized(name)
        runs = gg.compare(plan, list(PAPER), runs=20, buffer=152).runs
        growth = gg.optimize(plan, buffer=152, front=9, seconds=45)
        _dominates(
            f"{name}, front of 9, 45 s",
            growth,
            AUC,
            runs.groupby("strategy")[AUC].mean().to_numpy(),
        )
