"""Worker processes on this machine.

They are fresh interpreters that import only this package, so the user's script needs no
``__main__`` guard. Each asks for work only once it is ready, so nobody waits for one to start.
"""

import json
import os
import pickle  # nosec B403: read only from this process's own children and parent
import queue
import subprocess  # nosec B404
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from geogrowth.api.parallel.backlog import Backlog
from geogrowth.api.parallel.batches import Packer, make_parcel

# Standard output is set aside for answers before anything can print to it. Ctrl-C reaches the
# whole process group, and is the parent's to handle.
_PROGRAM = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
answers = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
sys.path[:] = __import__("json").loads(sys.argv[1])
from geogrowth.api.parallel.local import serve
serve(answers)
"""
_ONE_THREAD = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_READY = b"geogrowth is ready\n"


def can_start() -> bool:
    """False inside a program that embeds Python, where ``sys.executable`` is that program."""
    return Path(sys.executable or "").name.lower().startswith(("python", "pypy"))


class Worker:
    """One process, and the thread that feeds it from the backlog."""

    def __init__(self, backlog: Backlog, packer: Packer) -> None:
        self._backlog, self._packer = backlog, packer
        self._stopping = False
        self.lost = False
        self._process = subprocess.Popen(  # nosec B603
            [sys.executable, "-P", "-c", _PROGRAM, json.dumps([str(path) for path in sys.path])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1"),
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._thread = threading.Thread(target=self._feed, daemon=True)

    def begin(self) -> None:
        """Apart from creation, so that Ctrl-C cannot leave a fed worker that nobody knows of."""
        self._thread.start()

    def _feed(self) -> None:
        parcels, answers = self._process.stdin, self._process.stdout
        assert parcels is not None and answers is not None
        batch = None
        try:
            if not any(line.endswith(_READY) for line in answers):
                raise EOFError
            while not self._stopping:
                if (batch := self._backlog.take(home=False, wait=0.05)) is None:
                    continue
                problem = self._packer.problem(batch.series.problem)
                _send(parcels, (problem, self._packer.parcel(batch)))
                if (made := pickle.load(answers)) is None:  # nosec B301
                    # Made again at home, an error comes with its own type and traceback.
                    self._backlog.give_back(batch, home_only=True)
                else:
                    self._backlog.finish(batch, made)
                batch = None
        except Exception:  # however the worker was lost, its batch must not be
            self.lost = not self._stopping
            if batch is not None:
                self._backlog.give_back(batch, home_only=False)

    def kill(self) -> None:
        self._stopping = True
        self._process.kill()

    def close(self) -> None:
        """Wait for the end that ``kill`` began."""
        self._process.wait()
        if self._thread.is_alive():
            self._thread.join(1)
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe and pipe.close()


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve(answers: IO[bytes]) -> None:
    """A worker's life. It ends when its parent does, even in the middle of a run."""
    parcels: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                parcels.put(pickle.load(sys.stdin.buffer))  # nosec B301
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        answers.write(_READY)
        answers.flush()
        while True:
            try:
                made = make_parcel(*parcels.get())
            except Exception:
                made = None
            _send(answers, made)
    finally:
        os._exit(1)
