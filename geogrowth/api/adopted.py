"""A result of ``schedule`` as the start of a revision: its projects, inputs and settings."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth._errors import InputError, Notes, listing
from geogrowth.api.load import load
from geogrowth.api.options import ScheduleOptions, defaults_of
from geogrowth.api.street_setup import has_streets
from geogrowth.export.documents.editable import project_column, with_edit_columns
from geogrowth.readers.cells.row_rules import split_rule
from geogrowth.readers.cells.values import fold, name_key, text_of
from geogrowth.readers.sources import load_plan
from geogrowth.results import kept_inputs as kept
from geogrowth.results.scheduled import Schedule
from geogrowth.riding.rated_streets import AidedLines
from geogrowth.scheduling.revising.recognising import EarlierPlan
from geogrowth.scheduling.revising.register import REGISTER, as_loaded, new_register
from geogrowth.wording.option_names import OptionName, opt
from geogrowth.wording.phrases import PLACES

#: The settings that belong to one run, and that a revision does not take over.
_NOT_INHERITED = ("baseline", "variants", "moves", "seconds", "layer", "crs", "progress", "context")
#: How the links of a result are read as a plan: they are clean, and meet only at their ends.
_AS_THEY_ARE = {"where": None, "snap": 0, "junctions": "ends", "merge_parallel": 0}


class Adopted:
    def __init__(self, result: Any) -> None:
        """From a result, or its file."""
        result = result if hasattr(result, "_command") else load(result)
        if not isinstance(result, Schedule) or result._command == "propose":
            raise InputError(
                "Only a result of `schedule` or `revise` can be revised. Give this one to "
                "`schedule` as its plan first."
            )
        self.result = result
        self.layers: Mapping[str, Any] = result._layers(with_coverage=False)
        self.settings: Mapping[str, Any] = result._options
        #: What it says of itself, if it is a revision.
        self.revision: Mapping[str, Any] = result.summary.get("revision", {})
        #: With ids and rules, which early releases did not write.
        self.projects = with_edit_columns(self.layers)

    @cached_property
    def register(self) -> gpd.GeoDataFrame:
        if REGISTER in self.layers:
            return as_loaded(self.layers[REGISTER])
        projects = self.projects
        is_corridor = projects["id"] != projects["name"]
        ids, names = (projects[column].tolist() for column in ("id", "name"))
        return new_register(ids, names, is_corridor, projects.geometry, projects.crs)

    def inputs(self, given: Mapping[str, Any], notes: Notes) -> tuple[Any, Any, EarlierPlan]:
        """The plan, all the options of ``schedule``, and what recognises the projects in them."""
        options = defaults_of(ScheduleOptions)
        options |= {
            name: value
            for name, value in self.settings.items()
            if name in options and name not in _NOT_INHERITED
        }
        # Releases that knew no scraps had no such setting.
        options["min_piece"] = self.settings.get("min_piece", 0.0)
        options["project_length"] = self.result.summary["project_length_m"]
        options |= self._side_inputs(given)
        options |= {name: given[name] for name in options if given.get(name) is not None}
        options["language"] = self.settings.get("language")  # that of the names in the edits
        links = self.result.links
        stood = np.empty(0, object)
        if given["plan"] is not None:
            plan = self._redrawn(given["plan"], options, notes)
            if options["built"] is None:
                stood = self._stood()
        elif kept.PLAN in self.layers:
            plan, masks = kept.kept_plan(self.layers, are_streets=options["streets"] is None)
            options |= masks
        else:
            plan = self._links_as_plan(options)
        nodes = np.unique(shapely.get_coordinates(links.geometry.boundary.array), axis=0)
        return plan, options, EarlierPlan(self.register, nodes, stood)

    def _side_inputs(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Those that the result holds, unless others are given. Refused if any is lacking."""
        layers = self.layers
        summary = self.result.summary
        wanted = [name for name in kept.LAYERS if self.settings.get(name) is not None]
        wanted = [name for name in wanted if given[name] is None]
        if "districts" in wanted and _has_column(self.result.links, self.settings["districts"]):
            wanted.remove("districts")
        if lacking := [name for name in wanted if kept.LAYERS[name] not in layers]:
            files = (f"{OptionName(name)} (it was {self.settings[name]})" for name in lacking)
            raise InputError(
                "This result does not hold all its inputs, as those of early releases do not. "
                f"Name them once more: {listing(files)}."
            )
        found: dict[str, Any] = {}
        if "demand" in wanted:
            counts_rows = self.settings.get("demand_label") == PLACES
            found["demand"] = kept.kept_demand(layers, counts_rows, summary.get("demand_margin_m"))
        if "trips" in wanted:
            found["trips"] = kept.kept_trips(layers, summary.get("trips_left_out_share", 0.0))
        if "streets" in wanted:
            found["streets"] = kept.kept_streets(layers)
        if "districts" in wanted:
            found |= {"districts": layers[kept.LAYERS["districts"]], "district_name": "name"}
        if "places" in wanted:
            found |= {"places": layers[kept.LAYERS["places"]], "place_kind": "kind"}
        return found

    def _redrawn(self, source: Any, options: dict[str, Any], notes: Notes) -> Any:
        """A new plan. The rules on what stands and what is kept hold if it has their columns."""
        rows, said = load_plan(source, crs=self.result.links.crs)
        for name, instead in (
            ("built", "what stood before stands"),
            ("where", "all its rows count"),
        ):
            rule = options[name]
            if rule is not None and not _has_column(rows, rule):
                options[name] = None
                notes.add(f"{opt.plan} has no column for the first plan's {name!r}, so {instead}.")
        are_streets = options["streets"] is None and has_streets(options)
        if are_streets and rows.crs == self.result.links.crs:
            return source  # whose file may hold their signals and crossings too
        notes.add(*(note for note in said if not note.startswith(f"{opt.crs} was not used")))
        return AidedLines(rows.to_crs(self.result.links.crs), None)

    def _stood(self) -> Any:
        """What stood before any project of the register was built."""
        links = self.result.links
        lines = links.geometry.to_numpy()[links["phase"].to_numpy() == 0]
        ours = shapely.to_wkb(shapely.get_parts(self.register.geometry.array))
        return lines[~pd.Series(shapely.to_wkb(lines)).isin(ours).to_numpy()]

    def _links_as_plan(self, options: dict[str, Any]) -> AidedLines:
        """For a result without its plan: the links, with the input's columns as they were named."""
        links = self._with_shared_stretches()
        at = list(links.columns).index("source_row")
        ours = {f"{name}_input": name for name in links.columns[at:] if name != "geometry"}
        rows = links[[*links.columns[:at], "geometry"]].rename(columns=ours)
        options |= _AS_THEY_ARE | {"merge_segments": False, "built": links["phase"].to_numpy() == 0}
        if options["cost"] is not None:  # that of a whole row, which may be several links
            label = next(name for name in rows if fold(name) == fold(options["cost"]))
            rows[label] = links["cost"]
        return AidedLines(rows, None)

    def _with_shared_stretches(self) -> gpd.GeoDataFrame:
        """The links, and once more for each project that others build entirely."""
        links = self.result.links
        label = project_column(self.layers)
        drawn = pd.Series(shapely.to_wkb(links.geometry.array))
        copies = []
        for project in self.projects[self.projects["links"] == 0].itertuples():
            own = links[drawn.isin(shapely.to_wkb(shapely.get_parts(project.geometry))).to_numpy()]
            copies.append(own.assign(**{label: project.name}) if label else own[:0])
        return pd.concat([links, *copies], ignore_index=True)


def _has_column(rows: pd.DataFrame, rule: Any) -> bool:
    """Whether a rule is about a column of these rows."""
    columns = {name_key(text_of(label)).removesuffix("_input") for label in rows.columns}
    return isinstance(rule, str) and name_key(split_rule(rows, rule)[0]) in columns
