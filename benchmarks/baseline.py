"""Paris against the paper's Algorithm 1, written plainly."""

import time
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
import shapely

import geogrowth as gg
from benchmarks.common import PAPER, PARIS, command, paris, row, timed

BUFFER = 400


def directness(lines: list[Any]) -> float:
    graph = nx.MultiGraph()
    for line in lines:
        graph.add_edge(line.coords[0], line.coords[-1], weight=line.length)
    ratios = [
        np.hypot(*(np.array(list(paths)[1:]) - source).T) / list(paths.values())[1:]
        for source, paths in nx.all_pairs_dijkstra_path_length(graph)
    ]
    return float(np.concatenate(ratios).mean())


def coverage(lines: list[Any]) -> float:
    return float(shapely.union_all(shapely.buffer(lines, BUFFER, quad_segs=16)).area)


def plain_seconds(lines: list[Any], metric: Callable[[list[Any]], float]) -> float:
    """At each step Algorithm 1 measures the whole network once per candidate, then both curves.

    Twelve evenly spread steps of the given order are timed, each on three of its candidates.
    """
    seconds = []
    for step in ((np.arange(12) + 0.5) / 12 * len(lines)).astype(int):
        standing = lines[:step]
        nodes = {line.coords[end] for line in standing for end in (0, -1)}
        candidates = [line for line in lines[step:] if {line.coords[0], line.coords[-1]} & nodes]
        began = time.perf_counter()
        for line in candidates[:3]:
            metric([*standing, line])
        scored = time.perf_counter()
        directness(standing), coverage(standing)
        each = (scored - began) / len(candidates[:3])
        seconds.append(each * len(candidates) + time.perf_counter() - scored)
    return float(np.mean(seconds)) * len(lines)


def main() -> None:
    def grow(strategy: Any, repeats: int = 5, **more: Any) -> tuple[float, gg.Growth]:
        return timed(
            lambda: gg.grow(paris(), strategy, buffer=BUFFER, built="start", **more), repeats
        )

    for strategy, metric, factor in (("directness", directness, 300), ("coverage", coverage, 100)):
        seconds, growth = grow(strategy)
        plain = plain_seconds(list(growth.links.geometry), metric)
        measured = f"{seconds:.2f} s; Algorithm 1 {plain:.0f} s: {plain / seconds:,.0f} ×"
        row(f"Paris, {strategy}", measured, f"≥ {factor} ×", plain / seconds >= factor)
    times = {strategy: grow(strategy)[0] for strategy in PAPER}
    slowest = max(times, key=times.__getitem__)
    measured = f"{min(times.values()):.2f} to {times[slowest]:.2f} s ({slowest})"
    row("Paris, each of the paper's strategies", measured, "≤ 0.25 s", times[slowest] <= 0.25)
    for strategy, limit in (("directness", 60), ("coverage", 5)):
        seconds = grow(strategy, 1 + (strategy == "coverage"), direction="subtractive")[0]
        row(f"Paris, subtractive {strategy}", f"{seconds:.1f} s", f"< {limit} s", seconds < limit)
    whole = command(
        "grow", PARIS, "--strategy", "directness", "--buffer", BUFFER, "--built", "start"
    )
    row("Paris, directness, the whole command", str(whole), "< 5 s", whole.seconds < 5)
