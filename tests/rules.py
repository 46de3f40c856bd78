"""Checks of a result against the oracle, step by step."""

import numpy as np
import pytest

from tests.oracle import Oracle


def steps_of(growth):
    """The built links, and each later step's, as positions in ``growth.links``."""
    step = growth.links["step"].to_numpy()
    groups = [frozenset(np.flatnonzero(step == n).tolist()) for n in range(step.max() + 1)]
    return set(groups[0]), groups[1:]


def oracle_of(growth, **more):
    links = growth.links
    return Oracle(links.geometry, growth.summary["buffer_m"], cost=links.get("cost"), **more)


def tiers_of(growth, items):
    tier = growth.links["tier"].tolist()
    return {item: min(tier[link] for link in item) for item in items}


def openings_of(growth, oracle, standing, tiers):
    """The most central links, in the best tier, of each part in which nothing stands."""
    closeness, found = oracle.closeness(), set()
    for part in oracle.parts():
        if not part & standing:
            if tiers:
                tier = growth.links["tier"].tolist()
                part = {link for link in part if tier[link] == min(tier[other] for other in part)}
            top = max(closeness[link] for link in part)
            found |= {link for link in part if closeness[link] >= top * (1 - 1e-9)}
    return found


def assert_no_better_tier_is_passed_over(growth, oracle, connected):
    standing, steps = steps_of(growth)
    tier = tiers_of(growth, steps)
    for at, chosen in enumerate(steps):
        begun = set().union(*(part for part in oracle.parts() if part & standing))
        if connected and chosen <= begun:
            assert oracle.touches(chosen, standing)
        for later in steps[at + 1 :]:
            if not connected or oracle.touches(later, standing):
                assert tier[chosen] <= tier[later]
        standing = standing | chosen


def assert_allowed_and_best(
    growth, oracle, score=None, *, tiers=False, connected=True, compete=False
):
    """Each step was a candidate, and none had a higher ``score(before, after, item)``.

    With ``compete``, or tiers, the parts in which nothing stands offer candidates too.
    """
    built, steps = steps_of(growth)
    adding = growth.summary["direction"] == "additive"
    if tiers and not adding:
        return assert_no_better_tier_is_passed_over(growth, oracle, connected)
    standing, left = (built if adding else oracle.all), set(steps)
    for chosen in steps if adding else reversed(steps):
        if adding:
            openings = openings_of(growth, oracle, standing, tiers) if compete or tiers else set()
            allowed = [
                i
                for i in left
                if standing and (not connected or i & openings or oracle.touches(i, standing))
            ]
        else:
            floating = oracle.floating(standing, built)
            allowed = [
                item
                for item in left
                if standing - item
                and (not connected or oracle.floating(standing - item, built) == floating)
            ]
        if tiers and allowed:
            tier = tiers_of(growth, allowed)
            allowed = [i for i in allowed if tier[i] == min(tier.values())]
        if allowed:
            assert chosen in allowed
        if allowed and score:
            scores = {item: score(standing, standing ^ item, item) for item in allowed}
            assert scores[chosen] == pytest.approx(max(scores.values()), rel=1e-8, abs=1e-9)
        if not allowed and not adding:
            return
        standing, left = standing ^ chosen, left - {chosen}


def assert_curves_match(growth, oracle):
    built, steps = steps_of(growth)
    states = [built.union(*steps[:n]) for n in range(0 if built else 1, len(steps) + 1)]
    curve, final = growth.curve, oracle.coverage(oracle.all) or 1
    expected = {
        "coverage_m2": [oracle.covered(state).area for state in states],
        "coverage": [oracle.coverage(state) / final for state in states],
        "directness": [oracle.directness(state) for state in states],
        "components": [oracle.components(state) for state in states],
        "built_length_m": [sum(oracle.lines[link].length for link in state) for state in states],
    }
    if oracle.trips is None:
        expected["relative_directness"] = [oracle.directness(state, True) for state in states]
    for name, values in expected.items():
        assert curve[name].tolist() == pytest.approx(values, rel=1e-9, abs=1e-12), name


def score_of(strategy, oracle, *, adding=True, priced=False):
    """The oracle's score for a strategy, as ``assert_allowed_and_best`` takes it."""
    if strategy == "coverage":
        return lambda a, b, item: (oracle.coverage(b) - oracle.coverage(a)) / oracle.spent(item)
    if strategy in ("directness", "relative-directness"):

        def value(links):
            return oracle.directness(links, strategy != "directness")

        if priced:
            return lambda a, b, item: (value(b) - value(a)) / oracle.spent(item) * 1000
        return lambda a, b, item: value(b)
    if strategy in ("closeness", "betweenness"):
        fixed = np.array(getattr(oracle, strategy)()) * (1 if adding else -1)
        length = np.array([line.length for line in oracle.lines])
        return lambda a, b, item: np.average(fixed[list(item)], weights=length[list(item)])
    return None
