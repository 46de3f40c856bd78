"""How the time to prepare a network grows with its size."""

from collections.abc import Callable
from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd

from benchmarks.common import row, timed
from geogrowth.network.preparation import prepare
from geogrowth.network.stylized import stylized

SIZES = (71, 201)  # grids of about 10,000 and 80,000 segments
MAX_SECONDS = 15.0
MAX_GROWTH = 2.0  # time per segment at the largest size, over that at the smallest


def clean(size: int) -> gpd.GeoDataFrame:
    return stylized("distorted-grid", size=size, distortion=0.3)


def two_way(size: int) -> gpd.GeoDataFrame:
    """Every street once in each direction."""
    half = clean(round(size / 2**0.5))
    return pd.concat([half, half.set_geometry(half.reverse())], ignore_index=True)


def shaky(metres: float) -> Callable[[int], gpd.GeoDataFrame]:
    """No two ends meet."""

    def make(size: int) -> gpd.GeoDataFrame:
        rng, lines = np.random.default_rng(0), clean(size)
        return lines.set_geometry(
            lines.transform(lambda xy: xy + rng.uniform(-metres, metres, xy.shape))
        )

    return make


CASES = {
    "clean": clean,
    "both directions": two_way,
    "ends 3 cm off": shaky(0.03),
    "ends 1 m off": shaky(1.0),
}


def main() -> None:
    for name, make in CASES.items():
        each = []
        for size in SIZES:
            rows = make(size)
            seconds = timed(partial(prepare, rows), 1 + 2 * (size == SIZES[0]))[0]
            each.append(seconds / len(rows))
        growth = each[-1] / each[0]
        row(
            f"Preparing {len(rows):,} segments, {name}",
            f"{seconds:.1f} s; per segment {growth:.1f} × that of an eighth as many",
            f"< {MAX_SECONDS:g} s, ≤ {MAX_GROWTH:g} ×",
            seconds < MAX_SECONDS and growth <= MAX_GROWTH,
        )
