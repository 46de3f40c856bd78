"""How much searching is allowed."""

import time

from geogrowth._progress import Progress


def default_moves(items: int) -> int:
    """About half a minute on two cores for a few hundred links, and less for fewer."""
    return int(min(15_000 * items, 3e8 / min(max(items, 1), 700)))


class Effort:
    """A number of moves, which repeats exactly, or of seconds, which does not."""

    def __init__(self, moves: int, seconds: float | None, progress: Progress) -> None:
        self.moves, self.seconds, self._progress = moves, seconds, progress
        self._began, self._made = time.monotonic(), 0

    @property
    def used(self) -> float:
        """The share that is gone."""
        if self.seconds is not None:
            return (time.monotonic() - self._began) / self.seconds
        return self._made / self.moves if self.moves else 1.0

    def spend(self, moves: int) -> None:
        self._made += moves
        self._progress("Optimizing", min(int(1000 * self.used), 1000), 1000)

    def point(self, share: float, until: float) -> float:
        """The value of ``used`` at a share of the way from now to ``until``."""
        used = self.used
        return used + share * (until - used)
