"""How much memory this process may still use."""

from pathlib import Path

import psutil

#: Per version of Linux's control groups: its folder, its limit's file and its name for used memory.
_CGROUP_VERSIONS = (("", "memory.max", "anon"), ("memory", "memory.limit_in_bytes", "total_rss"))


def free_memory(proc: Path = Path("/proc"), cgroups: Path = Path("/sys/fs/cgroup")) -> float:
    """The bytes available on this machine, within any limit of a container or of ``ulimit -v``."""
    room = [psutil.virtual_memory().available]
    process = psutil.Process()
    if hasattr(process, "rlimit") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        room.append(most - process.memory_info().vms)
    # psutil sees only the host. A limit on this process's group, or on one above it, binds too.
    own = [Path(line.split(":", 2)[-1].lstrip("/")) for line in _lines(proc / "self/cgroup")]
    for group in {Path(), *own, *(parent for path in own for parent in path.parents)}:
        for version, limit_file, used in _CGROUP_VERSIONS:
            folder = cgroups / version / group
            if (limit := "".join(_lines(folder / limit_file))).isdecimal():
                usage = dict(line.split() for line in _lines(folder / "memory.stat"))
                room.append(int(limit) - int(usage.get(used, 0)))
    return float(min(room))


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text().splitlines()
    except OSError:
        return []
