"""The study's findings as a Markdown page."""

from collections.abc import Iterable, Sequence

import pandas as pd

from geogrowth._version import __version__
from geogrowth.paper.design import BUFFER, NETWORKS, StudySettings

SOURCE = (
    'Sebastiao, Vybornova, Vierø, Aiello and Szell, "The Trade-Off between Directness and Coverage '
    'in Transport Network Growth", doi:10.1007/s41109-026-00792-5'
)


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (head, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(head), *lines[1:]])


def _scores(strategies: pd.DataFrame, direction: str) -> str:
    own = strategies[(strategies["direction"] == direction) & strategies["network"].isin(NETWORKS)]
    cells = {
        (row.strategy, row.network): f"{row.auc_coverage_mean:.3f} / {row.auc_directness_mean:.3f}"
        for row in own.itertuples()
    }
    return _table(
        ["strategy", *NETWORKS],
        (
            [name, *(cells.get((name, network), "") for network in NETWORKS)]
            for name in own["strategy"].unique()
        ),
    )


def page(settings: StudySettings, claims: pd.DataFrame, strategies: pd.DataFrame) -> str:
    blocks = [
        "# The study",
        f"{SOURCE}.",
        f"Measured by geogrowth {__version__} with a buffer of {BUFFER:g} m, seed {settings.seed}, "
        f"up to {settings.runs:,} runs a strategy and {settings.random_runs:,} random ones.",
        "## Scores",
        "Mean AUC of coverage / mean AUC of directness.",
    ]
    for direction in strategies["direction"].unique():
        blocks += [f"### {direction.capitalize()}", _scores(strategies, direction)]
    blocks += [
        "## Claims",
        f"{claims['holds'].sum()} of {len(claims)} hold. Claims are paraphrased, and brackets say "
        "how a claim without a figure is tested. They are of additive growth on the grid unless "
        "they say otherwise.",
    ]
    for topic, own in claims.groupby("topic", sort=False):
        rows = ((c.claim, c.measured, "yes" if c.holds else "**no**") for c in own.itertuples())
        blocks += [f"### {topic}", _table(["the paper", "measured", "holds"], rows)]
    return "\n\n".join(blocks) + "\n"
