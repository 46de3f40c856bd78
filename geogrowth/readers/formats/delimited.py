"""Delimited text as spreadsheets save it, and the geometry held in a table's columns."""

import codecs
import csv
import io
import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import dropwhile, islice, pairwise
from pathlib import Path
from statistics import median_high

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from geogrowth._errors import InputError, listing
from geogrowth.network.model import Geometries
from geogrowth.readers.cells.values import (
    EMPTY_WORDS,
    TOTAL_WORDS,
    as_text,
    fold,
    read_numbers,
    words_of,
)
from geogrowth.readers.crs import parse_crs

_WKT = re.compile(
    r"\s*(?:SRID=(\d+);)?\s*((?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON|CURVE)|GEOMETRYCOLLECTION"
    r"|CIRCULARSTRING|COMPOUNDCURVE)\s*(?:ZM?|M)?\s*(?:\(|EMPTY).*)",
    re.IGNORECASE | re.DOTALL,
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_GEOMETRY_NAMES = ("geometry", "wkt", "geom", "the_geom", "shape")
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:[.,]\d+)?(?:[eE][+-]\d+)?")
#: A whole number with commas for its thousands, which a table can hold only between quotes.
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(?:,\d{3})+")
#: If every number with a point is like 850.000, the point may well be for thousands.
_DOTTED_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d\d0")
#: Headings under which 1.10 is a code, or 1,2 a list, and no number.
_CODE_WORDS = re.compile(
    r"(?:proje[ck]t|projet|scheme|id|code|nr|no|ref|tract|zone|requires?|needs|depends|after)$"
)
#: A number, a date or a time.
_FIGURE = re.compile(r"-?\d[\d.,:/ T-]*")
#: A line of a title may hold a number in so many cells, as "Total budget, 1500000" does.
_TITLE_CELLS = 2
_DELIMITERS = "\t;|,"
#: The rows that are looked at to learn a table's layout.
_GLANCE = 200

#: Names for a pair of coordinates, and whether those names mean longitude and latitude.
AXES = (
    ("lon", "lat", True),
    ("lng", "lat", True),
    ("long", "lat", True),
    ("longitude", "latitude", True),
    ("x", "y", False),
    ("easting", "northing", False),
)


#: A row that holds anything, with its line number.
Record = tuple[int, list[str]]


