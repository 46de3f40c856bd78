"""Seeing many runs through, wherever they are made."""

import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from geogrowth._errors import InputError
from geogrowth._progress import Progress
from geogrowth._validation import one_of, whole
from geogrowth.api.parallel.backlog import Backlog, Series
from geogrowth.api.parallel.batches import make
from geogrowth.api.parallel.workers import ExecutorCrew, LocalCrew, dask_client, dask_crew
from geogrowth.api.progress import Notes
from geogrowth.kernels.jit import interruptible
from geogrowth.kernels.threads import cores
from geogrowth.metrics.curves import Curves


@dataclass(frozen=True)
class Place:
    """Where runs are made. At most one is given; with none, on all of this machine's cores."""

    workers: int | None = None
    executor: Any = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        one_of(workers=self.workers, scheduler=self.scheduler)
        if self.workers is not None:
            whole("workers", self.workers, least=1, most=1024)
        if self.scheduler is not None and not (
            isinstance(self.scheduler, str) and self.scheduler.strip()
        ):
            raise InputError(
                f"--scheduler must be an address such as tcp://127.0.0.1:8786, not "
                f"{self.scheduler!r}. In Python a Dask client goes in executor=."
            )
        if self.executor is None:
            return
        if self.workers is not None or self.scheduler is not None:
            raise InputError("executor excludes workers and scheduler. Give only one of them.")
        if not (isinstance(self.executor, Executor) or hasattr(self.executor, "get_executor")):
            raise InputError(
                "executor must be a concurrent.futures.Executor or a Dask client, "
                f"not {self.executor!r}."
            )


def run_all(
    everything: list[Series],
    place: Place,
    keep: Callable[[Series, list[Curves]], None],
    progress: Progress,
    notes: Notes,
) -> None:
    """Make every series' runs. ``keep`` gets each as it is completed, in the calling thread."""
    if not everything:
        return
    backlog = Backlog(everything)

    def report(stage: str = "", done: int = 0, total: int = 1) -> None:
        """Within a run too, so that a progress function can stop a long one by raising."""
        if total:
            progress("Runs", backlog.done, backlog.total)
        else:
            progress(stage, done, total)

    with interruptible(), ExitStack() as stack:
        crew: LocalCrew | ExecutorCrew
        executor = place.executor
        if place.scheduler is not None:
            executor = stack.enter_context(dask_client(place.scheduler, progress))
        if executor is None:
            crew = LocalCrew(backlog, everything, int(place.workers or cores()), notes)
        elif isinstance(executor, Executor):
            crew = ExecutorCrew(backlog, everything, executor, notes)
        else:
            crew = dask_crew(backlog, everything, executor, notes)
        stack.callback(crew.close)
        report()
        while backlog:
            crew.tend()
            shared = crew.shares_work
            if batch := backlog.take(home=True, shared=shared, wait=0.05 * shared):
                backlog.finish(batch, make(batch, _now_and_then(report)))
            for series, runs in backlog.collect():
                keep(series, runs)
            report()


def _now_and_then(report: Progress) -> Progress:
    last = time.monotonic()

    def thinned(stage: str, done: int, total: int) -> None:
        nonlocal last
        if not total or time.monotonic() - last > 0.2:
            last = time.monotonic()
            report(stage, done, total)

    return thinned
