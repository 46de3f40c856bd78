"""The phases of a revision: their money and dates, and where the adopted ones lie among them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geogrowth._errors import InputError, Notes, counted, listing
from geogrowth._validation import whole_number
from geogrowth.api.adopted import Adopted
from geogrowth.network.model import Days, Floats, Ints
from geogrowth.readers.cells.budgets import Budget, read_budget
from geogrowth.results.phases import DATES, Phasing, phase_days
from geogrowth.scheduling.constraints import MOST_PHASES
from geogrowth.scheduling.row_rules import Calendar
from geogrowth.scheduling.tasks import schedule_phasing
from geogrowth.wording.option_names import opt


class Years(NamedTuple):
    phasing: Phasing
    calendar: Calendar
    #: Per funded phase of the adopted programme, the one in which it now ends; from 0, or past.
    now_phase: Ints
    old_budgets: Floats
    old_days: Days | None

    @property
    def shift(self) -> int:
        """By how many phases the start has moved on."""
        return -int(self.now_phase[0])

    def budgets_before(self, phases: int) -> Floats:
        """Per phase, the money that the adopted programme had for it."""
        is_within = (self.now_phase >= 0) & (self.now_phase < phases)
        return np.bincount(self.now_phase[is_within], self.old_budgets[is_within], phases).astype(
            float
        )

    def when(self, phase: int) -> str | int:
        """A phase from 0 as people know it: by its year, or else by its number."""
        days = self.calendar.days
        if phase < 0 and self.old_days is not None:
            return str(_year(self.old_days[np.argmax(self.now_phase == phase), 1]))
        if days is None or self.phasing.years < 1:
            return int(phase) + 1
        return str(_year(days[phase, 0]))


def revised_years(adopted: Adopted, given: Mapping[str, Any], notes: Notes) -> Years:
    """What is ``given`` replaces the old. A year keeps its budget if the start moves."""
    settings = adopted.settings
    old_budgets, old_days = _adopted_phases(adopted)
    start = given["start_year"] or settings["start_year"]
    dating = {"start_year": start, "years_per_phase": settings["years_per_phase"]}
    phasing = Phasing.from_options(dating | {"phases": None, "budget": None}, notes)
    days = phase_days(phasing, MOST_PHASES)
    shift = 0
    if old_days is not None:
        days, shift = _days_from(old_days, given["start_year"], phasing.years)
        phasing = replace(phasing, start_year=_year(days[0, 0]))
    now_phase = np.arange(len(old_budgets)) - shift
    budget = _budget(adopted, given, old_budgets, shift, notes)
    carry_over = (
        bool(settings.get("carry_over")) if given["carry_over"] is None else given["carry_over"]
    )
    passed = adopted.revision.get("phases_passed", 0) + shift
    phasing = replace(phasing, budget=budget, carry_over=carry_over)
    return Years(phasing, Calendar(days, passed), now_phase, old_budgets, old_days)


def _adopted_phases(adopted: Adopted) -> tuple[Floats, Days | None]:
    """Early releases left out the phases that built nothing, which the settings then fill in."""
    result = adopted.result
    count = result.summary["funded_phases"]
    phases = result.phases.set_index("phase").reindex(range(1, count + 1))
    budgets = phases["budget"].to_numpy(float, na_value=np.nan)
    listed = read_budget(adopted.settings["budget"], Notes(quiet=True))
    budgets = np.where(np.isnan(budgets), np.resize(listed or 0.0, count), budgets)
    budgets[0] -= adopted.revision.get("carried_in", 0.0)
    if DATES[0] not in phases:
        return budgets, None
    days = phases[DATES].to_numpy("datetime64[ms]")
    if np.isnat(days).any():
        years = adopted.settings["years_per_phase"] or 1.0
        start = adopted.settings["start_year"] or _year(days[~np.isnat(days)].min())
        return budgets, phase_days(Phasing(start_year=start, years=years), count)
    return budgets, days


def _year(day: Any) -> int:
    return pd.Timestamp(day).year


def _days_from(old: Days, start_year: int | None, years: float) -> tuple[Days, int]:
    """The adopted phases from a start year on, with more after them; and how many have passed."""

    def regular(year: int) -> Days:
        days = phase_days(Phasing(start_year=year, years=years), MOST_PHASES)
        assert days is not None
        return days

    days = regular(_year(old[0, 0]))
    if not np.array_equal(days[: len(old)], old):  # they were dated by a baseline
        days = np.r_[old, regular(_year(old[-1, 1]) + 1)]
    first = days[0, 0] if start_year is None else np.datetime64(f"{start_year}-01-01")
    before = days[:0]
    if first < days[0, 0]:
        before = regular(_year(first))
        before = before[before[:, 0] < days[0, 0]]
    days = np.r_[before, days]
    passed = int((days[:, 1] < first).sum())
    if passed == len(days) or days[passed, 0] < first or (days[1:, 0] <= days[:-1, 1]).any():
        raise InputError(
            f"{opt.start_year(start_year)} does not fit the phases, which begin in "
            f"{listing(dict.fromkeys(map(_year, days[len(before) :, 0])), 6)}. Give a year in "
            "which a phase begins."
        )
    return days[passed:][:MOST_PHASES], passed - len(before)


def _budget(
    adopted: Adopted, given: Mapping[str, Any], old: Floats, shift: int, notes: Notes
) -> Budget:
    settings = adopted.settings
    old_amount = read_budget(settings["budget"], Notes(quiet=True))
    is_open = isinstance(old_amount, float) and settings["phases"] is None
    count = given["phases"]
    if count is not None:
        count = whole_number("phases", count, least=1, most=MOST_PHASES)
    amount = read_budget(given["budget"], notes) or (old_amount if is_open else None)
    if isinstance(amount, float) and count is None:
        return amount if is_open else (amount,) * len(old)
    if amount is not None:
        undated = {"start_year": None, "years_per_phase": None}
        phasing = schedule_phasing(undated | {"phases": count, "budget": amount}, notes)
        return phasing.budget or amount
    position = np.arange(count or len(old)) + shift
    if len(set(old)) > 1 and (beyond := int(((position < 0) | (position >= len(old))).sum())):
        notes.add(
            f"Each year keeps its budget, and {counted(beyond, 'new phase')} will get that of the "
            f"nearest. Give {opt.budget} to change that."
        )
    return tuple(old[position.clip(0, len(old) - 1)].tolist())
