"""Small plans: a catalogue of awkward ones, and random multigraphs."""

import geopandas as gpd
import numpy as np
import shapely
from hypothesis import strategies as st

CRS = "EPSG:32632"
ORIGIN = np.array([500_000.0, 5_000_000.0])
#: Options that take the lines exactly as they are.
AS_DRAWN = {"snap": 0, "junctions": "ends"}


def frame(lines, **columns):
    shapes = [shapely.LineString(np.array(line) + ORIGIN) for line in lines]
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=CRS)


def points(xy, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.points(np.array(xy) + ORIGIN), crs=CRS)


SQUARE = [[(0, 0), (100, 0)], [(100, 0), (100, 100)], [(100, 100), (0, 100)], [(0, 100), (0, 0)]]
LOOP = [(0, 0), (-80, -10), (-20, -90), (0, 0)]
AWKWARD = {
    "one link": frame(SQUARE[:1]),
    "one loop": frame([LOOP]),
    "loop on a square": frame([*SQUARE, LOOP]),
    "parallel links": frame([*SQUARE, [(0, 0), (50, -30), (100, 0)], [(0, 0), (50, 30), (100, 0)]]),
    "three parts": frame(
        [[(900, 0), (950, 0)], *SQUARE, [(0, 900), (0, 990)], [(0, 990), (70, 990)]]
    ),
    "bridge": frame([*SQUARE, [(0, 0), (100, 100)], [(0, 100), (100, 0)]]),
    "star": frame([[(0, 0), (100 * np.cos(a), 100 * np.sin(a))] for a in np.arange(5) * 1.1]),
    "hairpin": frame([[(0, 0), (400, 0), (400, 150), (0, 150)], [(0, 150), (0, 0)], LOOP]),
}


def random_plan(seed, links, *, lattice=False, connected=False):
    """With loops and parallel links. On a lattice, paths tie and buffers share their edges."""
    rng = np.random.default_rng(seed)
    if lattice:
        cells = [
            ((x, y), (x + dx, y + 1 - dx)) for x in range(3) for y in range(3) for dx in (0, 1)
        ]
        lines = [100.0 * np.array(cells[at]) for at in rng.permutation(len(cells))[:links]]
    else:
        xy, lines = rng.uniform(0, 500, (rng.integers(2, links + 2), 2)), []
        for at in range(links):
            a, b = rng.integers(len(xy), size=2)
            if connected:
                a, b = (at + 1, rng.integers(at + 1)) if at + 1 < len(xy) else (a, b)
            bends = rng.normal((xy[a] + xy[b]) / 2, 60, (2 if a == b else 1, 2))
            lines.append([xy[a], *bends, xy[b]])
    count = len(lines)
    return frame(
        lines,
        built=rng.random(count) < rng.choice([0, 0, 0.3]),
        price=rng.integers(1, 50, count) * 100.0,
        tier=["a", "b", *rng.choice(["a", "b", "c"], count)][:count],
        project=rng.choice(["", "", "p", "q", "r"], count),
        flow=rng.normal(size=count),
    )


def plans(most=12, **kinds):
    return st.builds(
        random_plan,
        st.integers(0, 2**31),
        st.integers(2, most),
        **({"lattice": st.booleans()} | {name: st.just(kind) for name, kind in kinds.items()}),
    )


def warned(result):
    """All of a result's warnings as one text."""
    return " ".join(result.summary["warnings"])
