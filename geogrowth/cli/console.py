"""What goes to standard error: progress, warnings and errors, for people or as JSON lines."""

import json
import os
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import typer

from geogrowth._errors import GeogrowthWarning, InputError, UrgentWarning, choice
from geogrowth._progress import Progress
from geogrowth.api.progress import bar, sentences_only
from geogrowth.wording.option_names import AsLabel, Style, as_flag, naming_options, opt

MODES = ("auto", "bar", "json", "none")
#: A dialog that runs a command puts its labels here, as JSON by keyword, for messages to use.
LABELS = "GEOGROWTH_LABELS"


def _option_style() -> Style:
    return AsLabel(json.loads(os.environ[LABELS])) if LABELS in os.environ else as_flag


def send_table(lines: list[str]) -> None:
    """Give a dialog a table for its log."""
    print(json.dumps({"event": "table", "lines": lines}), file=sys.stderr, flush=True)


def _say(as_json: bool, event: str, message: str) -> None:
    line = json.dumps({"event": event, "message": message})
    print(line if as_json else f"{event.capitalize()}: {message}", file=sys.stderr, flush=True)


class _JsonLines:
    """At most ten lines a second, but every stage's first and last."""

    def __init__(self) -> None:
        self._stage = ""
        self._time = 0.0

    def __call__(self, stage: str, done: int, total: int) -> None:
        if not total:
            _say(True, "message", stage)
        elif stage != self._stage or done == total or time.monotonic() - self._time > 0.1:
            self._stage = stage
            self._time = time.monotonic()
            line = {"event": "progress", "stage": stage, "done": int(done), "total": int(total)}
            print(json.dumps(line), file=sys.stderr, flush=True)


class Console:
    """Where a command says how far it is, and gives its answer.

    People get the warnings after the answer, unless one is a reason to stop waiting.
    """

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.progress: Progress = sentences_only
        self.answer = ""
        self._held: list[str] = []

    def warn(self, message: Warning | str, *_: Any, **__: Any) -> None:
        if self.as_json or isinstance(message, UrgentWarning):
            _say(self.as_json, "warning", str(message))
        else:
            self._held.append(str(message))

    def close(self) -> None:
        if self.answer:
            print(self.answer, flush=True)
        for message in self._held:
            _say(False, "warning", message)


@contextmanager
def console(mode: str) -> Iterator[Console]:
    """Run a command, whose messages name options as its caller knows them."""
    with naming_options(_option_style()), _reporting(mode) as opened:
        yield opened


@contextmanager
def _reporting(mode: str) -> Iterator[Console]:
    """Bad input exits with 2, and Ctrl-C with 130."""
    as_json = mode.strip().lower() == "json"
    opened = Console(as_json)
    try:
        with ExitStack() as stack:
            mode = choice(opt.progress, mode, MODES)
            stack.enter_context(warnings.catch_warnings())
            warnings.simplefilter("always", GeogrowthWarning)
            warnings.showwarning = opened.warn
            stack.callback(opened.close)
            if mode == "bar" or (mode == "auto" and sys.stderr.isatty()):
                opened.progress = stack.enter_context(bar())
            elif as_json:
                opened.progress = _JsonLines()
            yield opened
    except InputError as error:
        _say(as_json, "error", str(error))
        raise typer.Exit(2) from None
    except MemoryError:
        _say(
            as_json,
            "error",
            f"Out of memory. Give fewer lines, people or trips or, where the command has them, "
            f"{opt.sample(500)} or {opt.merge_segments(True)}.",
        )
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        _say(as_json, "error", "Interrupted.")
        raise typer.Exit(130) from None
