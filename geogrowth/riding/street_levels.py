"""The table of levels: one ``Rating`` for each row of a layer of streets.

Levels come from OpenStreetMap's tags, from a city's own columns of speeds, lanes and traffic, or
from a column of levels. A layer that ``assess`` wrote holds the whole table, and is read back.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, RowError, agreeing, counted, listing, which_rows
from geogrowth.network.model import Floats, Ints, Mask
from geogrowth.readers.cells.columns import column, find_column, numbers
from geogrowth.readers.cells.densities import dotted_thousands
from geogrowth.readers.cells.values import EMPTY_WORDS, TRUE_WORDS, as_text, fold, text_of, words_of
from geogrowth.readers.osm import tags as osm
from geogrowth.readers.osm.tag_tables import distinct_tags, is_osm, labelled, readings_of
from geogrowth.readers.osm.tags import Tags
from geogrowth.riding import criteria, tagged_ways
from geogrowth.riding.criteria import HIGHEST_LEVEL
from geogrowth.riding.tagged_ways import (
    MOST_LANES,
    OWN_LANES,
    OWN_SPEED,
    OWN_TRAFFIC,
    REVERSED,
    Rating,
)
from geogrowth.wording import street_reasons
from geogrowth.wording.option_names import OptionName, opt

#: In a layer of ours, the level that it was written with. Where ``level`` differs, that was edited.
AS_ASSESSED = "level_assessed"
DIRECTIONS = ["level_forward", "level_backward"]
DIRECTIONS_AS_ASSESSED = ["forward_assessed", "backward_assessed"]
APART = ["apart_forward", "apart_backward"]
#: Crossed, where a street has no speed or lanes at all.
_USUAL_CROSSING = {"speed_kmh": criteria.USUAL_SPEED, "lanes_crossed": 2}
_OWN_COLUMNS = {"speed": OWN_SPEED, "lanes": OWN_LANES, "traffic": OWN_TRAFFIC}
_BUILT = "built"
_SHAPEFILE_LETTERS = 10
#: The tags that bear on a level.
_KEYS = [
    *(key for key in osm.USED if key == "highway" or key not in osm.COLUMNS),
    *(osm.GATE, REVERSED, _BUILT, *_OWN_COLUMNS.values()),
]


def is_assessed(table: pd.DataFrame) -> bool:
    """Whether ``assess`` wrote this layer."""
    return {"level", AS_ASSESSED, *DIRECTIONS} <= set(table.columns)


def street_levels(
    table: pd.DataFrame, options: Mapping[str, Any], level_column: str | None, notes: Notes
) -> pd.DataFrame:
    if is_assessed(table) and level_column is None:
        for name in (*_OWN_COLUMNS, "default_speed"):
            if options[name] is not None:
                notes.add(
                    f"{OptionName(name)} is not used: these streets were assessed before, and keep "
                    "their levels. To change it, assess the original streets."
                )
        return _crossable(_read_back(table))
    _mind_cut_names(table, level_column, notes)
    own = _own_columns(table, options, notes)
    number, kinds = distinct_tags(pd.DataFrame(table).assign(**own), _KEYS)
    classes = {osm.class_of(each) for tags in kinds for each in readings_of(tags)}
    has_classes = not classes.isdisjoint(osm.ROAD_CLASSES)
    given = _given_levels(table, level_column, has_classes, notes)
    if not (has_classes or own or given.any()):
        raise InputError(
            "These streets have no tags of OpenStreetMap, such as 'highway', and no column "
            f"'level'. Name their columns with {opt.speed}, {opt.lanes} and {opt.traffic}; or "
            f"give {opt.stress} a column of levels as in 'levels=lts', a column of factors, or a "
            "factor for each class as in 'road_class=A Road:7,B Road:2.4'."
        )
    speed = _default_speed(options["default_speed"])
    # Among OpenStreetMap's own lines, those without a class are rivers, railways and the like.
    unclassed: Tags = {} if has_classes and is_osm(table) else {"highway": "road"}
    if has_classes:
        kinds = [tags if osm.class_of(tags) else {**tags, **unclassed} for tags in kinds]
    else:
        kinds = [{**tags, **unclassed} for tags in kinds]
    ratings = [_worst(tags, speed) for tags in kinds]
    levels = pd.DataFrame(ratings, columns=Rating._fields).iloc[number].reset_index(drop=True)
    _note_one_way_values(kinds, notes)
    if not (has_classes or own):
        _note_levels_alone(table, given, notes)
    return _crossable(_with_levels(levels, given))


def _mind_cut_names(table: pd.DataFrame, level_column: str | None, notes: Notes) -> None:
    """A Shapefile cuts the names of columns short, so that they cannot be told apart."""
    if level_column is None and labelled(table, AS_ASSESSED[:_SHAPEFILE_LETTERS]) is not None:
        raise InputError(
            "These streets were assessed, but the names of their columns are cut short, as in a "
            "Shapefile. Corrections would be lost. Keep an assessment as a GeoPackage."
        )
    unread = [
        key for key in _KEYS if labelled(table, key) is None and key not in _OWN_COLUMNS.values()
    ]
    starts = dict.fromkeys(key[:_SHAPEFILE_LETTERS] for key in unread)
    if cut := [label for each in starts if (label := labelled(table, each)) is not None]:
        notes.add(
            f"The columns {listing(map(repr, cut))} look like tags that a Shapefile has cut short, "
            "and are not read. Save the streets as a GeoPackage, with the tags' whole names."
        )


def _note_one_way_values(kinds: list[Tags], notes: Notes) -> None:
    values = {each.get("oneway", "no") for tags in kinds for each in readings_of(tags)}
    if unknown := sorted(values.difference(tagged_ways.ONE_WAY_VALUES)):
        notes.add(
            f"Streets whose 'oneway' is {listing(map(repr, unknown))} are taken as two-way. Write "
            "yes, no, or -1 for one-way against the line's direction."
        )


def _note_levels_alone(table: pd.DataFrame, given: Ints, notes: Notes) -> None:
    notes.add(
        f"Levels alone do not say how hard a street is to cross, so each is taken for two lanes at "
        f"the default speed. Give {opt.speed} and {opt.lanes} too."
    )
    if blank := int((table.notna().any(axis=1) & (given == 0)).sum()):
        fate = agreeing(
            blank, "is rated as an unclassified road", "are rated as unclassified roads"
        )
        notes.add(f"{counted(blank, 'row has', 'rows have')} no level, and {fate}.")


def _crossable(levels: pd.DataFrame) -> pd.DataFrame:
    """The table in which every busy street has a speed and lanes."""
    for name, usual in _USUAL_CROSSING.items():
        is_missing = (levels[name] <= 0) & (levels["level"] >= criteria.BUSY_LEVEL)
        levels.loc[is_missing, [name, "crossing_assumed"]] = [usual, True]
    return levels


def note_left_out(levels: pd.DataFrame, rows: Mask, notes: Notes) -> None:
    """Say how many of these rows are no streets to riders, and why. Refuse if none is."""
    reasons = Counter(levels["level_reason"][rows & (levels["level"] == 0)])
    why = listing(f"{reason} ({count:,})" for reason, count in reasons.most_common())
    if not levels[DIRECTIONS][rows].any(axis=None):
        raise InputError(
            f"Bicycles may ride none of these streets{': ' * bool(why)}{why}. Check their tags, or "
            f"rate them by class alone with {opt.stress('highway')}."
        )
    if reasons:
        notes.add(f"Bicycles may not ride {reasons.total():,} of the {rows.sum():,} rows: {why}.")


def _default_speed(given: Any) -> float:
    speed = criteria.USUAL_SPEED if given is None else criteria.speed_of(fold(str(given)))
    if speed is None:
        raise InputError(
            f"{opt.default_speed} must be a speed limit, such as 30 for km/h or '20 mph', not "
            f"{given!r}."
        )
    return speed


def _worst(tags: Tags, default_speed: float) -> Rating:
    """Where tags list several values, as for a link of several ways, the worst reading counts."""
    ratings = []
    for reading in readings_of(tags):
        rating = tagged_ways.rate(reading, default_speed)
        if reading.get(REVERSED) in TRUE_WORDS and not rating.one_way:
            rating = tagged_ways.turned_round(rating)
        ratings.append(rating)
    worst = max(ratings, key=lambda each: (each.level == 0, each.level, not each.protected))
    # The column "built" counts where it says more than the tags do.
    if tags.get(_BUILT) in TRUE_WORDS and not osm.is_protected(tags):
        directions = worst.level_forward, worst.level_backward
        forward, backward = (int(level > 0 or not worst.level) for level in directions)
        reason = street_reasons.marked_built_reason()
        return Rating(1, reason, forward, backward, True, True, protected=True)
    return worst


def _own_columns(table: pd.DataFrame, options: Mapping[str, Any], notes: Notes) -> dict[str, Any]:
    """A city's own columns as plain numbers, with NaN where they are empty or 0."""
    own = {}
    if options["speed"] is not None:
        own[OWN_SPEED] = _speeds(table, options["speed"])
    if options["lanes"] is not None:
        own[OWN_LANES] = _lanes(table, options["lanes"], notes)
    if options["traffic"] is not None:
        own[OWN_TRAFFIC] = _traffic(table, options["traffic"], notes)
    return own


