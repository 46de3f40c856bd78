"""Those who make runs beside the calling process, or instead of it."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import contextmanager, suppress
from typing import Any

from geogrowth._errors import InputError
from geogrowth._progress import Progress
from geogrowth.api import limits
from geogrowth.api.parallel import local
from geogrowth.api.parallel.backlog import OPTIMIZED, Backlog, Batch, Made, Series
from geogrowth.api.parallel.batches import Packer, compile_for, make_parcel
from geogrowth.api.progress import Notes
from geogrowth.metrics.problem import Problem

#: Workers are started once the job has taken this long, which is less than they take to start.
_PATIENCE = 1.0
#: From this many links on, a single run may take longer than that.
_LARGE = 2000
_INTERPRETER_BYTES = 2e8
_CONNECT_SECONDS = 10


def affordable(everything: list[Series], free: float) -> int:
    """How many processes can each hold the largest of these runs."""

    def need(series: Series) -> float:
        problem, nodes = series.problem, series.problem.network.n_nodes
        origins = nodes if limits.needs_all_pairs(series.recipe) else problem.sample or nodes
        return limits.memory_needed(problem.network, origins, matrices=2) + _INTERPRETER_BYTES

    return max(1, int(0.8 * free / max(map(need, everything))))


class LocalCrew:
    """Worker processes, which join the calling process once the job has proved long."""

    shares_work = True

    def __init__(
        self, backlog: Backlog, everything: list[Series], processes: int, notes: Notes
    ) -> None:
        self._backlog, self._notes = backlog, notes
        self._workers: list[local.Worker] = []
        self._wanted = min(processes, affordable(everything, limits.free_memory())) - 1
        self._wanted *= local.can_start()
        # The optimiser uses every core, which only the calling process may.
        threaded = [series for series in everything if series.recipe.strategy == OPTIMIZED]
        for series in threaded:
            backlog.keep_home(series)
        self._travelling = [series for series in everything if series not in threaded]
        long = threaded or any(series.problem.network.n_links >= _LARGE for series in everything)
        self._due = time.monotonic() + (0 if long else _PATIENCE)

    def tend(self) -> None:
        backlog = self._backlog
        if self._wanted and time.monotonic() >= self._due:
            count, self._wanted = min(self._wanted, backlog.total - backlog.done - 1), 0
            if count > 0 and self._travelling:
                self._start(count)
        if any(worker.lost for worker in self._workers):
            self._notes.add(
                "A worker process ended early, and the others made its runs. If memory is short, "
                "lower --workers."
            )

    def _start(self, count: int) -> None:
        packer = Packer()
        for series in self._travelling:
            if packer.can_pack(series):
                packer.problem(series.problem)  # now, while no run is filling its caches
            else:
                self._backlog.keep_home(series)
        compile_for([series for series in self._backlog.untried() if series in self._travelling])
        with suppress(OSError):  # where no process may be started, this one does it all
            for _ in range(count):
                self._workers.append(local.Worker(self._backlog, packer))
                self._workers[-1].begin()

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.close()


class ExecutorCrew:
    """The user's executor. What it fails to run is run in the calling process, with a warning."""

    shares_work = False

    def __init__(
        self,
        backlog: Backlog,
        everything: list[Series],
        executor: Executor,
        notes: Notes,
        *,
        lanes: int = 64,
        store: Callable[[bytes], Any] = bytes,
    ) -> None:
        """``lanes`` batches are under way at once; ``store`` gives what stands for a problem."""
        self._backlog, self._executor, self._notes, self._lanes = backlog, executor, notes, lanes
        self._packer, self._store = Packer(), store
        self._problems: dict[Problem, Any] = {}
        self._futures: dict[Future[Made], Batch] = {}
        for series in everything:
            if not self._packer.can_pack(series):
                backlog.keep_home(series)
                notes.add(
                    f"The strategy {series.name} cannot be sent to the executor, so it runs in "
                    "this process. Sending it needs cloudpickle, and no open file or lock in it."
                )
        compile_for(everything)

    def tend(self) -> None:
        while len(self._futures) < self._lanes and (batch := self._backlog.take(home=False)):
            try:
                self._futures[self._submit(batch)] = batch
            except Exception as error:
                self._failed(batch, error)
        for future in wait(self._futures, 0.05, FIRST_COMPLETED).done:
            batch = self._futures.pop(future)
            try:
                self._backlog.finish(batch, future.result())
            except InputError:
                raise
            except (Exception, CancelledError) as error:
                self._failed(batch, error)

    def _submit(self, batch: Batch) -> Future[Made]:
        problem = batch.series.problem
        if problem not in self._problems:
            self._problems[problem] = self._store(self._packer.problem(problem))
        return self._executor.submit(
            make_parcel, self._problems[problem], self._packer.parcel(batch)
        )

    def _failed(self, batch: Batch, error: BaseException) -> None:
        self._backlog.give_back(batch, home_only=True)
        cause = str(error).partition("\n")[0][:200].rstrip(".")
        if not any(type(error).__name__ in note for note in self._notes):
            self._notes.add(
                f"The executor failed ({type(error).__name__}: {cause}). The runs that it cannot "
                "make are made in this process instead."
            )

    def close(self) -> None:
        for future in self._futures:
            future.cancel()


@contextmanager
def dask_client(address: str, progress: Progress) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'geogrowth[dask]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r}: {str(error).rstrip('.')}. Give the address "
            "that 'dask scheduler' prints, such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        if not client.nthreads():
            progress(f"The scheduler at {address} has no workers yet. Waiting for one.", 0, 0)
        yield client


def dask_crew(
    backlog: Backlog, everything: list[Series], client: Any, notes: Notes
) -> ExecutorCrew:
    return ExecutorCrew(
        backlog,
        everything,
        client.get_executor(pure=False),
        notes,
        lanes=max(16, 4 * sum(client.nthreads().values())),
        # As a task, unlike scattered data, a problem outlives the worker that held it.
        store=lambda packed: client.submit(bytes, packed, pure=False),
    )
