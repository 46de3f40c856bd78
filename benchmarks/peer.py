"""The sortbikenet package on Paris, as a black box. It is never a dependency.

``SORTBIKENET_PYTHON`` names a Python that has it; by default this one is asked. Its release 0.5.0
also needs momepy, igraph, haversine and scikit-learn, and its own folder on the import path.
"""

import os
import subprocess
import sys
from functools import partial

import geogrowth as gg
from benchmarks.common import PARIS, paris, row, timed

_ABSENT = 3
_SCRIPT = f"""
import importlib.util, sys, time
spec = importlib.util.find_spec("sortbikenet")
if spec is None:
    sys.exit({_ABSENT})
sys.path += spec.submodule_search_locations
import geopandas, networkx
from sortbikenet.growth import Orderbike

plan, number = geopandas.read_file(sys.argv[1]), dict()
graph = networkx.MultiGraph(crs=plan.crs)
for line, date in zip(plan.geometry, plan["built_in"]):
    ends = [number.setdefault(line.coords[end], len(number)) for end in (0, -1)]
    graph.add_edge(*ends, geometry=line, length=line.length, built=int(date != "No"))
for (x, y), node in number.items():
    graph.nodes[node].update(x=x, y=y)
began = time.perf_counter()
Orderbike(graph, preset=sys.argv[2], buff_size=400, built=True, seed=0).grow()
print(time.perf_counter() - began)
"""


def main() -> None:
    python = os.environ.get("SORTBIKENET_PYTHON", sys.executable)
    for strategy in ("betweenness", "coverage"):
        job = f"Paris as it stands, {strategy}, against sortbikenet"
        done = subprocess.run(
            [python, "-c", _SCRIPT, PARIS, strategy], capture_output=True, text=True
        )
        if done.returncode:
            why = "not installed" if done.returncode == _ABSENT else done.stderr.splitlines()[-1]
            row(job, f"not run: {why}")
            continue
        theirs = float(done.stdout.split()[-1])
        ours = timed(partial(gg.grow, paris(), strategy, buffer=400, built="built_in!=No"), 3)[0]
        row(job, f"{ours:.2f} s against {theirs:.0f} s: {theirs / ours:,.0f} ×")