def _counts(table: pd.DataFrame, name: str, option: OptionName, notes: Notes) -> Floats:
    none_needed = np.zeros(len(table), bool)
    counts = numbers(table, name, option, needed=none_needed, if_empty=np.nan)
    notes.add(*dotted_thousands(counts, option, name))
    return counts


def _lanes(table: pd.DataFrame, name: str, notes: Notes) -> Floats:
    lanes = _counts(table, name, opt.lanes, notes)
    fault = f"{opt.lanes}: column {name!r} has no number of lanes"
    _refuse(pd.Series(lanes).map(text_of), lanes > MOST_LANES, fault, f"1 to {MOST_LANES}")
    return np.where(lanes == 0, np.nan, lanes)


def _traffic(table: pd.DataFrame, name: str, notes: Notes) -> Floats:
    vehicles = _counts(table, name, opt.traffic, notes)
    if zeros := int((vehicles == 0).sum()):
        notes.add(
            f'{opt.traffic}: 0 in {counted(zeros, "row")} is taken for "not counted". For a '
            "street without cars, write 1."
        )
    return np.where(vehicles == 0, np.nan, vehicles)


def _speeds(table: pd.DataFrame, name: str) -> Any:
    cells = column(table, name, opt.speed)
    unit = "mph" if "mph" in fold("".join(words_of(cells.name))) else ""
    texts = pd.Series(as_text(cells)).map(fold)
    speeds = texts.map({text: criteria.speed_of(text, unit) for text in texts.unique()})
    unreadable = speeds.isna() & ~texts.isin([*EMPTY_WORDS, "0"])
    _refuse(
        texts,
        unreadable,
        f"{opt.speed}: column {cells.name!r} has no speed limit",
        "30 or '20 mph'",
    )
    return speeds.to_numpy(float, na_value=np.nan)


