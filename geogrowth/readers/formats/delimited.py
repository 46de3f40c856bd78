"""Delimited text as spreadsheets save it."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from itertools import dropwhile, islice, pairwise

import numpy as np
import pandas as pd

from geogrowth._errors import InputError
from geogrowth.readers.cells.values import read_numbers, words_of
from geogrowth.readers.formats.geometry_columns import holds_wkt
from geogrowth.readers.formats.headers import GLANCE, Record, header_and_body, usual_width

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:[.,]\d+)?(?:[eE][+-]\d+)?")
#: A whole number with commas for its thousands, which a table can hold only between quotes.
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(?:,\d{3})+")
#: If every number with a point is like 850.000, the point may well be for thousands.
_DOTTED_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d\d0")
#: Headings under which 1.10 is a code, or 1,2 a list, and no number.
_CODE_WORDS = re.compile(
    r"(?:proje[ck]t|projet|scheme|id|code|nr|no|ref|tract|zone|requires?|needs|depends|after)$"
)
_DELIMITERS = "\t;|,"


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
        header, *rows = (cells for _, cells in islice(_records(text, found[1]), GLANCE))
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
        rows = [cells for _, cells in islice(_records(text, delimiter), GLANCE)]
        width, count = usual_width(rows)
        first = next((cells for cells in rows if len(cells) >= width and any(cells[1:])), None)
        if first and count > best and not holds_wkt(first):
            best = count
            found = delimiter
    return found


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
