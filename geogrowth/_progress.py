"""How long jobs say where they are."""

from collections.abc import Callable
from typing import TypeAlias

#: Called with a stage's name, the work done and the work in all. A total of 0 marks a sentence
#: that the user should see at once, rather than a stage.
Progress: TypeAlias = Callable[[str, int, int], None]


def silent(stage: str, done: int, total: int) -> None:
    """Report nothing."""
