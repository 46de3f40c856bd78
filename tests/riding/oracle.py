"""Routes by networkx, on a graph whose nodes are the pieces of street in each direction."""

from collections import defaultdict
from itertools import product

import networkx as nx
import numpy as np

from geogrowth.riding.network import Manner, Rebuilds

CROSSING_METRES = {2: 0, 3: 80, 4: 420}


def _crossed(riding, standing, arms, arriving, leaving):
    """The level of the hardest street crossed between two of a junction's arms; or 0."""
    crossings = riding.crossings
    if crossings is None:
        return 0
    rebuilt = defaultdict(int)
    for piece, _ in arms:
        if (link := riding.link[piece]) in standing:
            rebuilt[link] = max(rebuilt[link], crossings.rebuilds[piece])
    kinds = list(rebuilt.values())
    if Rebuilds.ALONE in kinds or kinds.count(Rebuilds.WITH_ANOTHER) >= 2:
        return 0
    streets = {crossings.along[arm] for arm in arms} - {-1}
    streets -= {crossings.along[arriving], crossings.along[leaving]}
    beside = [s for s in streets if sum(crossings.along[arm] != s for arm in arms) >= 2]
    return max(crossings.level[beside], default=0)


def turn_graph(riding, standing):
    """Each arc has its ``felt`` metres, its ``length``, and the worst ``manner`` of riding it."""
    standing = set(standing)
    arms = defaultdict(list)
    for piece, ends in enumerate(zip(riding.u, riding.v, strict=True)):
        for end, node in enumerate(ends):
            arms[node].append((piece, end))
    doors = set() if riding.crossings is None else set(riding.crossings.doors)
    graph = nx.DiGraph()
    for node, own in arms.items():
        for piece, end in own:
            is_built = riding.link[piece] in standing
            factor = 1 if is_built else riding.factor[piece, end]
            length = riding.length[piece]
            graph.add_edge(
                ("leaves", piece, end),
                ("arrives", piece, 1 - end),
                felt=np.inf if np.isinf(factor) else factor * length,
                length=length,
                manner=Manner.CALM if is_built else riding.manner[piece, end],
            )
            free = {"felt": 0, "length": 0, "manner": Manner.CALM}
            graph.add_edge(("from", node), ("to", node), **free)
            graph.add_edge(("from", node), ("leaves", piece, end), **free)
            graph.add_edge(("arrives", piece, end), ("to", node), **free)
        own = [(piece, end) for piece, end in own if not (end == 1 and piece in doors)]
        for arriving, leaving in product(own, own):
            level = _crossed(riding, standing, own, arriving, leaving)
            graph.add_edge(
                ("arrives", *arriving),
                ("leaves", *leaving),
                felt=CROSSING_METRES.get(level, 0),
                length=0,
                manner=Manner.STRESSFUL if level else Manner.CALM,
            )
    return graph


def distances(riding, graph, key, worst=Manner.UNRIDDEN):
    """Per trip, by the arcs that are ridden in this manner or a better."""

    def weight(_tail, _head, arc):
        return arc[key] if arc["manner"] <= worst and np.isfinite(arc["felt"]) else None

    origins, destinations, _ = riding.trips
    trees = {
        origin: nx.single_source_dijkstra_path_length(graph, ("from", origin), weight=weight)
        for origin in set(origins)
    }
    ends = zip(origins, destinations, strict=True)
    return np.array([trees[a].get(("to", b), np.inf) for a, b in ends])


def has_calm_route(riding, graph):
    quiet = distances(riding, graph, "length", Manner.CALM)
    shortest = distances(riding, graph, "length", Manner.STRESSFUL)
    return np.isfinite(quiet) & (quiet <= 1.25 * shortest + 1e-6)


def calm_share(riding, standing):
    count = riding.trips[2]
    return count[has_calm_route(riding, turn_graph(riding, standing))].sum() / count.sum()


def felt_without_route(riding, start, finished):
    """Per trip, its finished route as it feels at the start, with 7 on what is missing."""
    found = []
    for a, b, _ in zip(*riding.trips, strict=True):
        felt, path = nx.single_source_dijkstra(finished, ("from", a), ("to", b), weight="felt")
        arcs = [start.edges[ends] for ends in nx.utils.pairwise(path)]
        metres = sum(7 * arc["length"] if np.isinf(arc["felt"]) else arc["felt"] for arc in arcs)
        found.append(metres if np.isfinite(felt) else np.inf)
    return np.array(found)


def felt_totals(riding, states):
    """The felt distance of all trips in each state, of which the last is the finished plan."""
    graphs = [turn_graph(riding, standing) for standing in states]
    felt = np.array([distances(riding, graph, "felt") for graph in graphs])
    most = felt[0]
    if (np.isinf(most) & np.isfinite(felt[-1])).any():
        routed = np.isfinite(felt[-1])
        trips = tuple(each[routed] for each in riding.trips)
        only_routed = type(riding)(**vars(riding) | {"trips": trips})
        waiting = felt_without_route(only_routed, graphs[0], graphs[-1])
        most = most.copy()
        most[routed] = np.where(np.isinf(most[routed]), waiting, most[routed])
    return np.minimum(felt, most)[:, np.isfinite(most)] @ riding.trips[2][np.isfinite(most)]
