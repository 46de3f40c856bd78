"""The order of the projects within each phase: the best gain per cost first."""

import heapq
from functools import partial

import numpy as np

from geogrowth._progress import Progress
from geogrowth.kernels.graph import Groups
from geogrowth.metrics.problem import Problem
from geogrowth.network.model import Ints, Mask
from geogrowth.scheduling.filling import Programme
from geogrowth.scheduling.phase_scores import PhaseScores
from geogrowth.scheduling.terms import Terms

#: Gains are compared to this many digits, so that noise decides nothing.
_DIGITS = 9


def ranked(
    problem: Problem,
    terms: Terms,
    programme: Programme,
    scores: PhaseScores,
    progress: Progress,
) -> Ints:
    """All projects, phase by phase, the unfunded last. ``scores`` has one phase and is changed.

    A rate is measured again before its project is taken, and when a neighbour has been.
    """
    parts, before = terms.parts, _must_precede(terms, programme)
    position, order = np.argsort(programme.sequence), list[int]()
    taken = np.zeros(terms.projects, bool)
    graph, owners = problem.graph, problem.link_items

    def try_out(project: int) -> float:
        own = slice(parts.needed.start[project], parts.needed.start[project + 1])
        standing, value = scores.part_phase.copy(), scores.objective
        cost = parts.price[own] @ standing[parts.needed.items[own]]
        standing[parts.needed.items[own]] = 0
        scores.move_to(standing)
        return round(scores.objective - value, _DIGITS) / max(cost, problem.least_cost)

    def offer(project: int) -> tuple[float, int, int]:
        rate = try_out(project)
        scores.undo()
        return -rate, position[project], project

    for phase in np.unique(programme.phase):
        free = partial(_ready, before, taken, programme.phase == phase)
        heap = sorted(map(offer, free(np.arange(terms.projects))))
        while heap:
            project = heapq.heappop(heap)[2]
            if taken[project]:
                continue
            entry = -try_out(project), position[project], project
            if heap and entry > heap[0] and heap[0][2] != project:
                scores.undo()
                heapq.heappush(heap, entry)
                continue
            taken[project] = True
            order.append(project)
            nodes = np.unique(
                np.r_[graph.u[problem.items.of(project)], graph.v[problem.items.of(project)]]
            )
            beside = owners.only(Groups(graph.start, graph.link).only(nodes).items).items
            for other in free(np.union1d(beside, before[before[:, 1] == project, 0])):
                heapq.heappush(heap, offer(other))
            progress("Ranking", len(order), terms.projects)
    return np.array(order, np.int64)


def _ready(before: Ints, taken: Mask, now: Mask, projects: Ints) -> list[int]:
    """Those of the projects that are in the phase at hand, and wait for no other."""
    waiting = np.isin(projects, before[~taken[before[:, 1]], 0])
    return projects[now[projects] & ~taken[projects] & ~waiting].tolist()


def _must_precede(terms: Terms, programme: Programme) -> Ints:
    """Pairs of a project and one that it requires, or that pays for a stretch that they share."""
    parts, position = terms.parts, np.argsort(programme.sequence)
    first = np.full(parts.number, terms.projects)
    np.minimum.at(first, parts.needed.items, position[parts.project])
    payer = programme.sequence[first[parts.needed.items]]
    shares = (payer != parts.project) & (programme.phase[parts.project] < terms.phases)
    return np.r_[terms.requires, np.c_[parts.project, payer][shares]]
