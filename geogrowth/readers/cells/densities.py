"""Values that are no plain count of people: densities, and what stands for "no data"."""

import re

import numpy as np

from geogrowth.network.model import Floats, Mask
from geogrowth.readers.cells.values import fold, words_of
from geogrowth.wording.option_names import OptionName

#: The square metres in each unit of area, and how a name or a unit spells "per" that.
_AREAS = (
    ("km²", 1e6, r"km(?:\^?-?| -)2(?!\d)|(?:sq|square) ?(?:km|kilomet)|qkm"),
    (
        "hectare",
        1e4,
        r"(?:per|pro|par|/) ?(?:ha\b|he[ck]tar)|\bha ?-1(?!\d)|(?:pop|ew|hab|inw|dens\w*) ha\b",
    ),
    ("square mile", 2_589_988.11, r"\b(?:per|pop)? ?(?:sq|square) ?mi|\bmi\^?2(?!\d)"),
    ("acre", 4046.856, r"(?:per|/) ?acre"),
    ("m²", 1.0, r"(?:per|pro|par|/) ?(?:m\^?2(?!\d)|sq ?m\b|square met)|\bm-2(?!\d)"),
)
_DENSITY = re.compile(r"dens|dichte|dichtheid|_per$")
_SHARE = re.compile(r"^(?:pct|share)$|percent|prozent|pourcent|porcent|anteil")
#: "1 km² grid" and "per 1km2 cell" tell a cell's size, and no density.
_CELL_SIZE = re.compile(r"\d ?km ?\^?2|per (?:grid )?(?:cell|pixel)")
#: What statistical offices write for a count that is missing or withheld.
_NEGATIVE_FILL = re.compile(r"-(\d)\1*|-32768|-200|-9+[78]")
_POSITIVE_FILLS = (
    9999,
    99_999,
    999_999,
    9_999_999,
    99_999_999,
    65_535,
    32_767,
    2**31 - 1,
    2**32 - 1,
)
#: Such a number is a fill only if it is this many times every other; and beyond this, any is.
_STANDS_OUT = 10
_ABSURD = 1e15
_THOUSAND = 1000


def area_unit(label: str) -> tuple[str, float] | None:
    """The unit of area that a density's name or unit gives, and its square metres."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", label)).replace("−", "-")
    if _CELL_SIZE.search(text):
        return None
    return next(((unit, size) for unit, size, words in _AREAS if re.search(words, text)), None)


def speaks_of_density(label: str) -> bool:
    return bool(_DENSITY.search(fold(label)))


def speaks_of_a_share(label: str) -> bool:
    return "%" in label or any(map(_SHARE.search, words_of(label)))


def dotted_thousands(counts: Floats, option: OptionName, label: object) -> list[str]:
    """A warning if counts such as 12.345 stand beside far larger whole ones, such as 800."""
    counts = counts[counts > 0]
    is_whole = counts % 1 == 0
    whole, broken = counts[is_whole], counts[~is_whole]
    if not (whole.size and broken.size) or whole.max() >= _THOUSAND or broken.min() < 1:
        return []
    has_three_decimals = (broken.round(3) == broken).all() and (broken.round(2) != broken).any()
    if not has_three_decimals or np.median(whole) < _STANDS_OUT * np.median(broken):
        return []
    return [
        f"{option}: values such as {broken[0]:.3f} in {label!r} are read with decimals. If their "
        "dots mark thousands, take those out."
    ]


def fill_values(counts: Floats) -> Mask:
    """Which counts stand for "no data": -1, -9999 and their like, or an outlying 99999."""
    negative = np.unique(counts[counts < 0]).tolist()
    codes = [x for x in negative if x < -_ABSURD or _NEGATIVE_FILL.fullmatch(f"{x:.15g}")]
    fills = np.isin(counts, codes) | (counts > _ABSURD)
    suspect = np.isin(counts, _POSITIVE_FILLS)
    largest = np.max(counts, where=~(suspect | fills | np.isnan(counts)), initial=0)
    return fills | (suspect & (largest > 0) & (counts > _STANDS_OUT * largest))
