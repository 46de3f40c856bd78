"""Flags that commands share. Those of the verbs' shared options are made from their table."""

import functools
import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from geogrowth._wording import flag
from geogrowth.api.options import Option, described, options_in
from geogrowth.cli.console import console


def option(kind: Any, text: str, metavar: str = "", *names: str, panel: str | None = None) -> Any:
    """The annotation of a flag."""
    return Annotated[
        kind, typer.Option(*names, help=text, metavar=metavar or None, rich_help_panel=panel)
    ]


Input = Annotated[
    str, typer.Argument(metavar="INPUT", help="A file of lines, in any common GIS format.")
]
Output = Annotated[
    Path | None,
    typer.Option(
        "-o", "--output", metavar="FILE", help="The file to write.", rich_help_panel="Output"
    ),
]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace existing files.", rich_help_panel="Output")
]

Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="The most processes. Default: one per core.", rich_help_panel="Run"
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Make the runs on this Dask cluster.", rich_help_panel="Run"
    ),
]


def output_flag(text: str, metavar: str, *names: str) -> Any:
    """A flag that is listed under Output."""
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Output")


#: What a command gives back: its summary, and the same for people.
Outcome = tuple[dict[str, Any], str]


def _keyword(name: str, default: Any, annotation: Any) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def _flag(name: str, about: Option, panel: str) -> inspect.Parameter:
    assert about.flag_type is not None
    annotation = option(about.flag_type | None, about.help, about.metavar, flag(name), panel=panel)
    return _keyword(name, about.default, annotation)


def command(
    options: type | None = None, outputs: type | None = None
) -> Callable[[Callable[..., Outcome]], Callable[..., None]]:
    """Make a command of a function that takes ``**options``.

    It gets a flag for each of its verb's shared ``options`` and for each of the ``outputs``, and
    always ``progress``.
    """

    def decorate(function: Callable[..., Outcome]) -> Callable[..., None]:
        @functools.wraps(function)
        def wrapper(*, as_json: bool, progress: str, **arguments: Any) -> None:
            with console(progress) as report:
                summary, text = function(**arguments, progress=report)
            print(json.dumps(summary, allow_nan=False) if as_json else text)

        signature = inspect.signature(function)
        parameters = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        for name, (_, about) in (described(outputs) if outputs else {}).items():
            parameters.append(_flag(name, about, "Output"))
        as_json = option(
            bool, "Print the summary as one JSON object.", "", "--json", panel="Output"
        )
        progress = option(
            str, "auto, bar, json (lines on standard error) or none.", "MODE", panel="Output"
        )
        parameters += [_keyword("as_json", False, as_json), _keyword("progress", "auto", progress)]
        for name, (panel, _, about) in (options_in(options) if options else {}).items():
            if about.flag_type is not None:
                parameters.append(_flag(name, about, panel))
        wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
        return wrapper

    return decorate
