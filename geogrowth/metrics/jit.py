"""The one way in which kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from geogrowth._progress import Progress

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Enough to vectorise sums. Infinity must keep its meaning: it is the distance without a path.
    "fastmath": {"reassoc", "contract", "nsz"},
    "no_cfunc_wrapper": True,
}


def _compiled(function: F, **options: Any) -> F:
    """Compiled on first use, and kept on disk if any cache folder is writable."""
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS, **options)(function))
    except RuntimeError:
        return cast(F, numba.njit(**_OPTIONS, **options)(function))


def kernel(function: F) -> F:
    """A function that makes no arrays. Not counting references halves the time to compile it."""
    return _compiled(function, _nrt=False)


def allocating(function: F) -> F:
    """A kernel that makes arrays of its own."""
    return _compiled(function)


def inner(function: F) -> F:
    """A function that makes no arrays and that only kernels call."""
    return register_jitable(_nrt=False, **_OPTIONS)(function)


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


@contextmanager
def interruptible() -> Iterator[None]:
    """Undo the SystemError in which numba wraps a Ctrl-C that arrives as a kernel returns."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise
