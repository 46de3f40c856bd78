"""The verb ``check``: what the lines make as a network, and what was mended."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

import geopandas as gpd
import numpy as np

from geogrowth.api.options import InputOptions, verb
from geogrowth.api.problem_setup import link_frame, make_plan, read_rows
from geogrowth.api.progress import Notes
from geogrowth.export.files import check_target
from geogrowth.export.geopackage import run_table, write_geopackage
from geogrowth.results.growth import FilePath
from geogrowth.results.tables import network_summary, recorded, skipped_table


@dataclass(frozen=True, eq=False)
class Check:
    """A clean network and its repairs. Made by ``check`` and by ``load``."""

    summary: dict[str, Any]  #: sizes, counts of each repair, and warnings
    links: gpd.GeoDataFrame = field(
        repr=False
    )  #: the clean network; ``component`` 0 is the longest
    repairs: gpd.GeoDataFrame = field(repr=False)  #: a point for each repair and near miss
    skipped: gpd.GeoDataFrame = field(repr=False)  #: the rows in no link, each with its reason
    _options: dict[str, Any] = field(repr=False)

    def to_file(self, path: FilePath, *, overwrite: bool = False) -> Path:
        """Write a styled GeoPackage."""
        target = check_target(path, overwrite=overwrite, suffixes=[".gpkg"])
        layers = {"links": self.links, "repairs": self.repairs}
        layers["run"] = run_table("check", self.summary, self._options)
        if len(self.skipped):
            layers["skipped"] = self.skipped
        write_geopackage(target, layers, overwrite=overwrite)
        return target


@verb(InputOptions)
def check(edges: Any, **options: Unpack[InputOptions]) -> Check:
    """Clean the lines as the other verbs do, and report on the network that they make.

    Parameters
    ----------
    edges
        Lines, as for ``grow``.
    **options

    Examples
    --------
    >>> import geogrowth as gg
    >>> gg.check(gg.stylized("grid")).summary["nodes"]
    100
    """
    notes = Notes()
    plan = make_plan(read_rows(edges, options, notes), options, notes)
    network = plan.network
    part = network.part[network.u]
    summary = network_summary(plan) | {
        "largest_component_share": float(network.length[part == 0].sum() / network.length.sum()),
        "repairs": plan.report,
        "warnings": list(notes),
    }
    links = link_frame(plan, np.arange(network.n_links), {"component": part})
    return Check(summary, links, plan.repairs, skipped_table(plan), recorded(options))
