"""Small plans, and the command line as a user runs it."""

import signal
import subprocess
import sys
import time

import psutil

import geogrowth as gg

AUCS = ["auc_coverage", "auc_directness", "raw_auc_coverage", "raw_auc_directness"]
COMMAND = [sys.executable, "-m", "geogrowth"]


def small_grid(size=4):
    return gg.stylized("grid", size=size)


def start(*arguments, **keywords):
    return subprocess.Popen(
        list(map(str, arguments)),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # off in background jobs
        **keywords,
    )


def until(condition):
    """Wait for something that is bound to happen. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def workers_of(pid=None):
    found = []
    for child in psutil.Process(pid).children():
        try:
            if any("popen_loky" in word for word in child.cmdline()):
                found.append(child)
        except psutil.Error:
            pass
    return found


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