def decode(raw: bytes, name: str) -> tuple[str, list[str]]:
    """A file's text, by its byte-order mark or else by trial, and a note if that was a guess."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif raw[:200].count(0) > len(raw[:200]) / 4:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        return raw.decode(encoding).lstrip("\ufeff"), []
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{name} is not readable text. Save it again as UTF-8.") from None
    text = raw.decode("utf-8-sig", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(text))
    if len(re.findall(r"[^\0-\x7f]", text)) > 2 * stray:
        note = f"{name} is UTF-8 but for {stray} broken characters, which were replaced."
        return raw.decode("utf-8-sig", "replace"), [note]
    note = (
        f"{name} is not UTF-8 and was read as Windows-1252 (Western European). "
        "If its text looks wrong, save it as UTF-8."
    )
    return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), [note]


def read_table(raw: bytes, name: str) -> tuple[pd.DataFrame, list[str]]:
    """The table in a CSV file, whatever its encoding, delimiter and title rows."""
    text, notes = _text_of_table(raw, name)
    limit = csv.field_size_limit(2**31 - 1)  # one cell can hold a long line
    try:
        text = _with_corner(text)
        delimiter = _delimiter(text)
        records = _all_records(text, delimiter, name)
    except csv.Error as error:
        raise InputError(f"{name} is not a readable table ({error}). Save it as CSV.") from None
    finally:
        csv.field_size_limit(limit)
    (_, header), body, said = header_and_body(records, name)
    for line, cells in body:
        if any(cells[len(header) :]):
            raise InputError(
                f"{name}: line {line} has {len(cells)} cells but the header has {len(header)}. "
                f"Put quotes around values that hold {delimiter!r}."
            )
    return table_of(header, body, with_point=delimiter == ","), notes + said


def header_and_body(records: list[Record], name: str) -> tuple[Record, list[Record], list[str]]:
    """The header and the rows beneath it; and a note on any title above it."""
    start = _header_position(records[:_GLANCE])
    if len(records) < start + 2:
        raise InputError(f"{name} has no rows under a header. Give a table with both.")
    line, header = records[start]
    # A matrix has codes for headings, and a blank corner.
    if any(map(_WKT.match, header)) or (header[0] and all(map(_is_data, filter(None, header)))):
        raise InputError(f"{name} has no header. Add a first row that names the columns.")
    notes = [f"{name}: the header is on line {line}; what is above is left out."] if start else []
    return records[start], records[start + 1 :], notes


def table_of(header: list[str], body: list[Record], with_point: bool) -> pd.DataFrame:
    """The rows as typed columns. ``with_point`` is as for ``_typed``."""
    width = len(header)
    table = pd.DataFrame([(cells + [""] * width)[:width] for _, cells in body], dtype=object)
    return pd.DataFrame(
        {
            label: _typed(table[position], label, with_point)
            for position, label in enumerate(labels_of(header))
            if header[position] or (table[position] != "").any()
        }
    )


def labels_of(header: list[str]) -> list[str]:
    """A label of its own for each column, even one whose heading is blank or comes twice."""
    labels: dict[str, None] = {}
    for number, heading in enumerate(header, 1):
        label = heading or f"column_{number}"
        while label in labels:
            label = f"{label}_{number}"
        labels[label] = None
    return list(labels)


def numbered_rows(raw: bytes, name: str) -> tuple[list[Record], list[str]]:
    """The rows of a CSV file that hold anything, as text with their line numbers; and notes."""
    text, notes = _text_of_table(raw, name)
    try:
        return _all_records(text, _delimiter(text), name), notes
    except csv.Error as error:
        raise InputError(f"{name} is not a readable table ({error}). Save it as CSV.") from None


def _text_of_table(raw: bytes, name: str) -> tuple[str, list[str]]:
    """Without the line in which Excel is told the delimiter."""
    text, notes = decode(raw, name)
    return re.sub(r'\A"?sep=."?[,;\t]*\r?\n', "\n", text.rstrip("\x1a"), flags=re.IGNORECASE), notes


def _with_corner(text: str) -> str:
    """R writes no heading at all over the quoted names of the rows. This adds a blank one."""
    if found := re.match(r'"[^"\n]*"([,;\t])[^\n]*\n"', text):
        header, *rows = (cells for _, cells in islice(_records(text, found[1]), _GLANCE))
        if {len(cells) for cells in rows} == {len(header) + 1} and any(row[-1] for row in rows):
            return f'""{found[1]}{text}'
    return text


def _records(text: str, delimiter: str) -> Iterable[Record]:
    """The rows that hold anything, each with its line number."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    for record in reader:
        cells = [cell.strip() for cell in record]
        if any(cells):
            yield reader.line_num, cells


def _all_records(text: str, delimiter: str, name: str) -> list[Record]:
    """Refuses a quote that is never closed, which would make one cell of all the rows after it."""
    records = list(_records(text, delimiter))
    if '"' not in text:
        return records
    lines = io.StringIO(text, newline="").readlines()
    for before, last in pairwise([0, *(number for number, _ in records)]):
        own = list(dropwhile(str.isspace, lines[before:last]))
        if len(own) > 1 and not _is_well_quoted(own, delimiter):
            raise InputError(
                f"{name}: a quote in line {last - len(own) + 1} is not closed, so the lines after "
                "it would be lost. Close it, or remove it."
            )
    return records


