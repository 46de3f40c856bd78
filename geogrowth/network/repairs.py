"""Saying what preparing a plan did: as points, as counts and in sentences."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import agreeing, counted, listing
from geogrowth.network.alongside import length_alongside
from geogrowth.network.crossings import find_crossings
from geogrowth.network.drawing import NOISE, TOUCH, Marks
from geogrowth.network.model import Levels, Network
from geogrowth.network.noding import SNAPS, Noding
from geogrowth.network.snapping import near_misses
from geogrowth.wording.option_names import opt

DUPLICATE = "duplicate of other rows"
MERGED = "merged into the link of row"

LEFT_OUT = "does not meet the rule in where"
_NEAR_MISS = 10.0
#: A warning tells of lines within these metres of each other, if they are over this share of all.
_WIDER_PARALLEL = 15.0
_NOTABLE_SHARE = 0.02
_FEW_NODES = 20  # too few to tell a habit of drawing from the shape of the plan
_COUNTS = {
    "ends_snapped": "end snapped",
    "t_junctions": "t-junction",
    "crossings_joined": "crossing joined",
    "crossings_unjoined": "crossing not joined",
    "overshoots": "overshoot",
    "overlaps": "overlap",
    "parallels": "parallel",
    "near_misses": "near miss",
}


def repair_points(noding: Noding, crs: Any) -> gpd.GeoDataFrame:
    """A point for each repair, each crossing left as a bridge and each near miss."""
    d = noding.links.drawing
    bridges = find_crossings(d).places()
    passing = np.flatnonzero(~noding.links.begins & (d.degree[d.a] > 2))
    passing = passing[np.unique(d.a[passing], return_index=True)[1]]
    xy = np.r_[bridges.xy, d.xy[d.a[passing]]]
    row = d.row[np.r_[bridges.s, passing]]
    marks = [
        *d.marks,
        Marks("crossing not joined", xy, np.zeros(len(xy)), row),
        near_misses(d, _near_miss_metres(noding)),
    ]
    table = {
        "kind": np.repeat([m.kind for m in marks], [len(m.row) for m in marks]),
        "distance_m": np.concatenate([m.distance for m in marks]),
        "source_row": np.concatenate([m.row for m in marks]),
    }
    points = shapely.points(np.concatenate([m.xy for m in marks]))
    return gpd.GeoDataFrame(table, geometry=gpd.array.from_shapely(points, crs=crs))


def _near_miss_metres(noding: Noding) -> float:
    return max(_NEAR_MISS, min(2 * noding.snap, SNAPS[-1]))


def repair_counts(
    noding: Noding, network: Network, repairs: gpd.GeoDataFrame, skipped: pd.DataFrame
) -> dict[str, Any]:
    """The rule that was used and the count of every repair."""
    kind = repairs["kind"].to_numpy()
    metres = repairs["distance_m"].to_numpy()
    moves = metres[(kind == "end snapped") | (kind == "t-junction")]
    reasons = skipped["reason"].tolist()
    return {
        "snap_m": noding.snap,
        "junctions": noding.junctions,
        **{key: int((kind == name).sum()) for key, name in _COUNTS.items()},
        "longest_snap_m": round(float(moves.max(initial=0)), 3),
        "overlap_m": round(float(metres[kind == "overlap"].sum()), 3),
        "parallel_m": round(float(metres[kind == "parallel"].sum()), 3),
        "duplicates": reasons.count(DUPLICATE),
        "rows_split": int((np.bincount(noding.links.row) > 1).sum()),
        "segments_merged": len(noding.links.row) - network.n_links,
        "rows_skipped": len(reasons),
    }


def repair_warnings(
    noding: Noding, network: Network, report: dict[str, Any], skipped: pd.DataFrame, merged: bool
) -> list[str]:
    """What the user should know about how their lines became a network."""
    said = [*_joins(noding, report), *_losses(report, skipped)]
    links = noding.links
    if links.n_parts > 1:
        share = int(links.largest_share * 1000) / 10
        at_crossings = f", or {opt.junctions('crossings')}" * (noding.junctions != "crossings")
        said.append(
            f"The plan is in {links.n_parts:,} separate parts; the longest holds {share:g}% of its "
            "length. If they should meet, look at the near misses that `geogrowth check` writes, "
            f"and give a larger {opt.snap}{at_crossings}."
        )
    if report["near_misses"]:
        said.append(
            f"{counted(report['near_misses'], 'near miss', 'near misses')}: a dead end stops "
            f"within {_near_miss_metres(noding):g} m of another line and is not joined to it. "
            f"`geogrowth check` maps the near misses; a larger {opt.snap} joins them."
        )
    two_way = int((np.bincount(np.r_[network.u, network.v]) == 2).sum())
    if not merged and network.n_nodes >= _FEW_NODES and two_way > network.n_nodes / 2:
        said.append(
            f"{two_way:,} of {network.n_nodes:,} nodes only join two links end to end, which skews "
            f"directness. Consider {opt.merge_segments(True)}."
        )
    return said


def levels_warning(noding: Noding, levels: Levels) -> list[str]:
    """Name the columns that keep lines apart where they cross."""
    d = noding.links.drawing
    if not levels.height.any():
        return []
    met = find_crossings(d)
    met = met.where(d.level[met.s] != d.level[met.t]).places()
    passing = np.flatnonzero(~noding.links.begins & (d.degree[d.a] > 2))
    there = np.flatnonzero(np.isin(d.a, d.a[passing]))
    mixed = pd.Series(d.level[there]).groupby(d.a[there]).transform("nunique").to_numpy() > 1
    places = len(met.s) + len(np.unique(d.a[there[mixed]]))
    columns = sorted(set(levels.column[d.row[np.r_[met.s, met.t, there[mixed]]]]) - {""})
    if not places:
        return []
    return [
        f"At {counted(places, 'crossing')} the lines stay apart, because the "
        f"{agreeing(len(columns), 'column')} {listing(map(repr, columns))} "
        f"{agreeing(len(columns), 'puts', 'put')} them on different levels. Rename a column that "
        "does not mean a bridge or a tunnel."
    ]


def parallel_warning(noding: Noding, merged: float) -> list[str]:
    """Tell of much that runs side by side, a little too far apart to have been merged."""
    if not 0 < merged < _WIDER_PARALLEL:
        return []
    metres = length_alongside(noding.links.drawing, _WIDER_PARALLEL)
    if (share := metres / noding.links.length.sum()) <= _NOTABLE_SHARE:
        return []
    return [
        f"{metres / 1000:,.1f} km ({share:.0%} of the length) run within {_WIDER_PARALLEL:g} m of "
        "another line. If those are the same streets drawn twice, count them once with "
        f"{opt.merge_parallel(_WIDER_PARALLEL)}."
    ]


def _joins(noding: Noding, report: dict[str, Any]) -> list[str]:
    said = []
    ends = report["ends_snapped"] + report["t_junctions"]
    crossings = report["crossings_joined"]
    if noding.parts_before:
        where = ", around the stray parts only" if noding.strays_only else ""
        crossed = " and lines were joined where they cross" * (noding.junctions == "crossings")
        said.append(
            f"The lines as drawn form {noding.parts_before:,} separate parts. To connect them, "
            f"ends were snapped within {noding.snap:g} m{crossed}{where}: "
            f"{counted(ends, 'end')} and {counted(crossings, 'crossing')} joined. "
            f"Set {opt.snap} and {opt.junctions} to choose otherwise."
        )
        return said
    if noding.too_many_crossings:
        said.append(
            f"Joined lines at {counted(crossings, 'crossing')}, too many for all to be bridges. "
            f"Use {opt.junctions('vertices')} to keep them apart."
        )
    if report["longest_snap_m"] > NOISE:
        said.append(
            f"Joined {counted(ends, 'line end')} to another line, moving none more than "
            f"{report['longest_snap_m']:g} m."
        )
    return said


def _losses(report: dict[str, Any], skipped: pd.DataFrame) -> list[str]:
    said = []
    if report["overshoots"]:
        said.append(
            f"Trimmed {counted(report['overshoots'], 'line end')} that ran just past another line."
        )
    if report["parallels"]:
        said.append(
            f"{report['parallel_m']:,.0f} m run beside another line, and were taken for the same "
            f"street. To keep them apart, use {opt.merge_parallel(0)}."
        )
    if report["overlap_m"] > TOUCH or report["duplicates"]:
        whole = report["duplicates"]
        rows = f" ({counted(whole, 'whole row')}, listed as skipped)" if whole else ""
        said.append(f"{report['overlap_m']:,.0f} m drawn more than once count once{rows}.")
    return said + skipped_warnings(skipped)


def skipped_warnings(skipped: pd.DataFrame) -> list[str]:
    """The rows that are in no link, and that no other row stands for."""
    said = []
    lost: dict[str, list[int]] = {}
    for row, reason in zip(skipped["source_row"].tolist(), skipped["reason"].tolist(), strict=True):
        if reason != DUPLICATE and not reason.startswith(MERGED):
            lost.setdefault(reason, []).append(row)
    for reason, numbers in lost.items():
        said.append(
            f"Skipped {counted(len(numbers), 'row')}: {reason} (source_row {listing(numbers)})."
        )
    return said
