"""The verb ``check``: what the lines make as a network, and what was mended."""

from typing import Any, Unpack

import numpy as np

from geogrowth._errors import Notes
from geogrowth.api.options import InputOptions, verb
from geogrowth.api.plan_rows import make_plan, read_rows
from geogrowth.results.checked_plan import Check
from geogrowth.results.tables import link_frame, network_summary, recorded, skipped_table


@verb(InputOptions)
def check(edges: Any, **options: Unpack[InputOptions]) -> Check:
    """Clean the lines as the other verbs do, and report on the network that they make.

    Parameters
    ----------
    edges
        Lines, as for ``grow``.
    **options

    Returns
    -------
    Check
        The clean network, with every repair and near miss.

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
