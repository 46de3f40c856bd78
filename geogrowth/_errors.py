"""What the package raises and warns."""

import difflib
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from geogrowth.wording.option_names import OptionName

Name = TypeVar("Name", bound=str)
_LONGEST_QUOTE = 120


class InputError(ValueError):
    """The data or an option cannot be used. The message names the cause and the remedy."""


class RowError(InputError):
    """An error in some rows of a table, whose projects a caller may be able to name."""

    def __init__(self, message: str, rows: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.rows = list(rows)


@contextmanager
def naming_rows(names: Sequence[str]) -> Iterator[None]:
    """Add to a ``RowError`` the names of the projects or streets in its rows."""
    try:
        yield
    except RowError as error:
        named = dict.fromkeys(quoted(names[row]) for row in error.rows if names[row])
        raise InputError(
            f"{error} This concerns {listing(named)}." if named else str(error)
        ) from None


class GeogrowthWarning(UserWarning):
    """Something was repaired, assumed or estimated. Also listed in the result's summary."""


class UrgentWarning(GeogrowthWarning):
    """One that the command line shows at once, since it may be a reason to stop waiting."""


class Notes(list[str]):
    """The warnings for a result's summary. Each is also raised the moment it is added."""

    def __init__(self, quiet: bool = False) -> None:
        """``quiet`` notes are only collected."""
        super().__init__()
        self._quiet = quiet

    def add(self, *sentences: str, kind: type[Warning] = GeogrowthWarning) -> None:
        for sentence in sentences:
            if sentence not in self:
                self.append(sentence)
                if not self._quiet:
                    warnings.warn(sentence, kind, stacklevel=_callers_level())


def _callers_level() -> int:
    """The stack level of the nearest caller that is not this package."""
    frame = sys._getframe(1)
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("geogrowth."):
        frame = frame.f_back
        level = level + 1
    return level


def suggest(given: str, known: Iterable[object]) -> str:
    """A sentence that offers the nearest known name and lists the rest."""
    names = [str(name) for name in known]
    folded = {name.strip().casefold(): name for name in names}
    near = difflib.get_close_matches(given.strip().casefold()[:_LONGEST_QUOTE], folded, n=1)
    guess = f"Did you mean {folded[near[0]]!r}? " if near else ""
    return f"{guess}Choose from: {listing(names, 25) or '(none)'}."


def quoted(text: str) -> str:
    """The user's text in quotes, cut short if it is too long for a message."""
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…")


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, comma-separated, and how many more there are."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def agreeing(number: int, one: str, several: str | None = None) -> str:
    """The words for ``one`` thing, or those for ``several``, which by default add an s."""
    return one if number == 1 else several or f"{one}s"


def counted(number: int, one: str, several: str | None = None) -> str:
    """Such as "1 row" or "2,000 rows have"."""
    return f"{number:,} {agreeing(number, one, several)}"


def which_rows(rows: Iterable[object]) -> str:
    """Such as "rows 3, 7, counting from 0"."""
    shown = list(rows)
    return f"{agreeing(len(shown), 'row')} {listing(shown)}, counting from 0"


def choice(option: OptionName | str, given: object, known: Iterable[Name]) -> Name:
    """The known name that ``given`` spells, whatever its case, or an error that lists them."""
    names = {_spelling(name): name for name in known}
    name = _spelling(str(given))
    if name not in names:
        raise InputError(f"Unknown {option} {given!r}. {suggest(name, names.values())}")
    return names[name]


def _spelling(name: str) -> str:
    return name.strip().casefold().replace("_", "-")
