"""What the report's scripts draw from, kept small: mostly differences of rounded numbers."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj.exceptions import ProjError

from geogrowth._errors import InputError
from geogrowth.export import fields, orders, palette

# Links times orders that a page holds. Each takes about 15 bytes.
MOST_STEPS = 160_000

_GRID_M, _STREET_GRID_M = 0.1, 2.0


def page_data(
    layers: Mapping[str, pd.DataFrame], names: list[str], buffer: float, *, basemap: bool
) -> dict[str, Any]:
    """The geometry, the favoured order and, for a front or comparison, the other orders."""
    links = layers["links"]
    styles = palette.phase_styles(links)
    data: dict[str, Any] = {
        "map": _geometry(links, buffer, basemap=basemap),
        "streets": _streets(layers.get("streets"), links, basemap=basemap),
        "measures": orders.measures(links),
        "second": orders.second_score(layers.get("runs", layers.get("front", links))),
        "names": _coded(names),
        "reasons": _coded(links["reason"].fillna("").tolist() if "reason" in links else []),
        "axis": orders.progress(links)[1],
        "colours": {
            "planned": palette.PLANNED,
            "covered": palette.COVERED,
            "streets": palette.STREETS,
        },
        "styles": [_styles(styles)],
        "order": _order(pd.DataFrame(links).assign(link=np.arange(len(links))), 0),
        "runs": [],
    }
    for table, steps in (("runs", "run_steps"), ("front", "front_steps")):
        if table in layers:
            data["runs"] = _runs(layers[table], layers[steps], styles, data["styles"])
    return data


def _geometry(links: gpd.GeoDataFrame, buffer: float, *, basemap: bool) -> dict[str, Any]:
    lines = links.geometry.simplify(2 * _GRID_M)
    if basemap:
        try:
            projected = lines.to_crs(3857)
        except (ValueError, ProjError) as error:
            raise InputError(
                "This network's CRS does not place it on the Earth. Leave out --basemap."
            ) from error
        buffer *= projected.length.sum() / lines.length.sum()  # Mercator's metres are shorter
        lines = projected
    points, link = shapely.get_coordinates(lines.to_numpy(), return_index=True)
    return {
        "basemap": basemap,
        "buffer": buffer,
        "x": _packed(points[:, 0], _GRID_M),
        "y": _packed(points[:, 1], _GRID_M),
        "vertices": np.bincount(link, minlength=len(links)).tolist(),
    }


def _streets(
    streets: gpd.GeoDataFrame | None, links: gpd.GeoDataFrame, *, basemap: bool
) -> dict[str, Any] | None:
    """The streets around the plan, coarsely: they are only a background."""
    if streets is None or basemap:
        return None
    west, south, east, north = links.total_bounds
    margin = max(east - west, north - south)
    near = streets.cx[west - margin : east + margin, south - margin : north + margin]
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(near.geometry.array)))
    points, line = shapely.get_coordinates(
        shapely.simplify(lines, _STREET_GRID_M), return_index=True
    )
    if not len(points):
        return None
    x, y = (_packed(values, _STREET_GRID_M) for values in points.T)
    return {"x": x, "y": y, "vertices": np.bincount(line).tolist()}


def _packed(values: Any, unit: float = 1) -> dict[str, Any]:
    counts = np.round(np.nan_to_num(np.asarray(values, float)) / unit).astype(np.int64)
    return {"unit": unit, "changes": np.diff(counts, prepend=0).tolist()}


def _coded(texts: list[str]) -> dict[str, Any]:
    codes, values = pd.factorize(np.array(texts, dtype=object))
    return {"values": values.tolist(), "codes": codes.tolist()}


def _styles(styles: list[palette.PhaseStyle]) -> list[dict[str, Any]]:
    in_legend = palette.legend_entries(styles)
    return [asdict(style) | {"legend": style in in_legend} for style in styles]


def _order(steps: pd.DataFrame, styles: int) -> dict[str, Any]:
    steps = steps.sort_values("step", kind="stable")
    units = {"link": 1, "step": 1, "phase": 1, "built_length_m": 1.0}
    units |= dict.fromkeys(orders.measures(steps), 1e-4)
    if fields.has_own(steps, "built_cost"):
        units["built_cost"] = 10.0 ** np.floor(np.log10(steps["built_cost"].max() or 1) - 6)
    packed = {name: _packed(steps[name], unit) for name, unit in units.items()}
    return {"styles": styles, "columns": packed}


def _runs(
    runs: pd.DataFrame,
    steps: pd.DataFrame,
    favoured: list[palette.PhaseStyle],
    style_sets: list[list[dict[str, Any]]],
) -> list[dict[str, Any]]:
    """Every run's scores, and the orders of as many as fit. Adds to ``style_sets`` as needed."""
    key, table = orders.key(runs), orders.described(runs)
    rows = steps.groupby(key).indices
    kept = _worth_keeping(table, max(MOST_STEPS * len(table) // len(steps), 2))
    known_sets = {tuple(style.phase for style in favoured): 0}
    second = f"raw_auc_{orders.second_score(runs)}"
    repeated = table["label"].duplicated(keep=False)
    entries = []
    for position, run in enumerate(table.to_dict("records")):
        order = None
        if position in kept and not run["chosen"]:
            own = steps.iloc[rows[run[key]]]
            phases = tuple(np.unique(own["phase"]))
            if phases not in known_sets:
                known_sets[phases] = len(style_sets)
                style_sets.append(_styles(_styles_like(favoured, own)))
            order = _order(own, known_sets[phases])
        entries.append(
            {
                "label": run["label"] + (f", run {run[key]}" if repeated[position] else ""),
                "x": None if pd.isna(run["raw_auc_coverage"]) else run["raw_auc_coverage"],
                "y": None if pd.isna(run[second]) else run[second],
                "colour": run["colour"],
                "hollow": run["direction"] == "subtractive",
                "random": palette.is_random(run["strategy"]),
                "pareto": run["pareto"],
                "chosen": run["chosen"],
                "order": order,
            }
        )
    return entries


def _styles_like(
    favoured: list[palette.PhaseStyle], steps: pd.DataFrame
) -> list[palette.PhaseStyle]:
    """Styles for an order with other phases. What one budget leaves unfunded has one number."""
    unfunded = [style.phase for style in favoured if not style.funded]
    return palette.phase_styles(steps.assign(funded=~steps["phase"].isin(unfunded)))


def _worth_keeping(table: pd.DataFrame, most: int) -> set[int]:
    """The favoured run, one of each strategy, the front, then the strategies' runs in turn."""
    turn = table.sort_values("pareto", ascending=False, kind="stable").groupby("label").cumcount()
    ranked = table.assign(first=turn == 0, turn=-turn).sort_values(
        ["chosen", "first", "pareto", "turn"], ascending=False, kind="stable"
    )
    return set(ranked.index[:most])
