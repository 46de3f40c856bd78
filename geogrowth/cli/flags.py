"""Flags that commands share. Those of the verbs' shared options are made from their table."""

import functools
import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from geogrowth._validation import flag
from geogrowth.api.options import GROUPS, described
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

#: What a command gives back: its summary, and the same for people.
Outcome = tuple[dict[str, Any], str]


def _keyword(name: str, default: Any, annotation: Any) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def flags_of(group: type, panel: str) -> list[inspect.Parameter]:
    return [
        _keyword(
            name, o.default, option(o.flag_type | None, o.help, o.metavar, flag(name), panel=panel)
        )
        for name, (_, o) in described(group).items()
        if o.flag_type is not None
    ]


def command(
    *panels: str, more: type | None = None
) -> Callable[[Callable[..., Outcome]], Callable[..., None]]:
    """Make a command of a function that takes ``**options``.

    It gets the flags of the named option groups and of ``more``, and always ``progress``.
    """

    def decorate(function: Callable[..., Outcome]) -> Callable[..., None]:
        @functools.wraps(function)
        def wrapper(*, as_json: bool, progress: str, **arguments: Any) -> None:
            with console(progress) as report:
                summary, text = function(**arguments, progress=report)
            print(json.dumps(summary, allow_nan=False) if as_json else text)

        signature = inspect.signature(function)
        parameters = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        parameters += flags_of(more, "Output") if more else []
        as_json = option(
            bool, "Print the summary as one JSON object.", "", "--json", panel="Output"
        )
        progress = option(
            str, "auto, bar, json (lines on standard error) or none.", "MODE", panel="Output"
        )
        parameters += [_keyword("as_json", False, as_json), _keyword("progress", "auto", progress)]
        for panel in panels:
            parameters += flags_of(GROUPS[panel], panel)
        wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
        return wrapper

    return decorate
