from types import SimpleNamespace

import psutil
import pytest

from geogrowth.kernels.memory import free_memory


@pytest.mark.parametrize(
    "files",
    [
        {
            "proc/self/cgroup": "0::/jobs/one\n",
            "cgroup/jobs/one/memory.max": "max\n",
            "cgroup/jobs/memory.max": "3000000000\n",
            "cgroup/jobs/memory.stat": "anon 1000000000\nfile 1500000000\n",
        },
        {
            "cgroup/memory/memory.limit_in_bytes": "3000000000\n",
            "cgroup/memory/memory.stat": "total_rss 1000000000\n",
        },
    ],
    ids=["cgroup v2", "cgroup v1"],
)
def test_free_memory_respects_a_container(files, tmp_path, monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8e9))
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert free_memory(tmp_path / "proc", tmp_path / "none") == 8e9
    assert free_memory(tmp_path / "proc", tmp_path / "cgroup") == 2e9
