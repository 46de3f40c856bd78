"""The one way in which kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from geogrowth._progress import Progress

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    # Enough to vectorise sums. Infinity must keep its meaning: it is the distance without a path.
    "fastmath": {"reassoc", "contract", "nsz"},
    "no_cfunc_wrapper": True,
}


def kernel(function: F) -> F:
    """Compile on first use, and keep the result on disk if any cache folder is writable."""
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))  # type: ignore[call-overload]
    except RuntimeError:
        return cast(F, numba.njit(**_OPTIONS)(function))  # type: ignore[call-overload]


class _Announcer(event.Listener):
    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.said = False

    def on_start(self, event: Any) -> None:
        if not self.said:
            self.said = True
            self.progress("Compiling for this machine. Later runs skip this.", 0, 0)

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def announce_compiling(progress: Progress) -> Iterator[None]:
    """Say once that compiling has begun, if it does."""
    with event.install_listener("numba:compile", _Announcer(progress)):
        yield
