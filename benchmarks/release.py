"""Whole commands, against the same in an earlier release, which is taken from the git history."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import DATA, PARIS, ROOT, byte_compile, command, row, timed
from benchmarks.schedules import HELSINKI, PARIS_TERMS
from benchmarks.streets import EDINBURGH, EDINBURGH_TERMS, flags

RELEASE = "9d45c44"
#: No score may fall by more than this.
TOLERANCE = 0.002
README = ("schedule", HELSINKI, "--buffer", 100, "--built", "built", "--start-year", 2027)
#: Each job's words, its score, how many times as fast it is to be, and how often it is timed.
JOBS = {
    "Paris in five phases": (("schedule", PARIS, *PARIS_TERMS), "objective", 3, 3),
    "Helsinki": (README, "objective", 3, 3),
    "Liège": (("schedule", DATA / "cities" / "liege.parquet"), "objective", 2, 1),
    "Paris, 20 variants": (("schedule", PARIS, *PARIS_TERMS, "--variants", 20), "objective", 2, 1),
    "Edinburgh, bikeability": (
        ("grow", EDINBURGH, *flags(EDINBURGH_TERMS), "--strategy", "bikeability"),
        "raw_auc_bikeability",
        2,
        1,
    ),
    "Paris, directness": (
        ("grow", PARIS, "--strategy", "directness"),
        "raw_auc_directness",
        1.5,
        7,
    ),
}
QUESTIONS = (("--help",), ("--version",), ("schedule", "--help"), ("schedule", "a", "--bufer=1"))
_REPEATS = 7


def _ratio(
    job: str, seconds: list[list[float]], least: float, more: str = "", met: bool = True
) -> None:
    """``seconds`` has pairs of the release's and ours."""
    before, now = map(statistics.median, zip(*seconds, strict=True))
    measured = f"{before / now:.1f} × as fast: {now:.2f} s against {before:.2f} s{more}"
    row(job, measured, f"{least} ×", met and before / now >= least)


def commands(release: str) -> None:
    for source in (release, str(ROOT)):  # so that no timed run compiles
        for more in ((), ("--stress=highway", "--balance=0.5")):
            command(*README, "--moves", 50, *more, PYTHONPATH=source)
        command("grow", HELSINKI, "--strategy=directness", PYTHONPATH=source)
    for job, (words, score, least, repeats) in JOBS.items():
        same_job = ("--min-piece", 0) if words[0] == "schedule" else ()
        runs = [
            (command(*words, PYTHONPATH=release), command(*words, *same_job))
            for _ in range(repeats)
        ]
        before, now = (run.summary[score] for run in runs[0])
        seconds = [[run.seconds for run in pair] for pair in runs]
        scores = f"; scores {now:.4f} against {before:.4f}"
        _ratio(f"`{words[0]}`, {job}", seconds, least, scores, now >= before - TOLERANCE)


def questions(release: str) -> None:
    def seconds(words: tuple[str, ...], source: str) -> float:
        line = [sys.executable, "-P", "-m", "geogrowth", *words]
        environment = os.environ | {"PYTHONPATH": source}
        return timed(lambda: subprocess.run(line, env=environment, capture_output=True))[0]

    for words in QUESTIONS:
        pairs = [[seconds(words, each) for each in (release, str(ROOT))] for _ in range(_REPEATS)]
        _ratio(f"`{' '.join(words)}`", pairs, 4)


def first_run(release: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        words = (*README, "--report", f"{folder}/a.html", "--overwrite")
        pair = [
            command(*words, PYTHONPATH=source, NUMBA_CACHE_DIR=f"{folder}/{at}").seconds
            for at, source in enumerate((release, str(ROOT)))
        ]
    _ratio("`schedule`, Helsinki with its report, compiling first", [pair], 2)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(
            ["git", "archive", "-o", archive, RELEASE, "geogrowth"], cwd=ROOT, check=True
        )
        subprocess.run(["tar", "-xf", archive], cwd=folder, check=True)
        byte_compile(folder)
        for jobs in (commands, questions, first_run):
            jobs(folder)
