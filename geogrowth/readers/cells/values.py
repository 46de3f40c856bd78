"""Cell values as people type them: words for yes and no, numbers and dates."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

EMPTY_WORDS = frozenset(["", "-", "–", "—", "n/a", "#n/a", "na", "nan", "none", "null", "<na>"])
#: What a spreadsheet's last row is called if it sums the others.
TOTAL_WORDS = frozenset(
    ["total", "totals", "grand total", "sum", "summe", "gesamt", "insgesamt", "totaal", "totale"]
)
TRUE_WORDS = frozenset(
    ["true", "t", "yes", "y", "1", "x", "ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai"]
)
FALSE_WORDS = EMPTY_WORDS | frozenset(
    ["false", "f", "no", "n", "0", "nein", "nee", "nej", "non", "não", "falsch", "faux"]
)


class Ambiguous(ValueError):
    """A value that can be read in two ways."""


def fold(text: str) -> str:
    """Text for comparing: without case, stray spaces or invisible marks."""
    text = unicodedata.normalize("NFKC", text).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(text.split()).casefold()


#: Accents on Latin and Greek letters. Those of other scripts make another letter, and so does one
#: on a last word of one letter, as in "Line Å".
_ACCENTS = re.compile(r"(?<=[a-zα-ω])(?:(?<=\S\S)[\u0300-\u036f]+|[\u0300-\u036f]++(?!$))")


def name_key(text: str) -> str:
    """A name for comparing: as ``fold`` gives it, and without accents."""
    text = fold(text)
    if text.isascii():
        return text
    return _ACCENTS.sub("", unicodedata.normalize("NFD", text)).replace("’", "'")


class CommaNames:
    """Splits lists with commas, in which a known name may hold commas of its own."""

    def __init__(self, known: Iterable[str], key: Callable[[str], str] = fold) -> None:
        self._key = key
        #: The names as a tree of the words between their commas. ``None`` marks a name's end.
        self._tree: dict[str | None, Any] = {}
        for name in known:
            branch = self._tree
            for word in name.split(",") if "," in name else ():
                branch = branch.setdefault(key(word), {})
            branch[None] = True

    def split(self, text: str) -> list[str]:
        """The items, each as long as a known name allows."""
        words = text.split(",")
        keys = [self._key(word) for word in words]
        items = []
        first = 0
        while first < len(words):
            branch = self._tree
            reach = first
            end = first + 1
            while reach < len(words) and keys[reach] in branch:
                branch = branch[keys[reach]]
                reach += 1
                end = reach if None in branch else end
            items.append(",".join(words[first:end]).strip())
            first = end
        return items


def words_of(label: object) -> list[str]:
    """The words and numbers in a column's name, however they are joined: ``TotPop2011``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(label))
    return re.findall(r"[^\W\d_]+|\d+", fold(spaced))


