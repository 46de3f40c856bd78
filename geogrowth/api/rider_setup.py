"""From the options on people to those who ride: their trips, their homes and their errands."""

from dataclasses import replace
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, listing
from geogrowth.api.search_settings import seeks_calm
from geogrowth.kernels.graph import TIE
from geogrowth.network.model import Ints, Mask, Network
from geogrowth.readers.demand import Demand, read_demand
from geogrowth.readers.places import read_places
from geogrowth.riding.errands import FURTHEST_PLACE, errands_of, trips_with
from geogrowth.riding.made_up_trips import DECAY, Town
from geogrowth.riding.network import Errands, Riding
from geogrowth.wording.access import EVERYONE
from geogrowth.wording.option_names import opt

#: More groups than this are refused.
MAX_GROUPS = 50
#: So small a share of the people changes no figure that is shown.
_FEW = 0.001


class Ground(NamedTuple):
    """The streets on which trips begin and end. Their nodes are the riding network's first."""

    network: Network
    part: Ints  #: per link, its connected part; -1 if no trip may end on it
    rows: gpd.GeoDataFrame  #: for their CRS and their bounds


def with_riders(
    riding: Riding, ground: Ground, built: Mask, demand: Demand | None, options: Any, notes: Notes
) -> Riding:
    """The riding network, which has the user's trips or none, with all that are to be measured."""
    is_made_up = options["trips"] is None
    has_places = options.get("places") is not None
    if not (is_made_up or has_places or seeks_calm(options)):
        return riding
    town = Town(ground.network, ground.part, options["trips_distance"], options["seed"])
    homes = town.people(demand)
    if demand is not None and (is_made_up or has_places):
        _note_people_out_of_reach(demand.total - homes.sum(), demand.total, notes)
    is_people = demand is not None and not demand.counts_rows
    riding = replace(riding, made_up=is_made_up, homes=homes if is_people else None, town=town)
    if has_places:
        riding = replace(riding, groups=_groups(ground, demand, options, notes))
        errands = _errands(riding, ground, town, homes, built, options, notes)
        return replace(riding, trips=trips_with(errands, riding.trips), errands=errands)
    if not is_made_up:
        return riding
    between = "junctions" if demand is None else f"the places of {opt.demand}"
    notes.add(
        f"There are no {opt.trips}, so routes are measured on made-up ones between {between}, by a "
        f"gravity model whose pull fades over {DECAY / 1000:g} km."
    )
    practice = town.practice_trips(homes) if seeks_calm(options) else None
    return replace(riding, trips=town.trips(homes), practice=practice)


def _note_people_out_of_reach(count: float, total: float, notes: Notes) -> None:
    if count > _FEW * total:
        notes.add(
            f"{count:,.0f} of {total:,.0f} in {opt.demand} are further than {opt.trips_distance} "
            "from the streets. They make no trips, and are in no share."
        )


def _errands(
    riding: Riding,
    ground: Ground,
    town: Town,
    homes: pd.Series,
    built: Mask,
    options: Any,
    notes: Notes,
) -> Errands:
    places = read_places(options["places"], options["place_kind"], ground.rows.crs, notes)
    node = town.nodes_of(places.shapes)
    if (node < 0).all():
        raise InputError(
            f"None of {opt.places} lies within {opt.trips_distance} of the streets. Check its CRS."
        )
    if far := int((node < 0).sum()):
        notes.add(
            f"{far:,} of {len(node):,} {opt.places} lie further than {opt.trips_distance} from the "
            "streets, and are left out."
        )
    if options["demand"] is None:
        notes.add(f"There is no {opt.demand}, so each junction counts as one person.")
    people = {EVERYONE: homes} | {name: town.people(each) for name, each in riding.groups.items()}
    kinds = pd.Series(places.kind, node)[node >= 0]
    errands = errands_of(riding, built, pd.DataFrame(people).fillna(0), kinds)
    riders = errands.everyone.loc[errands.trips["home"]].groupby(errands.trips["kind"].array).sum()
    if not riders.sum():
        raise InputError(
            f"Nobody lives within a ride of {FURTHEST_PLACE / 1000:g} km from any of {opt.places}. "
            f"Check that they and {opt.demand} show the same town."
        )
    beyond = (homes.sum() - riders.reindex(np.unique(places.kind), fill_value=0)).round()
    if beyond.any():
        counts = listing(f"{count:,.0f} ({kind})" for kind, count in beyond[beyond > 0].items())
        notes.add(
            f"Of {homes.sum():,.0f} people, these have no such place within a ride of "
            f"{FURTHEST_PLACE / 1000:g} km, and are in no share: {counts}."
        )
    return errands


def _groups(
    ground: Ground, everyone: Demand | None, options: Any, notes: Notes
) -> dict[str, Demand]:
    reach = options["trips_distance"]
    groups = {
        name: read_demand(options["demand"], name, ground.rows, reach, notes, is_group=True)
        for name in _group_names(options["groups"])
    }
    for name, group in groups.items():
        assert everyone is not None
        weights = np.r_[group.point_weight, group.zone_weight]
        if group.total > everyone.total * (1 + TIE) and not everyone.counts_rows:
            notes.add(
                f"{opt.groups}: {name!r} counts {group.total:,.0f}, which is more than everyone. "
                "A group's column must count people."
            )
        elif weights.max() < 1 < everyone.total / len(weights):
            notes.add(
                f"{opt.groups}: {name!r} is under 1 in every row. If it holds shares, multiply "
                "them by the people there."
            )
    return groups


def _group_names(groups: Any) -> list[str]:
    listed = groups.split(",") if isinstance(groups, str) else groups or ()
    names = list(dict.fromkeys(name for each in listed if (name := str(each).strip())))
    if len(names) > MAX_GROUPS:
        raise InputError(f"{opt.groups} names {len(names)} columns. Give {MAX_GROUPS} or fewer.")
    if EVERYONE in names:
        raise InputError(f"The group {EVERYONE!r} stands for everyone. Rename that column.")
    return names
