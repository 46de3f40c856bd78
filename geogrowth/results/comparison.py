"""The result of comparing strategies."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from geogrowth._errors import InputError, choice
from geogrowth.export.files import check_target, write_csv
from geogrowth.results.growth import FilePath, Growth

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES = ("plane", "curves", "multiples", "phases")


class Comparison(Growth):
    """Many orders of one plan. Made by ``compare`` and by ``load``.

    ``links``, ``phases`` and the AUCs in ``summary`` are those of the chosen run;
    ``links_of(run)`` gives any other run's links.
    """

    @property
    def runs(self) -> pd.DataFrame:
        """One row per run: its strategy, direction, seed and AUCs, ``pareto`` and ``chosen``."""
        return self._tables["runs"]

    @property
    def strategies(self) -> pd.DataFrame:
        """One row per strategy and direction: the mean and standard deviation of each AUC."""
        return self._tables["strategies"]

    def plot(
        self,
        step: int | None = None,
        *,
        figure: str | None = None,
        path: FilePath | None = None,
        overwrite: bool = False,
    ) -> "Figure":
        """A figure of all runs or, with ``step``, the chosen run's map at that step.

        ``figure`` is "plane" (every run by its AUCs, with the Pareto front; the default), "curves"
        (each strategy's mean curves), "multiples" (one panel per strategy) or "phases" (the chosen
        run). With ``path`` it is also saved, as PNG, SVG or PDF.
        """
        from geogrowth.export import figures

        kind = figure_kind(figure, step)
        if step is not None or kind == "phases":
            return super().plot(step, path=path, overwrite=overwrite)
        if kind == "plane":
            drawn = figures.auc_plane(self.runs)
        else:
            draw = figures.curves if kind == "curves" else figures.small_multiples
            drawn = draw(self.runs, self._tables["run_steps"])
        if path is not None:
            figures.save(drawn, path, overwrite=overwrite)
        return drawn

    def to_csv(self, path: FilePath, *, overwrite: bool = False) -> Path:
        """Write the table of runs."""
        target = check_target(path, overwrite=overwrite, suffixes=[".csv"])
        return write_csv(self.runs, target, overwrite=overwrite)

    def __repr__(self) -> str:
        runs = self.runs
        return (
            f"<Comparison of {runs['strategy'].nunique()} strategies on {len(self.links):,} links: "
            f"{len(runs):,} runs, {runs['pareto'].sum():,} on the front, "
            f"chosen run {self.summary['chosen_run']} ({self.summary['strategy']})>"
        )


def figure_kind(figure: str | None, step: int | None) -> str:
    if figure is not None and step is not None:
        raise InputError("--figure and --step exclude each other. Give only one.")
    return choice("figure", "plane" if figure is None else figure, FIGURES)
