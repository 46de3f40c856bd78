"""Naming an option as its user wrote it: ``--cost-per-m`` in a shell, ``cost_per_m=`` in Python.

Messages are written once, with flags, and are reworded unless the command line is running.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

#: Flags that take no value.
_SWITCHES = (
    "allow-disconnected",
    "exact",
    "largest-part",
    "merge-segments",
    "overwrite",
)
_QUOTED = r"""(?<!\w)'[^']*'|(?<!\w)"[^"]*\""""
_WORDS = r"additive|subtractive|both|ends|vertices|crossings|column|directness"
#: Quoted text, which is the user's own and stays as it is; or a flag and any value shown for it.
_MENTION = re.compile(
    rf"{_QUOTED}|(?<![\w/\\.-])--(?P<name>[a-z]+(?:-[a-z]+)*)(?![\w/\\-]|\.\w)"
    rf"(?: (?:(?P<literal>\d+(?:\.\d+)?|'[^']*'|[A-Z]{{4,}}\b(?!:))"
    rf"|(?P<word>EPSG:\d+|(?:{_WORDS})\b)))?"
)

_on_command_line = False


def flag(keyword: str) -> str:
    """The flag for a Python keyword."""
    return "--" + keyword.replace("_", "-")


def for_user(message: str) -> str:
    """The message with its flags, or with keywords in their place if the caller is Python."""
    return message if _on_command_line else _MENTION.sub(_as_keyword, message)


def _as_keyword(found: re.Match[str]) -> str:
    name = found["name"]
    if name is None:
        return found[0]
    value = found["literal"] or (repr(found["word"]) if found["word"] else "")
    return f"{name.replace('-', '_')}={'True' if name in _SWITCHES else value}"


@contextmanager
def naming_flags() -> Iterator[None]:
    """Keep the flags in all messages that are made within this block, in any thread."""
    global _on_command_line
    _on_command_line = True
    try:
        yield
    finally:
        _on_command_line = False
