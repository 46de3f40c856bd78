"""Data, clocks and table rows for the benchmarks."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import geogrowth as gg

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("GEOGROWTH_TEST_DATA", ROOT.parent / "shared" / "data"))
PARIS = DATA / "paris" / "plan.gpkg"
#: The strategies of the paper.
PAPER: tuple[Any, ...] = (
    "coverage",
    "adaptive-coverage",
    "directness",
    "relative-directness",
    "closeness",
    "betweenness",
    "random",
    "random-frontier",
)

#: The rows that missed their target.
missed: list[str] = []


def row(job: str, measured: str, target: str = "", met: bool = True) -> None:
    if not met:
        missed.append(job)
    print(f"| {job} | {measured} | {target}{'' if met else ' **missed**'} |", flush=True)


def byte_compile(source: str | Path) -> None:
    """As pip does when it installs. Python may be set to keep no bytecode of a checkout."""
    compileall.compile_dir(Path(source, "geogrowth"), quiet=1)


@cache
def paris() -> gpd.GeoDataFrame:
    return gg.read(PARIS)


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest of some runs, and the last one's result."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return min(seconds), result


@dataclass
class Command:
    seconds: float
    gigabytes: float
    summary: dict[str, Any]
    result: Any = None  #: what it wrote, if that was asked for

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


# A child's peak memory starts at its parent's, so a small process stands in between.
_WATCH = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def command(*words: object, keep: bool = False, **environment: str) -> Command:
    """The whole command in a new process, from reading to writing a GeoPackage."""
    with tempfile.TemporaryDirectory() as folder:
        line = [
            sys.executable,
            "-P",  # so that PYTHONPATH decides which geogrowth runs
            "-m",
            "geogrowth",
            *map(str, words),
            "-o",
            f"{folder}/a.gpkg",
            "--json",
        ]
        seconds, done = timed(
            lambda: subprocess.run(
                [sys.executable, "-c", _WATCH, *line],
                env=os.environ | environment,
                capture_output=True,
                text=True,
            )
        )
        if done.returncode:
            raise RuntimeError(done.stderr)
        result = gg.load(f"{folder}/a.gpkg") if keep else None
    summary, peak = done.stdout.splitlines()
    return Command(
        seconds,
        int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e9,
        json.loads(summary),
        result,
    )


@cache
def all_pairs_seconds(path: Path) -> float:
    """A, the unit of time: SciPy's Dijkstra between all pairs of the final network."""
    links = gg.check(path).links.sort_values("length_m").drop_duplicates(["from_node", "to_node"])
    u, v = links["from_node"].to_numpy(np.int32), links["to_node"].to_numpy(np.int32)
    size = int(max(u.max(), v.max())) + 1
    graph = csr_array((links["length_m"].to_numpy(), (u, v)), shape=(size, size))
    return timed(lambda: dijkstra(graph, directed=False).shape)[0]