def text_of(value: Any) -> str:
    """A value as a user would type it: 2020.0 is 2020, a date is ISO, a null is empty."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list | tuple | set | np.ndarray):
        return ";".join(text_of(item) for item in value)
    if pd.isna(value):
        return ""
    if isinstance(value, float | np.floating | Decimal) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, dt.datetime):
        return (value.date() if value.time() == dt.time() else value).isoformat()
    return str(value)


def as_text(values: pd.Series) -> NDArray[Any]:
    """``text_of`` each value."""
    if values.dtype == object or values.dtype.type in (list, dict):  # lists cannot be factorized
        return np.array([text_of(value) for value in values], object)
    code, distinct = pd.factorize(values)
    return np.array([*(text_of(value) for value in distinct), ""], object)[code]


# Numbers

_CURRENCY = re.compile(
    r"(?<![a-z])(?:eur|euros?|usd|gbp|chf|dkk|sek|nok|pln|czk|huf|cad|aud|nzd|brl|jpy|cny|inr"
    r"|kr\.?|zł|kč|(?:us|r|a|c|nz)(?=\$))(?![a-z])|[.,][-–]{1,2}(?! ?\d)"
)


#: Words and letters after an amount that multiply it. A bare "m" could be metres, "B" a code.
_MULTIPLES = {
    1e3: r"k|t(?=€|eur)|tsd\.?|tausend|thousand|mille",
    1e6: r"m|mn|mio\.?|mill?\.?|mln\.?|million(?:s|en)?|millones|miljoen",
    1e9: r"b|bn|mrd\.?|mds?|billion|milliarden?|milliards?",
}
_MULTIPLE = re.compile(
    r"(?<=\d) ?(?:" + "|".join(f"({words})" for words in _MULTIPLES.values()) + r")"
    r"(?=$|[^a-z\d]|eur|sek|nok|dkk|kr|usd|chf)"
)


def _number(decimal: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:[ '{group}]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    whole = rf"(?:\d+|{thousands}|{lakhs})"
    mark = f"[{decimal}]"
    return re.compile(rf"[+-]?(?:{whole}(?:{mark}\d*)?|{mark}\d+)(?:e[+-]?\d+)?")


_WITH_POINT = _number(".", ",")
_WITH_COMMA = _number(",", ".")


def readings(text: str) -> tuple[float | None, float | None]:
    """The number that the text spells with a decimal point, and with a decimal comma."""
    folded = fold(text)
    factor = 1.0
    if multiple := _MULTIPLE.search(folded):
        factor = list(_MULTIPLES)[(multiple.lastindex or 1) - 1]
        folded = folded[: multiple.start()] + " " + folded[multiple.end() :]
    plain = _without_currency(folded)
    if multiple and plain == folded and re.search(r"\d ?[mbB]$", text.strip()):
        return None, None
    point, comma = _plain_readings(plain.replace("−", "-").replace("’", "'").strip())
    return _times(point, factor), _times(comma, factor)


def _without_currency(text: str) -> str:
    return "".join(c for c in _CURRENCY.sub("", text) if unicodedata.category(c) != "Sc")


def _is_plain_money(text: str) -> bool:
    """Whether the text has a currency, and no word that multiplies it."""
    return _without_currency(fold(text)) != fold(text) and not _MULTIPLE.search(fold(text))


def _times(amount: float | None, factor: float) -> float | None:
    return amount if amount is None or factor == 1 else float(Decimal(str(amount)) * int(factor))


def _plain_readings(text: str) -> tuple[float | None, float | None]:
    text = re.sub(r"^([+-]) +", r"\1", text)
    bare = text.replace(" ", "").replace("'", "")
    spaced = bare != text  # thousands are marked already, so a point or comma is the decimal mark
    point = _WITH_POINT.fullmatch(text) and not (spaced and "," in text)
    comma = _WITH_COMMA.fullmatch(text) and not ((spaced or "e" in text) and "." in text)
    return (
        float(bare.replace(",", "")) if point else None,
        float(bare.replace(".", "").replace(",", ".")) if comma else None,
    )


def read_numbers(texts: Iterable[str]) -> tuple[dict[str, float], set[str]]:
    """The texts that are numbers, and those such as 1,200 that the others do not settle."""
    both = {text: readings(text) for text in texts}
    points = any(comma is None and point is not None for point, comma in both.values())
    commas = any(point is None and comma is not None for point, comma in both.values())
    numbers = {}
    ambiguous = set()
    for text, (point, comma) in both.items():
        if point is not None and comma is not None and point != comma:
            if points != commas:
                numbers[text] = point if points else comma
            elif _is_plain_money(text):  # which has no three decimals: $850,000 is in thousands
                numbers[text] = max(point, comma, key=abs)
            else:
                ambiguous.add(text)
        elif point is not None:
            numbers[text] = point
        elif comma is not None:
            numbers[text] = comma
    return numbers, ambiguous


# Dates

_TIME = r"(?:[t ]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:z|[+-]\d\d(?::?\d\d)?)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d{1,2})(?:\2(\d{1,2}))?" + _TIME)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4})" + _TIME)
_WORDED = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%b %Y", "%B %Y", "%m/%Y")


def read_dates(texts: Iterable[str]) -> dict[str, dt.datetime]:
    """The texts that are dates. Raises ``Ambiguous`` if day and month cannot be told apart."""
    dates: dict[str, dt.datetime | None] = {}
    day_first = {}
    month_first = {}
    for text in texts:
        folded = fold(text)
        if found := _YEAR_FIRST.fullmatch(folded):
            year, mark, month, day, *time = found.groups()
            if day or mark != ".":  # 2020.5 is a number
                dates[text] = _date(year, month, day or "1", time)
        elif found := _YEAR_LAST.fullmatch(folded):
            first, mark, second, year, *time = found.groups()
            day_first[text] = _date(year, second, first, time)
            month_first[text] = None if mark == "." else _date(year, first, second, time)
        else:
            dates[text] = _worded_date(folded)
    real = [text for text in day_first if day_first[text] or month_first[text]]
    fitting = [way for way in (day_first, month_first) if all(way[text] for text in real)]
    unsettled = [text for text in real if day_first[text] != month_first[text]]
    if len(fitting) != 1 and unsettled:
        raise Ambiguous(unsettled[0])
    return {text: date for text, date in (dates | fitting[0]).items() if date}


def looks_like_a_day(text: str) -> bool:
    """Whether the text has the form of a day's date, even if no such day exists."""
    found = _YEAR_FIRST.fullmatch(fold(text))
    return bool((found and found[4]) or _YEAR_LAST.fullmatch(fold(text)))


def _date(year: str, month: str, day: str, time: list[str | None]) -> dt.datetime | None:
    hour, minute, second = (int(part or 0) for part in time[:3])
    if time[3]:
        hour = hour % 12 + (12 if time[3] == "pm" else 0)
    try:
        return dt.datetime(int(year), int(month), int(day), hour, minute, second)
    except ValueError:
        return None


def _worded_date(text: str) -> dt.datetime | None:
    if quarter := re.fullmatch(r"(\d{4})[- ]?q([1-4])|q([1-4])[-/ ]?(\d{4})", text):
        month = 3 * int(quarter[2] or quarter[3]) - 2
        return _date(quarter[1] or quarter[4], str(month), "1", [None] * 4)
    if not re.search(r"\D\d{4}$", text):
        return None
    text = " ".join(re.split(r"[-,. ]+", text))
    for form in _WORDED:
        try:
            return dt.datetime.strptime(text, form)
        except ValueError:
            continue
    return None
