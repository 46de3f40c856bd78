"""The method's definitions, written slowly and plainly with networkx and shapely."""

from itertools import combinations

import networkx as nx
import numpy as np
import shapely


def ends(line):
    return line.coords[0], line.coords[-1]


class Oracle:
    """Links are positions in ``lines``, and any collection of them is a standing network."""

    def __init__(self, lines, buffer, *, cost=None, demand=None, trips=None):
        """``demand`` lists (geometry, weight), and ``trips`` (node, node, count)."""
        self.lines, self.buffer, self.demand, self.trips = list(lines), buffer, demand, trips
        self.all = set(range(len(self.lines)))
        self.cost = [line.length for line in self.lines] if cost is None else list(cost)
        self.final = dict(nx.all_pairs_dijkstra_path_length(self.graph(self.all)))

    def graph(self, links):
        graph = nx.MultiGraph()
        for link in links:
            graph.add_edge(*ends(self.lines[link]), key=link, weight=self.lines[link].length)
        return graph

    def spent(self, links):
        return sum(self.cost[link] for link in links)

    def covered(self, links, buffer=None):
        distance = buffer or self.buffer
        return shapely.union_all(
            [self.lines[link].buffer(distance, quad_segs=16) for link in links]
        )

    def coverage(self, links, buffer=None):
        region = self.covered(links, buffer)
        if self.demand is None:
            return region.area
        return sum(
            weight
            * (
                region.intersection(place).area / place.area
                if place.area
                else region.intersects(place)
            )
            for place, weight in self.demand
        )

    def directness(self, links, relative=False):
        graph = self.graph(links)
        path = dict(nx.all_pairs_dijkstra_path_length(graph))
        pairs = self.trips or [(a, b, 1) for a, b in combinations(graph, 2)]
        total = sum(
            count
            * (self.final[a][b] if relative else np.hypot(a[0] - b[0], a[1] - b[1]))
            / path[a][b]
            for a, b, count in pairs
            if b in path.get(a, ())
        )
        return total / (sum(count for *_, count in pairs) or 1)

    def components(self, links):
        return nx.number_connected_components(self.graph(links))

    def parts(self):
        graph = self.graph(self.all)
        return [
            {link for *_, link in graph.edges(nodes, keys=True)}
            for nodes in nx.connected_components(graph)
        ]

    def closeness(self):
        node = nx.closeness_centrality(self.graph(self.all), distance="weight")
        return [sum(node[end] for end in ends(line)) / 2 for line in self.lines]

    def betweenness(self):
        """By listing every simple path, so only for small networks."""
        graph, load = self.graph(self.all), np.zeros(len(self.lines))
        for a, b, count in self.trips or [(a, b, 1) for a, b in combinations(graph, 2)]:
            paths = [[key for *_, key in path] for path in nx.all_simple_edge_paths(graph, a, b)]
            lengths = [sum(self.lines[link].length for link in path) for path in paths]
            shortest = [
                p for p, n in zip(paths, lengths, strict=True) if n <= min(lengths) * (1 + 1e-9)
            ]
            for path in shortest:
                load[path] += count / len(shortest)
        return load

    def touches(self, links, standing):
        return bool(set(self.graph(links)) & set(self.graph(standing)))

    def floating(self, links, built):
        """How many pieces hold no built link."""
        anchors = set(self.graph(built))
        return sum(not piece & anchors for piece in nx.connected_components(self.graph(links)))


def raw_aucs(x, coverage, directness, gap=1):
    x = (np.array(x) - x[0]) / (x[-1] - x[0])
    growth = coverage[-1] - coverage[0]
    coverage = (np.array(coverage) - coverage[0]) / (
        growth if growth > 1e-9 * coverage[-1] else np.inf
    )
    weighted = (np.array(y) * float(gap) ** -x for y in (coverage, directness))
    return tuple(float(np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)) for y in weighted)
