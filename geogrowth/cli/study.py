"""The command ``study``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import geogrowth as gg
from geogrowth.cli.flags import Outcome, Scheduler, Workers, command, output_flag
from geogrowth.paper.study import PAGE


@command()
def study(
    output: Annotated[
        Path, output_flag("The folder. A study there is resumed.", "DIR", "-o", "--output")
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
    figure_format: Annotated[str, output_flag("png, svg or pdf.", "FORMAT")] = "png",
    overwrite: Annotated[
        bool, output_flag("Start afresh, and replace the study's files.", "", "--overwrite")
    ] = False,
    **options: Any,
) -> Outcome:
    """Reproduce the paper's study, and set each of its claims beside what was measured."""
    found = gg.study(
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
    lines += ["", f"Wrote {found.folder / PAGE}, with tables and figures beside it."]
    return summary, "\n".join(lines)