def _refuse(texts: pd.Series, bad: Any, fault: str, examples: str) -> None:
    if len(rows := np.flatnonzero(bad)):
        shown = which_rows(f"{row} ({texts.iloc[row]!r})" for row in rows)
        raise RowError(f"{fault} in {shown}. Write {examples}, or leave it empty.", rows)


def level_cells(cells: pd.Series) -> Ints:
    """A column of levels, with 0 where it is empty."""
    texts = pd.Series(as_text(cells)).map(fold)
    levels = pd.to_numeric(texts.str.removeprefix("lts"), errors="coerce")
    is_level = levels.isin(range(1, HIGHEST_LEVEL + 1))
    fault = f"The column {cells.name!r} has no level"
    _refuse(texts, ~is_level & ~texts.isin(EMPTY_WORDS), fault, "1, 2, 3 or 4")
    return np.array(levels.where(is_level, 0), np.int64)


def _given_levels(table: pd.DataFrame, name: str | None, has_classes: bool, notes: Notes) -> Ints:
    """Per row, the level in the named column or else in an evident one; 0 where there is none."""
    if name is not None:
        return level_cells(table[find_column(table, name, opt.stress)])
    if (label := labelled(table, "level")) is not None:
        # In OpenStreetMap "level" is a floor, which few ways have.
        is_level = np.isin(as_text(table[label]), ["1", "2", "3", "4"])
        if not has_classes or is_level.mean() > 1 / 2:
            return level_cells(table[label])
        if is_level.any() and (is_level == (as_text(table[label]) != "")).all():
            notes.add(
                f"The column {label!r} is mostly empty, and so is taken for OpenStreetMap's "
                f"floors. If it holds levels of stress, give {opt.stress(f'levels={label}')}."
            )
    if (label := labelled(table, "lts")) is not None:
        return level_cells(table[label])
    return np.zeros(len(table), np.int64)


