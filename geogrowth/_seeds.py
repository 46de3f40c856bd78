"""Random numbers. Each use draws its own from the seed, so that none disturbs another."""

from enum import IntEnum

import numpy as np


class Use(IntEnum):
    """What random numbers are for. Renumbering these would change every seeded result."""

    CENTRALITY = 1
    ORIGINS = 2
    TIES = 3
    STRATEGY = 4
    OPTIMIZER = 5
    ZONE_PLACES = 6
    MADE_UP_TRIPS = 7
    SCHEDULE = 8
    VARIANTS = 9


def generator(seed: int, use: Use, *more: int) -> np.random.Generator:
    """The generator for one use of a seed. Further numbers tell apart several of one use."""
    return np.random.default_rng([seed, int(use), *more])
