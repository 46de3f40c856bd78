"""What the package raises and warns."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The data or an option cannot be used. The message names the cause and the remedy."""


class GeogrowthWarning(UserWarning):
    """Something was repaired, assumed or estimated. Also listed in the result's summary."""


def suggest(given: str, known: Iterable[object]) -> str:
    """A sentence that offers the nearest known name and lists the rest."""
    names = [str(name) for name in known]
    folded = {name.strip().casefold(): name for name in names}
    near = difflib.get_close_matches(given.strip().casefold(), folded, n=1)
    guess = f"Did you mean {folded[near[0]]!r}? " if near else ""
    return f"{guess}Choose from: {listing(names, 25) or '(none)'}."


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, comma-separated, and how many more there are."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def choice(option: str, given: object, known: Iterable[str]) -> str:
    """The known name that ``given`` spells, whatever its case, or an error that lists them."""
    names = list(known)
    name = str(given).strip().casefold().replace("_", "-")
    if name not in names:
        raise InputError(f"Unknown {option} {given!r}. {suggest(name, names)}")
    return name
