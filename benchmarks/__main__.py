"""Print the figures: ``python -m benchmarks [SECTION ...]``. Exits 1 on a missed target."""

import sys
import warnings
from typing import Any

import geogrowth as gg
from benchmarks import (
    baseline,
    calm,
    cities,
    common,
    growth,
    options,
    peer,
    preparation,
    proposals,
    quality,
    release,
    revisions,
    schedules,
    streets,
)
from geogrowth.strategies.selector import DIRECTIONS

SECTIONS = {
    "paris": baseline.main,
    "peer": peer.main,
    "options": options.main,
    "preparation": preparation.main,
    "cities": cities.exact,
    "sampled": cities.sampled,
    "scaling": cities.scaling,
    "compiling": cities.compiling,
    "orders": quality.orders,
    "fronts": quality.fronts,
    "streets": streets.main,
    "schedules": schedules.main,
    "proposals": proposals.main,
    "calm": calm.main,
    "revisions": revisions.main,
    "release": release.main,
    "growth": growth.main,
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(SECTIONS):
        sys.exit(f"Unknown section {', '.join(unknown)}. Choose from: {', '.join(SECTIONS)}.")
    if not common.DATA.is_dir():
        sys.exit(f"There is no data at {common.DATA}. Set GEOGROWTH_TEST_DATA.")
    warnings.simplefilter("ignore", gg.GeogrowthWarning)
    common.byte_compile(common.ROOT)
    strategies: list[Any] = [*common.PAPER, "balanced"]
    for strategy in strategies:  # so that no timed run compiles
        for direction in DIRECTIONS:
            gg.grow(gg.stylized("grid", size=4), strategy, direction=direction)
    print("| job | measured | target |\n|---|---|---|")
    for name in names or SECTIONS:
        SECTIONS[name]()
    return int(bool(common.missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
