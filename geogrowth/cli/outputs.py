"""The files that a result can be written to, checked before the work begins."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypedDict

import pandas as pd

from geogrowth._errors import InputError
from geogrowth._validation import require_with, whole_number
from geogrowth.api.options import Option, described
from geogrowth.cli.flags import Outcome
from geogrowth.export.files import check_target, write_csv
from geogrowth.results.growth import Growth
from geogrowth.results.run_statistics import measures_in
from geogrowth.results.scheduled import Schedule


class Views(TypedDict):
    """Ways to look at a result."""

    basemap: Annotated[bool, Option("", "Put an online background map in the report.", False)]
    gif: Annotated[Path | None, Option("FILE", "Write the growth as an animation.")]
    plot: Annotated[Path | None, Option("FILE", "Write a figure (.png, .svg, .pdf).")]
    step: Annotated[int | None, Option("N", "Make --plot the map after this step.")]
    curve: Annotated[Path | None, Option("FILE", "Write the curves as a table (.csv).")]


class Extras(Views):
    """Outputs beside the GeoPackage."""

    report: Annotated[Path | None, Option("FILE", "Write the report (.html).")]


_ENDINGS = {
    "output": [".gpkg"],
    "report": [".html", ".htm"],
    "gif": [".gif"],
    "plot": [".png", ".svg", ".pdf"],
    "curve": [".csv"],
}


_LISTED_PROJECTS = 8
_HEADINGS = {"demand_gain": "newly served", "low_stress_share": "calm trips"}


class Outputs:
    """Takes the ``Extras`` out of a command's options."""

    def __init__(self, output: Path | None, overwrite: bool, options: dict[str, Any]) -> None:
        self._asked = {name: options.pop(name, None) for name in described(Extras)}
        self._asked["output"] = output
        self._overwrite, self._progress = overwrite, options["progress"]
        require_with("step", self._asked["step"], "plot", self._asked["plot"])
        if self._asked["step"] is not None:
            whole_number("step", self._asked["step"])
        if self._asked["basemap"] and self._asked["report"] is None:
            raise InputError("--basemap has no meaning without --report. Give that as well.")
        self.paths = {
            name: check_target(self._asked[name], overwrite=overwrite, suffixes=endings)
            for name, endings in _ENDINGS.items()
            if self._asked[name] is not None
        }

    def write(self, growth: Growth) -> Outcome:
        overwrite, asked = self._overwrite, self._asked
        writers: dict[str, Callable[[Path], object]] = {
            "output": lambda path: growth.to_file(path, overwrite=overwrite),
            "report": lambda path: growth.to_html(
                path, basemap=asked["basemap"], overwrite=overwrite
            ),
            "gif": lambda path: growth.animate(path, overwrite=overwrite),
            "plot": lambda path: growth.plot(asked["step"], path=path, overwrite=overwrite),
            "curve": lambda path: write_csv(growth.curve, path, overwrite=overwrite),
        }
        for done, (name, path) in enumerate(self.paths.items()):
            self._progress("Writing", done, len(self.paths))
            writers[name](path)
            self._progress("Writing", done + 1, len(self.paths))
        written = ", ".join(map(str, self.paths.values()))
        closing = (
            f"Wrote {written}" if written else "Nothing was written; add -o FILE.gpkg to keep it."
        )
        return growth.summary, f"{_describe(growth)}\n\n{closing}"


def size_line(summary: dict[str, Any]) -> str:
    parts = summary["components"]
    return (
        f"{summary['links']:,} links, {summary['nodes']:,} nodes, "
        f"{summary['length_m'] / 1000:,.1f} km in {parts:,} part{'s' * (parts != 1)}"
    )