def _is_well_quoted(lines: list[str], delimiter: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _delimiter(text: str) -> str:
    """The one that gives the most rows of one width."""
    top = text.lstrip().partition("\n")[0]
    found = next((each for each in _DELIMITERS if each in top), "\x1f")  # or it has one column
    best = 0
    for delimiter in _DELIMITERS:
        rows = [cells for _, cells in islice(_records(text, delimiter), _GLANCE)]
        width, count = _usual_width(rows)
        first = next((cells for cells in rows if len(cells) >= width and any(cells[1:])), None)
        if first and count > best and not _holds_wkt(first):
            best = count
            found = delimiter
    return found


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """The commonest number of cells above one, and how many rows have it."""
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return max(widths.items(), key=lambda item: (item[1], item[0]), default=(0, 0))


def _header_position(records: list[Record]) -> int:
    """The first of the fullest rows above the data, unless a title or a remark makes it so."""
    rows = [cells for _, cells in records]
    width, _ = _usual_width(rows)
    # A heading may be missing over the first column, which numbers or names the rows.
    filled = [1 + sum(map(bool, cells[1:])) for cells in rows]
    full = [at for at, cells in enumerate(rows) if len(cells) >= width and filled[at] > 1]
    if not full or _holds_wkt(rows[full[0]]):
        return 0
    usual = median_high(filled[at] for at in full)
    fewest = min(usual, _TITLE_CELLS + 1)
    data = [at for at in full if filled[at] >= fewest and any(map(_is_data, rows[at]))]
    above = [at for at in full if at < min(data, default=len(rows)) and not _holds_wkt(rows[at])]
    fullest = max(above or full[:1], key=filled.__getitem__)
    words = [at for at in above if filled[at] >= usual and not _has_figures(rows[at])]
    if data:  # a blank line sets a title apart from the table
        table = next(
            (at for at in range(data[0] - 1, fullest, -1) if _begins(records, at)), data[0]
        )
        likelier = [at for at in words if at >= table]
    else:  # among small numbers, a remark makes its row the fullest
        likelier = [at for at in words if at < fullest and _has_figures(rows[fullest])]
    return max(likelier or [fullest], key=filled.__getitem__)


def _has_figures(cells: list[str]) -> bool:
    return any(map(_FIGURE.fullmatch, cells))


def _begins(records: list[Record], at: int) -> bool:
    """Whether a row has a blank line above it, and none beneath."""
    lines = [number for number, _ in records[at - 1 : at + 2]]
    return (
        lines[1] - lines[0] > 1 + "".join(records[at][1]).count("\n") and lines[2] == lines[1] + 1
    )


def _holds_wkt(cells: list[str]) -> bool:
    return any("(" in cell and _WKT.match(cell) for cell in cells)


def _is_data(cell: str) -> bool:
    return bool(_WKT.match(cell) or re.fullmatch(r"-?\d+[.,]\d+|\d{5,}", cell))


def _typed(cells: pd.Series, heading: str, with_point: bool) -> pd.Series:
    """Numbers where every cell is plainly one. Codes such as 007 and 1.10 stay text.

    A table with commas between its cells is taken to be written ``with_point`` for decimals.
    """
    texts = set(cells) - {""}
    if with_point and all(_GROUPED.fullmatch(text) for text in texts if "," in text):
        plain = {text: text.replace(",", "") for text in texts}
        if all(map(_PLAIN_NUMBER.fullmatch, plain.values())) and not _names_codes(heading):
            cells = cells.map(plain | {"": ""})
            texts = set(plain.values())
    if texts and all(_PLAIN_NUMBER.fullmatch(text) for text in texts):
        if not any(re.search("[.,eE]", text) for text in texts):
            whole = pd.Series([int(text) if text else None for text in cells], dtype="Int64")
            return whole if whole.hasnans else whole.astype(np.int64)
        in_thousands = all(_DOTTED_THOUSANDS.fullmatch(text) for text in texts if "." in text)
        if with_point and not (in_thousands or any("," in text for text in texts)):
            amounts = {text: float(text) for text in texts}
        else:
            amounts, _ = read_numbers(texts)
        if len(amounts) == len(texts) and not _are_codes(amounts, heading):
            return cells.map(amounts).astype(float)
    return pd.Series([text or None for text in cells])


def _names_codes(heading: str) -> bool:
    """Whether a heading ends in a word for a code: "Project no" does, "Project cost" does not."""
    return any(map(_CODE_WORDS.match, words_of(heading)[-1:]))


def _are_codes(amounts: dict[str, float], heading: str) -> bool:
    """Whether reading these texts as numbers would lose what tells them apart."""
    if _names_codes(heading):
        return not all(re.fullmatch(r"\d+(?:\.0)?", text) for text in amounts)
    dotted = [amount for text, amount in amounts.items() if re.fullmatch(r"\d+\.\d\d?", text)]
    return len(set(dotted)) < len(dotted)


def plain_names(table: pd.DataFrame) -> dict[str, Hashable]:
    """Column labels by their letters and digits alone, so that ``From X`` is ``fromx``."""
    return {re.sub(r"[\W_]", "", fold(str(label))): label for label in reversed(table.columns)}


def points(table: pd.DataFrame, x: Hashable, y: Hashable, name: str) -> Geometries:
    """Two columns as points, with None for a row that is blank or holds a total.

    A lone comma is a decimal mark, since coordinates have no other.
    """
    axes = []
    for label in (x, y):
        cells = table[label]
        if not pd.api.types.is_numeric_dtype(cells):
            texts = pd.Series(as_text(cells)).map(fold)
            cells = pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
            if (odd := cells.isna()).any():
                cells = cells.where(~odd, texts.map(read_numbers(texts[odd].unique())[0]))
        axes.append(cells.to_numpy(float, na_value=np.nan))
        blank = np.flatnonzero(~np.isfinite(axes[-1]))
        # What has digits was meant for a coordinate, and must not vanish as a blank does.
        garbled = blank[[bool(re.match(r"[^#]*\d", t)) for t in as_text(table[label].iloc[blank])]]
        if len(bad := blank if len(blank) == len(table) else garbled):
            raise InputError(
                f"{name}: column {label!r} has no coordinate in row {listing(bad)}, counting "
                "from 0. Write plain numbers, such as 24.9384, or remove those rows."
            )
    xy = np.column_stack(axes)
    found = shapely.points(np.nan_to_num(xy))
    found[~np.isfinite(xy).all(axis=1)] = None
    if any(isinstance(c, str) and fold(c) in TOTAL_WORDS for c in table.iloc[-1:].to_numpy().flat):
        found[-1] = None
    return found


def with_wkt(table: pd.DataFrame, name: str) -> gpd.GeoDataFrame | None:
    """The table with its column of WKT, or of shapely objects, as the geometry, if it has one."""
    found = []
    for label in table.columns:
        cells = table[label].dropna().iloc[:20]
        if any(isinstance(c, shapely.Geometry) or _WKT.match(str(c)) for c in cells):
            found.append(label)
    if not found:
        return None
    if len(found) > 1:
        named = [label for label in found if fold(str(label)) in _GEOMETRY_NAMES]
        if len(named) != 1:
            raise InputError(
                f"{name} has geometry in several columns: {listing(found)}. "
                "Name the one to use 'geometry'."
            )
        found = named
    cells = table[found[0]]
    if any(isinstance(cell, shapely.Geometry) for cell in cells):
        return gpd.GeoDataFrame(table, geometry=found[0])
    texts = as_text(cells)
    matches = [_WKT.match(text) for text in texts]
    geometry = _shapes([match[2] if match else None for match in matches])
    unread = np.flatnonzero(shapely.is_missing(geometry))
    if bad := [row for row in unread if fold(texts[row]) not in EMPTY_WORDS | TOTAL_WORDS]:
        raise InputError(
            f"{name}: column {found[0]!r} is not readable WKT in row {listing(bad)}, counting "
            f"from 0: {texts[bad[0]][:60]!r}. Mend or remove those rows, or use a GeoPackage: "
            "spreadsheets cut long cells short."
        )
    codes = {match[1] for match in matches if match and match[1]} - {"0"}
    if len(codes) > 1:
        raise InputError(f"{name} mixes the SRIDs {listing(sorted(codes))}. Export it in one CRS.")
    rest = table.drop(columns=found[0]).rename(columns={"geometry": "geometry_input"})
    return gpd.GeoDataFrame(rest, geometry=geometry, crs=parse_crs(int(*codes)) if codes else None)


def _shapes(texts: list[str | None]) -> Geometries:
    """Geometries from WKT, or None where it cannot be read. Curves become short segments."""
    curved = [i for i, wkt in enumerate(texts) if wkt and re.search("CURVE|CIRCULAR", wkt.upper())]
    straight = np.array(texts, object)
    straight[curved] = None
    with np.errstate(invalid="ignore"):
        geometry = shapely.from_wkt(straight, on_invalid="ignore")
    for i in np.flatnonzero(shapely.is_missing(geometry)):
        if lone := re.fullmatch(r"LINESTRING\s*\(([^,()]+)\)", texts[i] or "", re.IGNORECASE):
            geometry[i] = shapely.from_wkt(f"LINESTRING ({lone[1]}, {lone[1]})", "ignore")
    if curved:  # GDAL reads curves; shapely does not
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            path = Path(folder, "curves.csv")
            pd.DataFrame({"WKT": [texts[i] for i in curved]}).to_csv(path)
            geometry[curved] = pyogrio.read_dataframe(path, on_invalid="ignore").geometry.array
    return geometry
