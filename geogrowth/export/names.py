"""What each link is called."""

import ast
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from geogrowth.export import fields

#: Columns that plainly hold names, the likeliest first.
_PLAIN = (
    *("name", "street", "street_name", "streetname", "road_name", "road", "nom", "naam"),
    *("nombre", "nome", "navn", "namn", "nimi", "strasse", "rue", "label", "title", "ref"),
)
#: What the name of any other such column holds: a word for a street, for a name, or for a route.
_HINTS = (
    r"street|stra(?:ss|ß)e|straat|\b(?:road|rue|voie|axe|calle|via|rua|ulica|katu|gata|gade|vej)\b",
    r"name|naam|navn|namn|nimi|nazwa|nazev|libell|bezeichnung|\b(?:nom|nome|nombre)\b",
    r"\b(?:route|corridor|location|scheme|title|titre|titel)\b",
)
_NOT_NAMES = re.compile(r"class|type|typ\b|function|status|statut|file|user|layer|\b(?:id|code)\b")
#: A column of names has letters in at least this share of its filled cells.
_WORDED = 0.5


def name_columns(table: pd.DataFrame) -> list[Any]:
    """The columns that name links: the plain ones, or else the likeliest other; or none."""
    plain = {str(label).strip().casefold(): label for label in reversed(table.columns)}
    if found := [
        plain[name] for name in _PLAIN if name in plain and any(map(_name, table[plain[name]]))
    ]:
        return found
    for hint in _HINTS:
        varied = {}
        for label in table.columns:
            words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_\d]", " ", str(label)).casefold()
            if re.search(hint, words) and not _NOT_NAMES.search(words):
                names = [name for name in _names(table[label]) if name]
                if sum(any(map(str.isalpha, name)) for name in names) > _WORDED * len(names):
                    varied[label] = len(set(names))
        if varied:
            return [max(varied, key=varied.__getitem__)]
    return []


def district_names(areas: pd.DataFrame) -> list[str]:
    """What each district is called: by a column of names, or else by its most varied text."""
    if found := name_columns(areas):
        return link_names(areas, found)
    columns = [_names(areas[label]) for label in fields.attributes(areas).columns if label in areas]
    worded = [names for names in columns if any(map(str.isalpha, "".join(names)))]
    return max(worded, key=lambda names: len(set(names)), default=[""] * len(areas))


def link_names(links: pd.DataFrame, columns: Sequence[Any] | None = None) -> list[str]:
    """Per link, its value in the first of the columns that has one; else empty."""
    names = [""] * len(links)
    for label in name_columns(links) if columns is None else columns:
        held = [name for name in (f"{label}_input", label, str(label)) if name in links]
        for column in held[:1]:
            names = [old or new for old, new in zip(names, _names(links[column]), strict=True)]
    return names


def _names(column: pd.Series) -> list[str]:
    return [_name(value) for value in column]


def _name(value: object) -> str:
    if isinstance(value, str) and value.startswith(('["', "['")):  # a list, as files hold them
        with suppress(ValueError, TypeError, SyntaxError):
            value = ast.literal_eval(value)
    value = fields.plain(value)
    if isinstance(value, list):
        return " / ".join(filter(None, map(_name, value)))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if pd.isna(value) else fields.as_text(value).strip()
