"""A layer of streets with what riding each row is like: by levels, or by plain stress factors."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geogrowth._choices import LEVELS, asks_for_levels
from geogrowth._errors import InputError, Notes
from geogrowth._validation import whole_number
from geogrowth.kernels.graph import TIE
from geogrowth.network.model import Floats, Ints, Mask, Network, Plan
from geogrowth.readers.cells.columns import only_rows
from geogrowth.readers.cells.values import as_text
from geogrowth.readers.formats.layer_choice import sibling_layer
from geogrowth.readers.osm.nodes import marked_points, shut_by, with_node_columns
from geogrowth.readers.osm.tags import REFUGE, SIGNAL
from geogrowth.riding import criteria
from geogrowth.riding.crossings import Aids, Crossings, crossings_of
from geogrowth.riding.network import CALM, Manner
from geogrowth.riding.street_levels import (
    APART,
    AS_ASSESSED,
    DIRECTIONS,
    is_assessed,
    level_cells,
    street_levels,
)
from geogrowth.wording.option_names import OptionName, opt
from geogrowth.wording.street_reasons import corrected_reason

#: The options that only levels use.
LEVEL_OPTIONS = ("speed", "lanes", "traffic", "default_speed", "calm_level")


@dataclass(frozen=True)
class AidedLines:
    """Rows with the points that bear on their crossings, which need no file beside them."""

    rows: gpd.GeoDataFrame
    aids: Aids | None


@dataclass(frozen=True)
class RatedStreets:
    """Per row or, after ``of``, per link. Pairs are for riding forward and backward."""

    factor: Floats  #: pairs; infinite where it is closed
    manner: Ints  #: pairs of a ``Manner``
    cycleway: Mask
    #: Plain factors have none of these.
    levels: pd.DataFrame | None = None
    aids: Aids | None = None
    calm_level: int = criteria.USUAL_CALM_LEVEL
    rows: gpd.GeoDataFrame | None = None  #: as they were rated, with what their nodes say

    @classmethod
    def by_factors(cls, factor: Floats, cycleway: Mask) -> Self:
        """From one factor for both directions."""
        manner = np.where(factor <= CALM + TIE, Manner.CALM, Manner.STRESSFUL)
        manner[np.isinf(factor)] = Manner.UNRIDDEN
        return cls(np.c_[factor, factor], np.c_[manner, manner], cycleway)

    def of(self, rows: Ints) -> Self:
        levels = None if self.levels is None else self.levels.iloc[rows].reset_index(drop=True)
        return replace(
            self,
            factor=self.factor[rows],
            manner=self.manner[rows],
            cycleway=self.cycleway[rows],
            levels=levels,
        )

    @property
    def is_open(self) -> Mask:
        return np.asarray(np.isfinite(self.factor).all(axis=1))

    @property
    def place_in_layer(self) -> Ints:
        """Its position among those that are open, which a result lists; or -1."""
        return np.where(self.is_open, np.cumsum(self.is_open) - 1, -1)

    @property
    def is_street(self) -> Mask:
        """Whether it is open, or else a main road that riders may have to cross."""
        return self.is_open if self.levels is None else self.levels["level"].to_numpy() > 0

    @property
    def stress(self) -> Floats:
        """The factor of the worse permitted direction."""
        ridden = np.where(self.manner == Manner.UNRIDDEN, 0, self.factor).max(axis=1)
        return np.where(self.is_open, ridden, np.inf)

    @property
    def calmest_first(self) -> Ints:
        """A number that is highest for the calmest, which stays where lines overlap."""
        return -np.unique(self.stress, return_inverse=True)[1]

    @property
    def needs_protection(self) -> Mask:
        """Whether it is stressful in a permitted direction, and has no track drawn beside it."""
        is_stressful = np.asarray((self.manner == Manner.STRESSFUL).any(axis=1))
        if self.levels is None:
            return is_stressful
        return np.asarray(is_stressful & ~self.levels["sidepath"].to_numpy())

    @property
    def kind(self) -> Floats:
        """A number that rows share if they may be merged. Those with a direction may not."""
        if self.levels is None:
            return self.factor[:, 0]
        alike = self.levels.groupby(list(self.levels.columns)).ngroup().to_numpy(float)
        has_direction = (self.factor[:, 0] != self.factor[:, 1]) | (self.levels["one_way"] != 0)
        has_direction |= self.levels[DIRECTIONS[0]] != self.levels[DIRECTIONS[1]]
        return np.where(has_direction, -1 - np.arange(len(alike)), alike)

    def open_part(self, plan: Plan, also: Mask | bool = False) -> Plan:
        """Of a plan of these rows, the streets that no gate shuts; ``also`` some other rows."""
        is_kept = (self.is_street | also)[plan.source_row]
        if self.aids is not None and len(self.aids.gates):
            is_kept[is_kept] = ~shut_by(plan.network.geometry[is_kept], self.aids.gates)
        return plan.only(is_kept)

    def source(self, rows: gpd.GeoDataFrame) -> AidedLines:
        """All that it takes to rate these rows again."""
        return AidedLines(rows if self.rows is None else self.rows, self.aids)

    def crossings(self, network: Network, names: NDArray[Any]) -> Crossings | None:
        """Those of a network whose links these are."""
        if self.levels is None or self.aids is None:
            return None
        return crossings_of(network, self.levels, names, self.aids)


def uses_levels(options: Mapping[str, Any]) -> bool:
    """Whether streets are rated by levels. Options that only those have are refused otherwise."""
    if asks_for_levels(options["stress"]):
        return True
    for name in LEVEL_OPTIONS:
        if options[name] is not None:
            raise InputError(
                f"{OptionName(name)} has no meaning with {opt.stress(str(options['stress']))}, "
                f"which gives plain factors. Leave one out, or use {opt.stress(LEVELS)}."
            )
    return False


def by_levels(
    rows: gpd.GeoDataFrame, kept: Mask, source: Any, options: Mapping[str, Any], notes: Notes
) -> RatedStreets:
    """Rate the ``rows`` that were read from a ``source``. Only the ``kept`` need be readable."""
    calm_level = criteria.USUAL_CALM_LEVEL
    if options["calm_level"] is not None:
        calm_level = whole_number("calm_level", options["calm_level"], least=1, most=3)
    sources = list(source) if isinstance(source, list | tuple) else [source]
    rows, gates = with_node_columns(rows, sources[0])
    level_column = str(options["stress"] or "").partition("=")[2].strip() or None
    levels = street_levels(only_rows(rows, kept), options, level_column, notes)
    level = levels[DIRECTIONS].to_numpy()
    factor = np.array([criteria.WALKING_FACTOR, *criteria.LEVEL_FACTORS])[level]
    factor[levels[APART].to_numpy() & (level == 1)] = 1
    factor[~level.any(axis=1)] = np.inf
    manner = np.where(level <= calm_level, Manner.CALM, Manner.STRESSFUL)
    manner[level == 0] = Manner.UNRIDDEN
    points = marked_points(rows, SIGNAL), marked_points(rows, REFUGE)
    aids = Aids(*points, gates, *_corrected_crossings(rows, sources))
    if isinstance(source, AidedLines):
        aids = source.aids or aids
    protected = levels["protected"].to_numpy()
    return RatedStreets(factor, manner, protected, levels, aids, calm_level, rows)


def _corrected_crossings(rows: gpd.GeoDataFrame, sources: list[Any]) -> tuple[Any, Ints, Any]:
    """The points, levels and reasons of the crossings that were corrected in a file of ours."""
    files = [each for each in sources if is_assessed(rows) and isinstance(each, str | os.PathLike)]
    layers = (sibling_layer(file, "crossings", is_ours=True) for file in files)
    layer = next((each for each in layers if each is not None), None)
    if layer is None or not {"level", "level_reason", AS_ASSESSED} <= set(layer.columns):
        return np.empty(0, object), np.empty(0, np.int64), np.empty(0, object)
    level = level_cells(layer["level"])
    assessed = level_cells(layer[AS_ASSESSED])
    is_corrected = (level != assessed) & (level > 0)
    reasons = np.array([corrected_reason(each) for each in assessed], object)
    reasons = np.where(assessed > 0, reasons, as_text(layer["level_reason"]))
    points = np.asarray(layer.to_crs(rows.crs).geometry.array)
    return points[is_corrected], level[is_corrected], reasons[is_corrected]
