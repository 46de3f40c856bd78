"""A result's own words for its title, its money and its people, and numbers as people say them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

_MILLIONS = ((1e9, "billion"), (1e6, "million"))
_SPELT = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_TITLES = {"schedule": "Building programme", "propose": "Proposed network"}


@dataclass(frozen=True)
class Phrases:
    title: str
    currency: str  #: empty if none was given
    people: str  #: what the demand counts, in the plural
    buffer: float
    has_costs: bool

    @classmethod
    def of(cls, command: str, summary: Mapping[str, Any], options: Mapping[str, Any]) -> Self:
        return cls(
            options.get("title") or _TITLES.get(command, "Order of building"),
            options.get("currency") or "",
            options.get("demand_label") or "people",
            summary["buffer_m"],
            "total_cost" in summary,
        )

    @property
    def near(self) -> str:
        return f"within {self.buffer:,.0f} m"

    def money(self, amount: float) -> str:
        """Such as €2.4 million, or 350,000 SEK."""
        text = rounded(amount)
        for size, word in _MILLIONS:
            if abs(amount) >= size:
                text = f"{rounded(amount / size)} {word}"
                break
        if not self.currency:
            return text
        return f"{text} {self.currency}" if self.currency[-1].isalpha() else self.currency + text

    def spending(self, amount: float) -> str:
        """Money or, where there are no costs, length."""
        return self.money(amount) if self.has_costs else kilometres(amount)

    def with_currency(self, heading: str) -> str:
        return f"{heading} ({self.currency})" if self.currency else heading


#: Numbers that differ by less than this share are rounded each on its own.
_NEGLIGIBLE = 0.001


def rounded(value: float, digits: int = 3) -> str:
    """To so many leading digits, without an exponent."""
    value = float(f"{value:.{digits}g}")
    return (
        f"{value:,.0f}"
        if abs(value) >= 10 ** (digits - 1)
        else np.format_float_positional(value, trim="-")
    )


def set_against(one: float, other: float, whole: bool) -> tuple[str, str, str]:
    """The difference and the two numbers, rounded alike so that a reader's subtraction agrees."""
    if not (difference := abs(one - other)) or difference < _NEGLIGIBLE * max(one, other):
        return "0", rounded(one), rounded(other)
    places = 1 - math.floor(math.log10(difference))  # two digits of the difference
    places = min(places, 0) if whole and difference >= 1 else places
    one, other = round(one, places), round(other, places)
    form = f"{{:,.{max(places, 0)}f}}".format
    return form(abs(one - other)), form(one), form(other)


def kilometres(metres: float) -> str:
    return f"{metres:.0f} m" if round(metres) < 1000 else f"{rounded(metres / 1000)} km"


def counted(number: int, thing: str, spelt: bool = False) -> str:
    """Such as "12 projects" or, if small numbers are to be ``spelt``, "one year"."""
    word = _SPELT[number] if spelt and number < len(_SPELT) else f"{number:,}"
    return f"{word} {thing}{'s' * (number != 1)}"
