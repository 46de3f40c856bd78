"""A result in words and tables, for the terminal."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from geogrowth.export.phrases import kilometres
from geogrowth.results.growth import Growth
from geogrowth.results.run_statistics import measures_in
from geogrowth.results.scheduled import Schedule

_LISTED_PROJECTS, _MOST_ROWS = 8, 30
_HEADINGS = {"demand_gain": "newly served", "low_stress_share": "calm trips"}
_FORMATS = {
    "km": "{:,.1f}",
    "cost": "{:,.0f}",
    "coverage": "{:.0%}",
    "demand_gain": "{:,.0f}",
    "directness": "{:.3f}",
    "bikeability": "{:.3f}",
    "low_stress_share": "{:.0%}",
}


def size_line(summary: dict[str, Any]) -> str:
    parts = summary["components"]
    return (
        f"{summary['links']:,} links, {summary['nodes']:,} nodes, "
        f"{summary['length_m'] / 1000:,.1f} km in {parts:,} part{'s' * (parts != 1)}"
    )


def describe(growth: Growth) -> str:
    """The plain sentences first, then the tables, and last the figures of the method."""
    blocks = ["\n".join(growth.summary.get("statement", ())), _phases(growth.phases)]
    if isinstance(growth, Schedule):
        blocks.append(_first_projects(growth.projects))
        if growth.districts is not None:
            blocks.append(_by_district(growth.districts))
    if growth.front is not None:
        names = {f"raw_auc_{name}": f"{name} AUC" for name in measures_in(growth.summary)}
        shown = growth.front[["solution", "balance", *names, "chosen"]].rename(columns=names)
        blocks.append(shown.to_string(index=False, float_format="{:.3f}".format))
    blocks.append("\n".join(_method(growth.summary)))
    return "\n\n".join(filter(None, blocks))


def _method(summary: dict[str, Any]) -> Iterator[str]:
    yield size_line(summary)
    if "funded_projects" in summary:
        length = summary["project_length_m"]
        corridors = "" if length is None else f"; corridors are about {length:,.0f} m long"
        yield f"Objective {summary['objective']:.3f}, buffer {summary['buffer_m']:g} m{corridors}."
    else:
        scores = {name: summary[f"raw_auc_{name}"] for name in measures_in(summary)}
        aucs = {name: "undefined" if auc is None else f"{auc:.3f}" for name, auc in scores.items()}
        if not summary["exact"]:
            aucs["directness"] += (
                f" ± {summary['standard_error']:.3f} (from {summary['sample']} origins)"
            )
        listed = ", ".join(f"of {name} {auc}" for name, auc in aucs.items())
        yield f"{summary['strategy']}, buffer {summary['buffer_m']:g} m: AUC {listed}"
    if "coverage_bound" in summary:
        yield (
            f"It gains {summary['coverage_gained']:.1%} of the missing coverage on average; no "
            f"schedule on these terms could gain over {summary['coverage_bound']:.1%}."
        )
    if "start_objective" in summary:
        start, end = summary["start_objective"], summary["objective"]
        yield f"The search took the objective from {start:.4f} to {end:.4f}."
    if "felt_km_before" in summary:
        before, after = summary["felt_km_before"], summary["felt_km_after"]
        yield f"The whole plan takes the felt distance from {before:,.0f} to {after:,.0f} km."
    if "joined_share" in summary:
        yield f"{summary['joined_share']:.0%} of the plan is joined to the streets."


def _phases(phases: pd.DataFrame) -> str:
    table = phases[["phase", "projects" if "projects" in phases else "links"]]
    table = table.assign(km=phases["length_m"] / 1000)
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
    for name, form in _FORMATS.items():
        if name in table or name in phases:
            table[name] = (table if name in table else phases)[name].map(form.format)
    if "budget" in phases:
        form = "{:,.0f}" if "cost" in phases else "{:,.0f} m"
        budgets = phases["budget"].map(form.format, na_action="ignore").fillna("")
        table.insert(table.columns.get_loc("coverage"), "budget", budgets)
    return table.rename(columns=_HEADINGS).to_string(index=False, max_rows=_MOST_ROWS)


def _first_projects(projects: pd.DataFrame) -> str:
    return "\n".join(
        f"{row['rank']:>2}. {row['name']} ({kilometres(row['length_m'])}, phase {row['phase']}"
        f"{', a safe first move' * bool(row.get('safe'))}): {row['reason']}"
        for row in projects[projects["funded"]].head(_LISTED_PROJECTS).to_dict("records")
    )


def _by_district(districts: pd.DataFrame) -> str:
    funded = districts[districts["funded"]].assign(km=districts["length_m"] / 1000)
    forms = {name: form.format for name, form in _FORMATS.items() if name in funded}
    table = (
        funded.groupby("district", sort=False)[list(forms)]
        .sum()
        .transform(lambda c: c.map(forms[c.name]))
    )
    return table.rename(columns=_HEADINGS).reset_index().to_string(index=False, max_rows=_MOST_ROWS)
