"""Numbers, dates and lists as people write them. Each quantity has one form, used everywhere."""

import datetime as dt
import math
from collections.abc import Sequence
from functools import cache
from typing import Literal

from babel import dates, lists, numbers

from geogrowth.wording.language import N_, language, translated

AREA_DECIMALS = 2
SCORE_DECIMALS = 3
METRES_PER_KM = 1000
SQUARE_METRES_PER_KM2 = 1e6
_MILLION = 1e6
_LEADING_DIGITS = 3
_NEARLY_ALL = 0.99
#: A share that is within this of all is all, but for the errors of arithmetic.
_NOISE = 1e-5
_SPELT = (
    *("0", N_("one"), N_("two"), N_("three"), N_("four"), N_("five")),
    *(N_("six"), N_("seven"), N_("eight"), N_("nine"), N_("ten")),
)


@cache
def _pattern(places: int, padded: bool) -> numbers.NumberPattern:
    return numbers.parse_pattern("#,##0." + "#0"[padded] * places if places else "#,##0")


def decimal(value: float, places: int = 0, padded: bool = True) -> str:
    """With so many decimals or, unless it is ``padded``, with at most so many."""
    without_minus_zero = round(float(value), places) + 0.0
    return _pattern(places, padded).apply(without_minus_zero, language().locale)


def whole(count: float) -> str:
    """People, trips or metres."""
    return decimal(count)


def _leading(value: float, digits: int) -> tuple[float, int]:
    """The value to so many leading digits, and the decimals that those need."""
    value = float(f"{value:.{digits}g}")
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    return value, max(digits - 1 - magnitude, 0)


def rounded(value: float, digits: int = _LEADING_DIGITS) -> str:
    """To so many leading digits, without an exponent."""
    return decimal(*_leading(value, digits), padded=False)


def large(amount: float) -> str:
    """Such as 350,000 or 2.4 million."""
    amount = _leading(amount, _LEADING_DIGITS)[0]
    if abs(amount) < _MILLION:
        return rounded(amount)
    # Other languages would need a word between "millions" and the currency, and so abbreviate.
    form: Literal["long", "short"] = "long" if language().locale.language == "en" else "short"
    return numbers.format_compact_decimal(
        amount, format_type=form, fraction_digits=_LEADING_DIGITS - 1, locale=language().locale
    )


def is_nearly_all(share: float) -> bool:
    """Whether a share falls short of all, and yet would be rounded to 100%."""
    return round(100 * share) == 100 and share < 1 - _NOISE


def to_whole_percent(share: float) -> float:
    """A share as it is written. What falls short of all is never rounded up to it."""
    return _NEARLY_ALL if is_nearly_all(share) else round(100 * share) / 100


def percent(share: float) -> str:
    return numbers.format_percent(to_whole_percent(share), locale=language().locale)


def square_kilometres(square_metres: float) -> str:
    """An area without its unit."""
    return decimal(square_metres / SQUARE_METRES_PER_KM2, AREA_DECIMALS)


def distance(metres: float) -> str:
    """A length with its unit."""
    if round(metres) < METRES_PER_KM:
        return translated(N_("{length} m")).format(length=whole(metres))
    return translated(N_("{length} km")).format(length=rounded(metres / METRES_PER_KM))


def kilometres(km: float) -> str:
    """A length in km, to two digits and with its unit."""
    return distance(_leading(km, 2)[0] * METRES_PER_KM)


def short(amount: float) -> str:
    """For an axis: such as 2,500 or 2.5 million."""
    if abs(amount) < _MILLION:
        return rounded(amount, digits=5)
    return numbers.format_compact_decimal(
        amount, format_type="long", fraction_digits=_LEADING_DIGITS, locale=language().locale
    )


def spelt(count: int) -> str:
    """A small number as a word."""
    return translated(_SPELT[count]) if count < len(_SPELT) else whole(count)


def day(date: dt.date) -> str:
    return dates.format_date(date, "long", locale=language().locale)


def months(first: dt.date, last: dt.date) -> str:
    return dates.format_interval(first, last, "yMMM", locale=language().locale)


def series(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return lists.format_list(items, locale=language().locale)
