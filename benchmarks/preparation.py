"""How the time to prepare a network grows with its size. Run: python benchmarks/preparation.py"""

import time
from collections.abc import Callable

import geopandas as gpd
import numpy as np
import pandas as pd

from geogrowth.network.preparing import prepare
from geogrowth.network.stylized import stylized

SIZES = (71, 142, 201)  # grids of about 10,000, 40,000 and 80,000 segments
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


def main() -> int:
    """Print a row per case and size. Returns 1 if a case is too slow or grows too fast."""
    missed = False
    print(f"{'case':16} {'segments':>9} {'links':>7} {'snap, m':>8} {'seconds':>8} {'growth':>7}")
    for name, make in CASES.items():
        each = []
        for size in SIZES:
            rows = make(size)
            start, runs = time.process_time(), 0
            while not runs or time.process_time() - start < 1:  # quick runs are averaged
                plan = prepare(rows)
                runs += 1
            seconds = (time.process_time() - start) / runs
            each.append(seconds / len(rows))
            print(
                f"{name:16} {len(rows):9,} {plan.network.n_links:7,} {plan.report['snap_m']:8g} "
                f"{seconds:8.2f} {each[-1] / each[0]:7.2f}"
            )
        if seconds > MAX_SECONDS or each[-1] / each[0] > MAX_GROWTH:
            print(f"MISSED: {name}: the limits are {MAX_SECONDS:g} s and growth {MAX_GROWTH:g}")
            missed = True
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