def _in_each_direction(level: Ints, directions: Ints) -> Ints:
    """A level for each direction that may be ridden. A way that was closed is opened."""
    permitted = directions > 0
    return np.asarray(level[:, None] * (permitted | ~permitted.any(axis=1, keepdims=True)))


def _with_directions(levels: pd.DataFrame, rows: Mask, directions: Ints, reason: Any) -> None:
    """Give these rows of ``levels`` new levels in each direction, and what follows from those."""
    levels.loc[rows, DIRECTIONS] = directions[rows]
    levels.loc[rows, "level"] = directions.max(axis=1)[rows]
    levels.loc[rows, "assumed"] = ""
    levels["level_reason"] = np.where(rows, reason, levels["level_reason"])
    levels[APART] &= directions <= 1
    levels["protected"] &= (directions.max(axis=1) == 1) | ~rows


def _with_levels(levels: pd.DataFrame, given: Ints) -> pd.DataFrame:
    """The table with these levels, where they are not 0."""
    directions = _in_each_direction(given, levels[DIRECTIONS].to_numpy())
    _with_directions(levels, given > 0, directions, street_reasons.given_reason())
    return levels


def _read_back(table: pd.DataFrame) -> pd.DataFrame:
    """An edited ``level`` holds for the whole street, but for any direction that was edited too."""
    cells = table.reindex(columns=[*Rating._fields, AS_ASSESSED, *DIRECTIONS_AS_ASSESSED])
    levels = _as_stored(cells)
    level = levels["level"].to_numpy().copy()
    directions = levels[DIRECTIONS].to_numpy()
    assessed = level_cells(cells[AS_ASSESSED])
    before = np.column_stack([level_cells(cells[name]) for name in DIRECTIONS_AS_ASSESSED])
    if not set(DIRECTIONS_AS_ASSESSED) <= set(table.columns):
        before = directions
    own_edit = directions != before
    whole_edit = (level != assessed)[:, None]
    # Of a new line, a direction that is left empty beside a filled one is forbidden.
    spread = _in_each_direction(level, np.maximum(before, directions))
    edited = np.where(whole_edit & ~own_edit, spread, directions)
    reasons = [street_reasons.given_reason()]
    reasons += map(street_reasons.corrected_reason, range(1, HIGHEST_LEVEL + 1))
    is_edited = (whole_edit | own_edit).any(axis=1)
    _with_directions(levels, is_edited, edited, np.array(reasons, object)[assessed])
    # A busy street that was closed must still be crossed.
    is_closed = is_edited & ~edited.any(axis=1)
    levels.loc[is_closed, "level"] = (assessed * (assessed >= criteria.BUSY_LEVEL))[is_closed]
    levels.loc[is_closed, "level_reason"] = street_reasons.closed_by_hand_reason()
    levels.loc[(level == 0) & ~is_edited, "level_reason"] = "no level"
    return levels


def _as_stored(cells: pd.DataFrame) -> pd.DataFrame:
    """The fields of ``Rating``, each in its type, whatever a GIS has made of it."""
    levels = pd.DataFrame(index=range(len(cells)))
    for name, default in Rating(0, "")._asdict().items():
        if name in ("level", *DIRECTIONS):
            levels[name] = level_cells(cells[name])
        elif isinstance(default, bool):
            levels[name] = pd.Series(as_text(cells[name])).map(fold).isin(TRUE_WORDS)
        elif isinstance(default, str):
            levels[name] = as_text(cells[name])
        else:
            values = pd.to_numeric(cells[name], errors="coerce").fillna(default)
            levels[name] = values.to_numpy(type(default))
    return levels
