"""How much searching is allowed."""

import time

from geogrowth._progress import Progress


def default_moves(items: int) -> int:
    """About half a minute on two cores for a few hundred links, and less for fewer."""
    return int(min(15_000 * items, 3e8 / min(max(items, 1), 700)))


class Effort:
    """A number of moves, which repeats exactly, or of seconds, which does not."""

    def __init__(
        self, items: int, moves: int | None, seconds: float | None, progress: Progress
    ) -> None:
        """With neither, the default moves for this many items."""
        self.seconds, self._progress = seconds, progress
        #: With ``seconds``, a guess.
        self.moves = round(default_moves(items) * (seconds or 25) / 25) if moves is None else moves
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
