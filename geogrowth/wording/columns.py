"""What a column is: its label, unit and format, and the tables that show it."""

from dataclasses import dataclass
from enum import Enum, IntEnum
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from geogrowth.wording import numbers
from geogrowth.wording.language import N_, translated
from geogrowth.wording.messages import FORMS, say, say_n
from geogrowth.wording.phrases import Phrases, with_unit

#: The decimals of a number; or a share, a year, text, or text that may be one of the ``TERMS``.
Form = int | Literal["%", "year", "text", "term"]
_KM_DECIMALS = 2


class Detail(IntEnum):
    """How much room a document has. It shows the columns that need no more than that."""

    BRIEF = 1  #: the terminal, the plugin's log and the PDF
    PAGE = 2  #: the report
    FULL = 3  #: the workbook
    NEVER = 4


class Unit(Enum):
    """What a column is shown in, and how many of its stored units make one of those."""

    NONE = "", 1.0
    KM = N_("km"), numbers.METRES_PER_KM
    KM2 = N_("km²"), numbers.SQUARE_METRES_PER_KM2
    PERCENT = "%", 0.01
    MONEY = "money", 1.0
    SPENDING = "money or, without costs, km", 1.0


@dataclass(frozen=True)
class Column:
    key: str
    label: str  #: a message, which may name the result's ``people`` or ``People``
    form: Form = 0
    unit: Unit = Unit.NONE
    #: The room that the table of phases, of projects and of districts needs to show it.
    phases: Detail = Detail.NEVER
    projects: Detail = Detail.NEVER
    districts: Detail = Detail.NEVER
    #: Columns that say more, and take its place in all but the fullest tables.
    unless: tuple[str, ...] = ()
    essential: bool = False  #: it is kept on the narrowest screen
    #: It is a state of the network, after each "link", or only at the end of each "phase".
    state: Literal["link", "phase"] | None = None
    #: For a state, the column that holds what a link or a project adds to it.
    gain: str | None = None

    def shown(self, words: Phrases) -> "ShownColumn":
        """The column in a result's own words and units."""
        unit = self.unit
        form = self.form
        if unit is Unit.SPENDING and not words.has_costs:
            unit = Unit.KM
            form = _KM_DECIMALS
        name, scale = unit.value
        if unit in (Unit.MONEY, Unit.SPENDING):
            name = words.currency
        elif name:
            name = translated(name)
        heading = with_unit(words.say(self.label), name)
        return ShownColumn(self.key, heading, form, scale, self.essential)


class ShownColumn(NamedTuple):
    key: str
    heading: str
    form: Form = 0
    scale: float = 1.0  #: what a value is divided by
    essential: bool = False

    @property
    def is_text(self) -> bool:
        return self.form in ("text", "term")

    @property
    def step(self) -> float:
        """What a number's last digit stands for."""
        return 0.01 if self.form == "%" else self.scale / 10.0 ** int(self.form)

    def text(self, value: Any) -> str:
        if value is None or pd.isna(value):
            return "–"
        if isinstance(value, bool | np.bool_):
            return say("yes") if value else say("no")
        match self.form:
            case int(places):
                return numbers.decimal(value / self.scale, places)
            case "%":
                return numbers.percent(value)
            case "year":
                return str(int(value))
            case "term":
                return FORMS["term"](value)
        return str(value)

    def figure(self, value: float) -> float:
        """A value as it is written, for comparing it with another as a reader would."""
        if self.form == "%":
            return numbers.to_whole_percent(value)
        return round(value / self.scale, int(self.form)) * self.scale

    def difference(self, value: float, other: float) -> str:
        """How much more a value is than another, as both are written."""
        more = self.figure(value) - self.figure(other)
        if self.form == "%":
            points = round(100 * more)
            return say_n(
                "{points:whole} point", "{points:whole} points", abs(points), points=points
            )
        return self.text(more)
