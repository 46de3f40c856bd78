"""What a table of runs says: its front, each strategy's mean, and how far chance falls short."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geogrowth.metrics.auc import AUC_KEYS, flattered
from geogrowth.metrics.graph import TIE
from geogrowth.network.model import Floats, Mask
from geogrowth.planning.pareto import non_dominated

MEASURES = ("coverage", "directness")
PLANE = ["auc_coverage", "auc_directness"]


def _points(runs: pd.DataFrame) -> Floats:
    """The paper's AUCs; the raw ones if a user's order in large steps would win by those alone."""
    given = runs[runs["strategy"].str.startswith("order:")]
    coarse = any(flattered(run) for run in given.to_dict("records"))
    return runs[list(AUC_KEYS[2:]) if coarse else PLANE].to_numpy(float)


def on_front(runs: pd.DataFrame) -> Mask:
    return non_dominated(_points(runs))


def favoured(runs: pd.DataFrame, balance: float) -> int:
    """The position of the first run on the front with the best mix of the two AUCs."""
    worth = np.nan_to_num(_points(runs)) @ [balance, 1 - balance]
    worth[~on_front(runs)] = -np.inf
    return int(np.argmax(worth >= worth.max() - TIE))


def per_strategy(
    runs: pd.DataFrame, by: Sequence[str], scores: Sequence[str] = AUC_KEYS
) -> pd.DataFrame:
    """The runs, how many are on the front, and each score's mean and standard deviation."""
    groups = runs.groupby(list(by), sort=False, dropna=False)
    table = pd.DataFrame({"runs": groups.size(), "on_front": groups["pareto"].sum()})
    for name in scores:
        mean, spread = groups[name].mean(), groups[name].std()
        table[f"{name}_mean"] = mean
        # One run has no spread, and what rounding leaves among equal runs is none either.
        table[f"{name}_sd"] = spread.where(spread > TIE, 0.0).where(mean.notna())
    return table.reset_index()


def distance_from_front(chance: pd.DataFrame, runs: pd.DataFrame) -> dict[str, float | None]:
    """Per measure, how many standard deviations the mean of some runs lies below the front.

    That is the gap to the best of all runs that are at least as good as the mean in the other
    measure. None where the runs have no spread.
    """
    distances: dict[str, float | None] = dict.fromkeys(MEASURES)
    mean, spread = chance[PLANE].mean(), chance[PLANE].std()
    for measure, own, other in zip(MEASURES, PLANE, reversed(PLANE), strict=True):
        if spread[own] > TIE:
            rivals = runs[~(runs[other] < mean[other] - TIE)]
            distances[measure] = max(0.0, float((rivals[own].max() - mean[own]) / spread[own]))
    return distances
