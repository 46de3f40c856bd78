"""How much longer a street feels than it is, until it has protected infrastructure."""

import math

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, agreeing, counted, listing, which_rows
from geogrowth.network.model import Floats, Mask
from geogrowth.readers.cells import values
from geogrowth.readers.cells.columns import column, distinct_texts, numbers, only_rows
from geogrowth.readers.cells.mappings import entries_of
from geogrowth.readers.cells.row_rules import items_of, split_rule
from geogrowth.readers.cells.values import as_text, fold
from geogrowth.readers.osm.tag_tables import distinct_tags, labelled
from geogrowth.readers.osm.tags import BICYCLE, FERRY, ROAD_CLASSES, SIDES, is_protected
from geogrowth.riding.network import CALM
from geogrowth.wording.option_names import opt

HIGHWAY = "highway"
#: The factors of Steinacker et al. (2022) for OpenStreetMap's classes. Motorways cannot be ridden.
_BY_CLASS = {
    "motorway": math.inf,
    "trunk": 7.0,
    "primary": 7.0,
    "secondary": 2.4,
    "tertiary": 1.4,
    "cycleway": 1.0,
}


def stress_factors(table: pd.DataFrame, spec: str, needed: Mask, notes: Notes) -> Floats:
    """Per row, its factor, which is infinite if it cannot be ridden. Rows not ``needed`` get 1."""
    name, sign, listed = split_rule(table, str(spec))
    try:
        cells = column(table, name, opt.stress)
    except InputError as error:
        raise InputError(f"{error} {_how()}") from None
    if sign == "=":
        factors = _mapped(cells, listed, needed, notes)
    elif sign:
        raise InputError(f"{opt.stress(spec)} is no column and no mapping. {_how()}")
    elif fold(name) == HIGHWAY or not set(as_text(cells[needed])).isdisjoint(ROAD_CLASSES):
        if (route := labelled(table, "route")) is not None:
            cells = cells.astype(object).mask(
                cells.isna() & (as_text(table[route]) == FERRY), FERRY
            )
        factors = _by_class(cells, needed, notes)
    else:
        try:
            factors = numbers(only_rows(table, needed), name, opt.stress, needed=needed)
        except InputError as error:
            cause = str(error).partition(", counting from 0.")[0]
            raise InputError(f"{cause}, counting from 0. {_how()}") from None
        if len(low := np.flatnonzero(needed & (factors < 1))):
            raise InputError(
                f"{opt.stress}: column {cells.name!r} is below 1 in {which_rows(low)}. A factor "
                "says how much longer a street feels, so 1 is the least."
            )
    return np.where(needed, factors, 1.0)


def _by_class(cells: pd.Series, needed: Mask, notes: Notes) -> Floats:
    """OSMnx lists the classes of a link that is made of several ways. The worst counts."""
    code, texts = pd.factorize(as_text(cells))
    classes = [[fold(item).removesuffix("_link") for item in items_of(text)] for text in texts]
    known = np.array([not set(each).isdisjoint(ROAD_CLASSES) for each in classes])[code]
    if needed.any() and not known[needed].any():
        raise InputError(
            f"{opt.stress}: column {cells.name!r} holds no class of OpenStreetMap, only: "
            f"{listing(distinct_texts(texts))}. {_how()}"
        )
    _note_unlisted(cells, needed & ~known, "is no class of OpenStreetMap", notes)
    return np.array([max(_BY_CLASS.get(name, CALM) for name in each) for each in classes])[code]


def _mapped(cells: pd.Series, listed: str, needed: Mask, notes: Notes) -> Floats:
    factors = np.zeros(len(cells))
    for value, text, found in entries_of(cells, listed, opt.stress, _how(), notes):
        factor = math.inf if fold(text) == "inf" else values.readings(text)[0]
        if factor is None or factor < 1:
            raise InputError(
                f"{opt.stress}: the factor {text!r} of {value!r} (rows "
                f"{listing(np.flatnonzero(found))}) must be a number of at least 1, or inf for "
                f"what cannot be ridden."
            )
        factors[found] = np.maximum(factors[found], factor)
    _note_unlisted(cells, needed & (factors == 0), f"{opt.stress} does not list", notes)
    return np.where(factors == 0, CALM, factors)


def _note_unlisted(cells: pd.Series, rows: Mask, fault: str, notes: Notes) -> None:
    if rows.any():
        notes.add(
            f"{counted(rows.sum(), 'row has', 'rows have')} a {cells.name} that {fault} "
            f"({listing(distinct_texts(as_text(cells[rows])))}); "
            f"{agreeing(rows.sum(), 'it gets', 'they get')} the factor {CALM:g}."
        )


def cycleways(table: pd.DataFrame) -> Mask:
    """Per row, whether it has protected infrastructure: by its tags, or by a column ``built``."""
    number, kinds = distinct_tags(table, ("highway", *SIDES, *BICYCLE, "built"))
    protected = [is_protected(tags) or tags.get("built") in values.TRUE_WORDS for tags in kinds]
    return np.array(protected)[number]


def _how() -> str:
    return (
        f"Give {opt.stress} a column of factors, or a factor for each class as in "
        "'road_class=A Road:7,B Road:2.4'."
    )
