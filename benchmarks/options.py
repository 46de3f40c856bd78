"""What each planning option costs on Paris, against the same run without it."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely

import geogrowth as gg
from benchmarks.common import paris, row, timed


def main() -> None:
    rng = np.random.default_rng(0)
    plan = paris().assign(price=paris().length * rng.uniform(300, 3000, len(paris())))
    low, high = plan.total_bounds.reshape(2, 2)

    def layer(shapes: Any) -> gpd.GeoDataFrame:
        return gpd.GeoDataFrame(
            {"count": rng.integers(1, 9, len(shapes))}, geometry=shapes, crs=plan.crs
        )

    homes = layer(shapely.points(rng.uniform(low, high, (50_000, 2))))
    cells = shapely.voronoi_polygons(shapely.multipoints(rng.uniform(low, high, (1000, 2))))
    zones = layer(shapely.intersection(shapely.get_parts(cells), shapely.box(*low, *high)))
    ends = shapely.get_coordinates(plan.geometry)
    trips = layer(shapely.linestrings(rng.choice(ends, (10_000, 2))))
    cases: dict[str, dict[str, Any]] = {
        "costs and a budget": {"cost": "price", "budget": 5e7},
        "50,000 demand points": {"demand": homes, "demand_weight": "count"},
        "1,000 demand zones": {"demand": zones, "demand_weight": "count"},
        "10,000 trips": {"trips": trips},
        "tiers": {"priority": "highway=primary,secondary,tertiary,quaternary"},
        "streets as projects": {"project": "street"},
        "disconnected growth": {"allow_disconnected": True},
    }

    def seconds(strategy: Any, **more: Any) -> float:
        return timed(lambda: gg.grow(plan, strategy, buffer=400, built="start", **more), 3)[0]

    plain = {name: seconds(name) for name in ("balanced", "coverage", "directness", "betweenness")}
    for case, more in cases.items():
        ratios = {name: seconds(name, **more) / plain[name] for name in plain}
        worst = max(ratios, key=ratios.__getitem__)
        row(
            f"Paris, {case}",
            f"at most {ratios[worst]:.1f} × ({worst})",
            "≤ 5 ×",
            ratios[worst] <= 5,
        )
    ratio = seconds("stroke-betweenness") / plain["betweenness"]
    row("Paris, strokes", f"{ratio:.1f} × betweenness", "≤ 5 ×", ratio <= 5)
