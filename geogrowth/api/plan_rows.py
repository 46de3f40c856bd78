"""Reading the plan's rows, and cleaning them into a network, as the input options say."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, listing
from geogrowth.api.options import InputOptions
from geogrowth.export.names import link_names, name_columns
from geogrowth.network.lines import line_parts
from geogrowth.network.model import Ints, Mask, Plan
from geogrowth.network.preparation import prepare
from geogrowth.readers import earlier_results
from geogrowth.readers.cells.columns import as_numbers, column, find_column, only_rows
from geogrowth.readers.cells.row_rules import rows_where
from geogrowth.readers.cells.values import as_text, fold
from geogrowth.readers.formats.merged_cells import MERGED, sharing
from geogrowth.readers.levels import levels
from geogrowth.readers.sources import load_plan
from geogrowth.riding.rated_streets import AidedLines
from geogrowth.riding.streets import meets_exactly
from geogrowth.wording.option_names import opt

_PRICING = ("cost", "cost_per_m", "default_cost_per_m")


class PlanRows(NamedTuple):
    """Every row of the input, in a metric CRS."""

    frame: gpd.GeoDataFrame
    kept: Mask  #: whether it meets the rule in ``where``
    used: Mask  #: whether it is kept and has a line
    name_columns: list[Any]

    def built(self, rule: Any, notes: Notes) -> Mask:
        """Per row, whether it is kept and meets the rule for what stands. No row meets None."""
        if rule is None:
            return np.zeros(len(self.frame), bool)
        said: list[str] = []
        met = rows_where(self.frame, rule, opt.built, self.used, said)
        notes.add(*said)
        return earlier_results.built_by_then(self.frame, rule, met) & self.kept

    def names(self, project: str | None) -> Any:
        """Per row, its value in the column of projects or else its street's name; or empty."""
        streets = np.array(link_names(self.frame, self.name_columns), object)
        if project is None:
            return streets
        projects = as_text(column(self.frame, project, opt.project))
        return np.where(projects == "", streets, projects)

    @property
    def values(self) -> pd.DataFrame:
        """The attributes, emptied in the rows that are left out, which need not be readable."""
        return only_rows(self.frame, self.kept)


def source_name(edges: Any) -> str | None:
    """The names of the plan's files, without their folders; None if it has none."""
    sources = edges if isinstance(edges, list | tuple) else [edges]
    names = [Path(each).name for each in sources if isinstance(each, str | os.PathLike)]
    return listing(names, 2) or None


def read_rows(edges: Any, options: InputOptions, notes: Notes) -> PlanRows:
    edges = edges.rows if isinstance(edges, AidedLines) else edges
    frame, said = load_plan(edges, layer=options["layer"], crs=options["crs"])
    notes.add(*said)
    has_line = (
        np.bincount(line_parts(np.asarray(frame.geometry.array))[1], minlength=len(frame)) > 0
    )
    # A run without costs leaves the marks in its result, for a later run that has them.
    if MERGED in frame and any(options.get(name) is not None for name in _PRICING):
        frame = _with_shared_costs(frame, options.get("cost"), has_line, notes)
    kept = np.ones(len(frame), bool)
    if options["where"] is not None:
        said = []
        kept = rows_where(frame, options["where"], opt.where, has_line, said, lenient=True)
        notes.add(*said)
        if not (kept & has_line).any():
            raise InputError(f"No line meets the rule in {opt.where}. Check it against the data.")
        kept |= ~has_line  # those are skipped for a better reason
    if options["name"] is not None:
        names = [find_column(frame, options["name"], opt.name)]
    elif (names := name_columns(frame)) and fold(str(names[0])) not in ("name", "street"):
        notes.add(f"Links are named by the column {names[0]!r}. Choose another with {opt.name}.")
    return PlanRows(frame, kept, kept & has_line, names)


def _with_shared_costs(
    frame: gpd.GeoDataFrame, cost: Any, has_line: Mask, notes: Notes
) -> gpd.GeoDataFrame:
    """The rows of a workbook, in which each merged cell of the column ``cost`` counts once."""
    plain = frame.drop(columns=MERGED)
    if cost is not None:
        cells = column(plain, cost, opt.cost)
        line = pd.factorize(frame.geometry.normalize().to_wkb())[0]
        shares = as_numbers(cells)[0] / sharing(frame, cells.name, has_line, notes, same=line)
        plain[cells.name] = pd.Series(shares, cells.index).fillna(cells).infer_objects()
    return plain


def make_plan(
    rows: PlanRows,
    options: InputOptions,
    notes: Notes,
    keys: tuple[Any, ...] = (),
    prefer: Ints | None = None,
    project: Ints | None = None,
) -> Plan:
    """Clean the rows into a network. The last three arguments are those of ``prepare``."""
    plan = prepare(
        rows.frame,
        level=levels(rows.frame),
        left_out=~rows.kept,
        snap=options["snap"],
        junctions=options["junctions"],
        merge_segments=options["merge_segments"],
        merge_parallel=options["merge_parallel"],
        keys=[key for key in keys if key is not None],
        prefer=prefer,
        project=project,
        exact=meets_exactly(rows.frame),
    )
    notes.add(*plan.warnings)
    return replace(plan, name_columns=tuple(rows.name_columns))
