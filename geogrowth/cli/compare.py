"""The commands that make many orders: ``compare`` and ``study``."""

from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from typer import Option

from geogrowth._errors import InputError
from geogrowth._validation import needs
from geogrowth.api import compare as comparing
from geogrowth.api.compared_strategies import NAMES
from geogrowth.api.options import GROUPS
from geogrowth.cli.flags import Input, Outcome, Overwrite, command
from geogrowth.cli.grow import Balance, Lookahead, Score, SwitchAt, Then
from geogrowth.cli.outputs import Extras, Outputs, size_line
from geogrowth.export.files import check_target
from geogrowth.paper import study as studying
from geogrowth.results.comparison import FIGURES, Comparison, figure_kind
from geogrowth.results.run_statistics import MEASURES

Workers = Annotated[
    int | None,
    Option(metavar="N", help="The most processes. Default: one per core.", rich_help_panel="Run"),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Make the runs on this Dask cluster.", rich_help_panel="Run"),
]


def _output(text: str, metavar: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel="Output")


@command(*GROUPS, more=Extras)
def compare(
    edges: Input,
    strategies: Annotated[
        str | None,
        Option(metavar="a,b", help=f"{', '.join(NAMES)}. Default: balanced and the paper's."),
    ] = None,
    runs: Annotated[
        int, Option(metavar="N", help="Runs per strategy. One that meets no tie runs once.")
    ] = comparing.DEFAULT_RUNS,
    direction: Annotated[
        str, Option(metavar="WAY", help="additive, subtractive or both.")
    ] = "additive",
    order: Annotated[
        str | None, Option(metavar="COLUMN", help="An order of your own, to score beside them.")
    ] = None,
    balance: Balance = 0.5,
    lookahead: Lookahead = 1,
    then: Then = None,
    switch_at: SwitchAt = None,
    score: Score = None,
    moves: Annotated[int | None, Option(metavar="N", help="The effort of optimized.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    output: Annotated[
        Path | None, _output("All runs (.gpkg), or their table (.csv).", "FILE", "-o", "--output")
    ] = None,
    overwrite: Overwrite = False,
    csv: Annotated[Path | None, _output("Write the table of runs (.csv).", "FILE")] = None,
    choose: Annotated[
        str | None,
        _output("The run, by number or strategy, to map. Default: the best by --balance.", "RUN"),
    ] = None,
    figure: Annotated[
        str | None, _output(f"What --plot shows: {', '.join(FIGURES)}. Default: plane.", "KIND")
    ] = None,
    **options: Any,
) -> Outcome:
    """Run several strategies on one plan, and find the orders that no other beats."""
    tables = [] if csv is None else [check_target(csv, overwrite=overwrite, suffixes=[".csv"])]
    if output is not None:
        output = check_target(output, overwrite=overwrite, suffixes=[".gpkg", ".csv"])
        if output.suffix.lower() == ".csv":
            tables, output = [output, *tables], None
    needs("figure", figure, "plot", options["plot"])
    figure_kind(figure, options["step"])
    outputs = Outputs(output, overwrite, options)
    targets = [*outputs.paths.values(), *tables]
    if len({path.resolve() for path in targets}) < len(targets):
        raise InputError("Two outputs have the same name. Give each a file of its own.")
    plot = None if figure is None else outputs.paths.pop("plot")

    comparison = comparing.compare(
        edges,
        strategies,
        runs=runs,
        direction=direction,
        order=order,
        balance=balance,
        lookahead=lookahead,
        then=then,
        switch_at=switch_at,
        score=score,
        moves=moves,
        choose=choose,
        workers=workers,
        scheduler=scheduler,
        **options,
    )
    outputs.write(comparison)
    for path in tables:
        comparison.to_csv(path, overwrite=overwrite)
    if plot is not None:
        comparison.plot(figure=figure, path=plot, overwrite=overwrite)
    closing = "Nothing was written; add -o FILE.gpkg to keep it."
    if targets:
        closing = f"Wrote {', '.join(map(str, targets))}"
    return comparison.summary, f"{_describe(comparison)}\n\n{closing}"


def _describe(comparison: Comparison) -> str:
    summary, strategies = comparison.summary, comparison.strategies
    table = strategies.loc[:, :"on_front"].fillna("").rename(columns={"on_front": "on front"})
    for measure in MEASURES:
        means, spreads = (strategies[f"raw_auc_{measure}_{name}"] for name in ("mean", "sd"))
        table[f"{measure} AUC"] = [
            "undefined" if pd.isna(mean) else f"{mean:.3f} ± {spread:.3f}"
            for mean, spread in zip(means, spreads, strict=True)
        ]
    lines = [f"{size_line(summary)}, buffer {summary['buffer_m']:g} m"]
    if not summary["exact"]:
        lines.append(f"Directness is estimated from {summary['sample']} origins.")
    lines += ["", table.to_string(index=False), ""]
    gaps = [
        f"{distance:.1f} in {measure}"
        for measure, distance in (summary["random_sds_from_front"] or {}).items()
        if distance is not None
    ]
    if gaps:
        lines.append(f"Standard deviations from the random mean to the front: {', '.join(gaps)}.")
    lines.append(
        f"Chosen: run {summary['chosen_run']} "
        f"({summary['strategy']}, {summary['direction']}, seed {summary['seed']})."
    )
    return "\n".join(lines)


@command()
def study(
    output: Annotated[
        Path, _output("The folder. A study there is resumed.", "DIR", "-o", "--output")
    ],
    quick: Annotated[bool, Option("--quick", help="Few runs: a check that it works.")] = False,
    runs: Annotated[
        int | None, Option(metavar="N", help="Runs per strategy. Default: 50; 3 if quick.")
    ] = None,
    random_runs: Annotated[
        int | None, Option(metavar="N", help="Random runs. Default: 1000; 100 if quick.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The first run's seed.")] = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    figure_format: Annotated[str, _output("png, svg or pdf.", "FORMAT")] = "png",
    overwrite: Annotated[
        bool, _output("Start afresh, and replace the study's files.", "", "--overwrite")
    ] = False,
    **options: Any,
) -> Outcome:
    """Reproduce the paper's study, and set each of its claims beside what was measured."""
    found = studying.study(
        output,
        quick=quick,
        runs=runs,
        random_runs=random_runs,
        seed=seed,
        figure_format=figure_format,
        overwrite=overwrite,
        workers=workers,
        scheduler=scheduler,
        **options,
    )
    summary, failing = found.summary, found.claims[~found.claims["holds"]]
    lines = [
        f"{summary['runs']:,} runs. {summary['claims_holding']} of the paper's "
        f"{summary['claims']} claims hold." + " These do not:" * bool(len(failing)),
        *(f"- {c.topic}: {c.claim}\n  Measured: {c.measured}" for c in failing.itertuples()),
    ]
    if quick:
        lines += ["", "A quick study has too few runs to settle a claim."]
    lines += ["", f"Wrote {found.folder / studying.PAGE}, with tables and figures beside it."]
    return summary, "\n".join(lines)
