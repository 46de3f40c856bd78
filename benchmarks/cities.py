"""Whole cities: the whole command at a buffer of 300 m, in units of one all-pairs search, A."""

import tempfile
from pathlib import Path

import geogrowth as gg
from benchmarks.common import DATA, PAPER, Command, all_pairs_seconds, command, row

CITIES = {
    "Liège": DATA / "cities" / "liege.parquet",
    "Douala": DATA / "cities" / "douala.parquet",
    "Oelde": DATA / "cities" / "oelde_osmnx.gpkg",
}


def _job(
    city: str, strategy: str, units: float, gigabytes: float, direction: str = "additive"
) -> Command:
    unit = all_pairs_seconds(CITIES[city])
    done = command(
        "grow", CITIES[city], "--strategy", strategy, "--direction", direction, "--exact"
    )
    name = f"{city}, {strategy}" + (", subtractive" if direction != "additive" else "")
    met = done.seconds <= units * unit and done.gigabytes <= gigabytes
    row(name, f"{done.seconds / unit:.2f} A, {done}", f"≤ {units} A, {gigabytes} GB", met)
    return done


def exact() -> None:
    for city, path in CITIES.items():
        row(f"{city}, A", f"{all_pairs_seconds(path):.1f} s")
    done = {name: _job("Liège", name, 2, 3 if "relative" in name else 1.5) for name in PAPER}
    ratio = _job("Liège", "balanced", 5, 2).seconds / done["directness"].seconds
    row("Liège, balanced against directness", f"{ratio:.1f} ×", "≤ 3 ×", ratio <= 3)
    for strategy in ("directness", "coverage"):
        _job("Douala", strategy, 2, 5)
    for strategy in ("coverage", "closeness", "betweenness"):
        _job("Oelde", strategy, 10, 1, "subtractive")


def sampled() -> None:
    liege, errors = gg.read(CITIES["Liège"]), []
    for strategy in ("directness", "coverage", "betweenness", "random", "balanced"):
        growth = gg.grow(liege, strategy, sample=500)
        true = gg.evaluate(growth.links, order="step", exact=True).summary["auc_directness"]
        errors.append(abs(growth.summary["auc_directness"] - true))
    row(
        "Liège, 500 origins, five strategies",
        f"AUC off by up to {max(errors):.4f}",
        "≤ 0.005",
        max(errors) <= 0.005,
    )
    with tempfile.TemporaryDirectory() as folder:
        grid = Path(folder) / "grid.parquet"
        gg.stylized("distorted-grid", size=317).to_parquet(grid)
        inputs = {
            "Liège unsimplified": DATA / "cities" / "liege_unsimplified.parquet",
            "Distorted grid": grid,
        }
        for name, path in inputs.items():
            for strategy in ("balanced", "directness", "coverage"):
                done = command("grow", path, "--strategy", strategy, "--sample", 500)
                met = done.seconds < 600 and done.gigabytes < 4
                row(
                    f"{name}, {done.summary['links']:,} links, {strategy}",
                    str(done),
                    "< 600 s, 4 GB",
                    met,
                )


def scaling() -> None:
    with tempfile.TemporaryDirectory() as folder:
        grid = Path(folder) / "grid.parquet"
        for size in (8, 23, 71, 224):
            gg.stylized("distorted-grid", size=size).to_parquet(grid)
            more = ["--sample", 500] if size > 100 else []
            done = command("grow", grid, "--strategy", "directness", *more)
            row(
                f"Distorted grid, {done.summary['links']:,} links, directness",
                f"{done}{', sampled' * bool(more)}",
            )


def compiling() -> None:
    with tempfile.TemporaryDirectory() as folder:
        grid = Path(folder) / "grid.parquet"
        gg.stylized("grid").to_parquet(grid)
        for strategy in ("directness", "balanced"):
            words, cache = ("grow", grid, "--strategy", strategy), f"{folder}/{strategy}"
            first, second = (command(*words, NUMBA_CACHE_DIR=cache).seconds for _ in range(2))
            row(
                f"First run's compiling, {strategy}",
                f"{first - second:.0f} s",
                "< 20 s",
                first - second < 20,
            )
