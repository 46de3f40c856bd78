"""What a job will need, worked out before anything is allocated."""

import ctypes
import os
import sys
from pathlib import Path

from geogrowth._errors import InputError
from geogrowth.api.progress import Notes
from geogrowth.metrics.directness import MAX_ORIGINS
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import MAX_LINKS, Network
from geogrowth.strategies.scorer import Recipe

#: The origins used when sampling was not asked for.
DEFAULT_SAMPLE = 500

_CGROUP_FILES = (
    ("", "memory.max", "memory.stat", "anon"),
    ("memory", "memory.limit_in_bytes", "memory.stat", "total_rss"),
)


def _field(path: Path, name: str = "") -> float | None:
    """The number after ``name`` on a line of a system file, or the file's only number."""
    try:
        lines = [line.replace(":", " ").split() for line in path.read_text().splitlines()]
        return next(float(line[bool(name)]) for line in lines if not name or line[0] == name)
    except (OSError, ValueError, IndexError, StopIteration):
        return None


def _container_room(proc: Path, cgroups: Path) -> list[float]:
    """What each limit on this process's control group, or on one above it, has left."""
    try:
        own = [line.split(":", 2)[-1] for line in (proc / "self/cgroup").read_text().splitlines()]
    except OSError:
        own = []
    groups = {Path(), *(up for path in own for up in (Path(path.lstrip("/")) / "_").parents)}
    return [
        limit - (_field(cgroups / mount / group / stat, used) or 0)
        for group in groups
        for mount, limit_file, stat, used in _CGROUP_FILES
        if (limit := _field(cgroups / mount / group / limit_file)) is not None
    ]


def free_memory(proc: Path = Path("/proc"), cgroups: Path = Path("/sys/fs/cgroup")) -> float:
    """The bytes that this process may still use."""
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX: its size, total, available, …
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return float(status[2])
    import resource

    available = _field(proc / "meminfo", "MemAvailable")
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    room = [available * 1024 if available else 0.7 * physical, *_container_room(proc, cgroups)]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        room.append(address_space - 1024 * (_field(proc / "self/status", "VmSize") or 0))
    return min(room)


def memory_needed(network: Network, origins: int, matrices: int) -> float:
    """Bytes: the distance matrices, their working lists, the buffers, and room to write."""
    return network.n_nodes * origins * (8 * matrices + 0.5) + 9000 * network.n_links + 1.5e8


def needs_all_pairs(recipe: Recipe) -> bool:
    """Whether the strategy keeps exact distances whatever the sample."""
    by_paths = ("directness", "relative-directness", "balanced")
    return recipe.direction == "subtractive" and recipe.strategy in by_paths


def choose_sample(
    network: Network,
    recipes: list[Recipe],
    trips: bool,
    sample: int | None,
    exact: bool,
    notes: Notes,
) -> int | None:
    """How many origins to estimate from; None to be exact."""
    n = network.n_nodes
    if network.n_links > MAX_LINKS:
        raise InputError(
            f"The network has {network.n_links:,} links and the limit is {MAX_LINKS:,}. "
            "Use --merge-segments, or cut the plan to a smaller area or fewer road classes."
        )
    if sample is not None and sample >= n:
        sample = None
    all_pairs = any(map(needs_all_pairs, recipes))
    relative = any("relative-directness" in (r.strategy, r.then) for r in recipes)
    matrices = 1 + (trips or relative or all_pairs)
    need, free = memory_needed(network, n if all_pairs else sample or n, matrices), free_memory()
    if need <= 0.9 * free and (n <= MAX_ORIGINS or (sample is not None and not all_pairs)):
        return sample
    shortage = f"{n:,} nodes need {need / 1e9:.1f} GB and {max(free, 0) / 1e9:.1f} GB is free"
    if need <= 0.9 * free:
        shortage = f"{n:,} nodes are more than the {MAX_ORIGINS:,} that it can hold"
    if all_pairs:
        raise InputError(
            f"Subtractive growth by directness keeps every distance: {shortage}. "
            "Use --direction additive, or a smaller plan."
        )
    if sample is not None:
        raise InputError(f"With --sample {sample}, {shortage}. Use a smaller sample.")
    if exact:
        raise InputError(
            f"Exact directness does not fit: {shortage}. Replace --exact by "
            f"--sample {DEFAULT_SAMPLE}, or use --merge-segments."
        )
    if n <= DEFAULT_SAMPLE:
        return None
    if memory_needed(network, DEFAULT_SAMPLE, matrices) > free:
        raise InputError(
            f"Exact directness does not fit ({shortage}), nor does a sample of {DEFAULT_SAMPLE} "
            "origins. Free some memory, or use a smaller --sample or --merge-segments."
        )
    notes.add(
        f"Exact directness does not fit in memory ({shortage}), so it is estimated from "
        f"{DEFAULT_SAMPLE} origins. Use --sample to choose their number, or --exact to refuse."
    )
    return DEFAULT_SAMPLE


def warn_if_slow(problem: Problem, recipe: Recipe, notes: Notes) -> None:
    """Say so at the start if a run is likely to take over ten minutes.

    The rules of thumb are seconds on one core, fitted to plans of 180 to 12,000 links.
    """
    steps, nodes = problem.n_items, problem.network.n_nodes
    origins = problem.sample or nodes
    by_directness = {recipe.then, recipe.strategy if isinstance(recipe.strategy, str) else None}
    seconds, remedy = 0.0, "Use a smaller plan, or a strategy such as balanced."
    if not isinstance(recipe.strategy, str):
        seconds = 2e-4 * steps**1.5 if callable(recipe.strategy) else 0
    elif needs_all_pairs(recipe):
        seconds, remedy = 2e-8 * steps**1.4 * nodes**2, "Use --direction additive instead."
    elif by_directness & {"directness", "relative-directness"}:
        if recipe.lookahead > 1:
            seconds = 2e-8 * steps**1.7 * origins * 3.0**recipe.lookahead
            remedy = "Use a smaller --lookahead, or the strategy balanced."
        elif problem.project is not None:
            seconds = 1e-9 * steps**1.7 * origins * nodes**0.5
    if seconds > 600:
        hours = seconds / 3600
        span = "tens of minutes" if hours < 1 else "hours" if hours < 48 else "days"
        notes.add(
            f"This run on {problem.network.n_links:,} links is likely to take {span}. {remedy}"
        )