def _describe(growth: Growth) -> str:
    summary, phases = growth.summary, growth.phases
    scores = {name: summary[f"raw_auc_{name}"] for name in measures_in(summary)}
    aucs = {name: "undefined" if auc is None else f"{auc:.3f}" for name, auc in scores.items()}
    if not summary["exact"]:
        error = f" ± {summary['standard_error']:.3f} (from {summary['sample']} origins)"
        aucs["directness"] += error
    table = phases[["phase", "projects" if "projects" in phases else "links"]].assign(
        km=phases["length_m"] / 1000
    )
    table["phase"] = table["phase"].astype(str).replace("0", "built")
    if "funded" in phases:
        table.loc[~phases["funded"].astype(bool), "phase"] = "unfunded"
    if "over_budget" in phases:
        table.loc[phases["over_budget"].astype(bool), "phase"] += " (over budget)"
    if "order" in phases:
        table.insert(1, "order", phases["order"].fillna(""))
    if "build_start" in phases:
        table.insert(
            1, "from", pd.to_datetime(phases["build_start"]).dt.strftime("%Y-%m").fillna("")
        )
    formats = {
        "km": "{:,.1f}",
        "cost": "{:,.0f}",
        "coverage": "{:.0%}",
        "demand_gain": "{:,.0f}",
        "directness": "{:.3f}",
        "bikeability": "{:.3f}",
        "low_stress_share": "{:.0%}",
    }
    for name, form in formats.items():
        if name in table or name in phases:
            table[name] = (table if name in table else phases)[name].map(form.format)
    if "budget" in phases:
        form = "{:,.0f}" if "cost" in phases else "{:,.0f} m"
        budgets = phases["budget"].map(form.format, na_action="ignore").fillna("")
        table.insert(table.columns.get_loc("coverage"), "budget", budgets)
    lines = [
        size_line(summary),
        f"{summary['strategy']}, buffer {summary['buffer_m']:g} m: "
        f"AUC {', '.join(f'of {name} {auc}' for name, auc in aucs.items())}",
        "",
        table.rename(columns=_HEADINGS).to_string(index=False, max_rows=30),
    ]
    if "felt_km_before" in summary:
        before, after = summary["felt_km_before"], summary["felt_km_after"]
        joined = summary.get("joined_share")
        lines.insert(
            2,
            f"The whole plan takes the felt distance from {before:,.0f} to {after:,.0f} km."
            + ("" if joined is None else f" {joined:.0%} of it is joined to the streets."),
        )
    if isinstance(growth, Schedule):
        lines[1] = _programme_line(summary)
        lines += ["", _first_projects(growth)]
        if growth.districts is not None:
            lines += ["", _by_district(growth.districts)]
    if "start_objective" in summary:
        start, end = summary["start_objective"], summary["objective"]
        lines.insert(2, f"The search took the objective from {start:.4f} to {end:.4f}.")
    if growth.front is not None:
        names = {f"raw_auc_{name}": f"{name} AUC" for name in aucs}
        shown = growth.front[["solution", "balance", *names, "chosen"]].rename(columns=names)
        lines += ["", shown.to_string(index=False, float_format="{:.3f}".format)]
    return "\n".join(lines)


def _programme_line(summary: dict[str, Any]) -> str:
    length = summary["project_length_m"]
    line = f"{summary['funded_projects']:,} of {summary['projects']:,} projects are funded"
    line += "." if length is None else f"; corridors are about {length:,.0f} m long."
    line += f" Objective {summary['objective']:.3f}, at a buffer of {summary['buffer_m']:g} m."
    if "coverage_bound" in summary:
        line += (
            f"\nIt gains {summary['coverage_gained']:.1%} of the missing coverage on average; no "
            f"schedule on these terms could gain over {summary['coverage_bound']:.1%}."
        )
    return line


def _first_projects(schedule: Schedule) -> str:
    first = schedule.projects[schedule.projects["funded"]].head(_LISTED_PROJECTS)
    return "\n".join(
        f"{row.rank:>2}. {row.name} ({row.length_m / 1000:.1f} km, phase {row.phase}): {row.reason}"
        for row in first.itertuples()
    )


def _by_district(districts: pd.DataFrame) -> str:
    funded = districts[districts["funded"]].assign(km=districts["length_m"] / 1000)
    shown = [name for name in ("km", "cost", "demand_gain") if name in funded]
    table = funded.groupby("district", sort=False)[shown].sum().rename(columns=_HEADINGS)
    return table.reset_index().to_string(index=False, float_format="{:,.1f}".format, max_rows=30)
