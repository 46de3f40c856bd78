"""The most coverage that any schedule could reach, on a plan too large for the linear program.

Whatever is built by a phase covers no more than what our schedule has then, plus what each of its
other parts would add to that alone. The best of those for the money is a knapsack, taken in part.
"""

import numpy as np

from geogrowth._progress import Progress
from geogrowth.metrics.coverage import Cover
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Floats
from geogrowth.scheduling.filling import Programme
from geogrowth.scheduling.terms import Terms


def knapsack_bound(
    problem: Problem, terms: Terms, programme: Programme, weights: Floats, progress: Progress
) -> float:
    """An upper bound on the weighted mean share of the missing coverage that is gained."""
    cover = Cover(problem.shapes(problem.buffer), problem.reach(problem.buffer))
    for link in np.flatnonzero(problem.built)[:, None]:
        cover.add(link)
    parts, price = terms.parts, terms.part_price(np.minimum).clip(problem.least_cost)
    earliest = np.full(parts.number, terms.phases)
    np.minimum.at(earliest, parts.needed.items, terms.earliest[parts.project])
    regions = {part: cover.region(parts.links.of(part)) for part in range(parts.number)}
    most, gained, since = np.full(terms.phases, np.inf), 0.0, 0
    for standing in range(terms.phases + 1):
        gain = np.zeros(parts.number)
        for part, region in regions.items():
            regions[part] = cover.cut(region, since)[0]
            gain[part] = cover.worth(regions[part], parts.links.of(part))
        since, order = cover.clock, np.argsort(-gain / price)
        for phase, money in enumerate(np.cumsum(terms.budgets)):
            best = order[earliest[order] <= phase]
            added = np.interp(money, np.r_[0, price[best]].cumsum(), np.r_[0, gain[best]].cumsum())
            most[phase] = min(most[phase], gained + added)
        for part in np.flatnonzero(programme.part_phase == standing).tolist():
            del regions[part]
            gained += sum(cover.add(link)[1] for link in parts.links.of(part)[:, None])
        progress("Bounding", standing + 1, terms.phases + 1)
    return float(weights @ np.minimum(most / gained, 1)) if gained > 0 else 0.0
