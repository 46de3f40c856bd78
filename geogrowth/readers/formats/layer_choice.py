"""Opening files, and choosing among their layers."""

import glob
import os
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from pyogrio.errors import DataLayerError, DataSourceError

from geogrowth._errors import InputError, listing, suggest
from geogrowth.readers.cells.values import fold, words_of
from geogrowth.readers.formats.file_layers import FORMATS, layers_of
from geogrowth.readers.formats.gdal_layers import Layer
from geogrowth.wording.option_names import opt

ALL_LAYERS = "*"
#: More files than this are refused.
MAX_FILES = 2000


class Part(NamedTuple):
    """The rows of one layer, or of one source that has no layers."""

    table: pd.DataFrame
    file: str  #: the file's name, for messages
    layer: str | None  #: None unless the file has several
    notes: list[str]


class LayerChoice:
    """The layers that ``--layer`` asks for, and which of them have been found."""

    def __init__(self, asked: str | Sequence[str] | None) -> None:
        listed = isinstance(asked, list | tuple)
        self._whole = None if asked is None or listed else str(asked)
        names = asked if listed else [] if asked is None else str(asked).split(",")
        self.names = [name for name in (str(name).strip() for name in names or ()) if name]
        self._missing = dict.fromkeys(name for name in self.names if name != ALL_LAYERS)
        self.offered: list[str] = []

    @property
    def several(self) -> bool:
        return len(self.names) > 1 or ALL_LAYERS in self.names

    @property
    def lacks_any(self) -> bool:
        return bool(self._missing)

    def among(self, layers: list[Layer]) -> list[Layer]:
        """Those of a file's layers that are asked for."""
        named = [layer for layer in layers if layer.name is not None]
        self.offered += [str(layer.name) for layer in named]
        if whole := [layer for layer in named if layer.name == self._whole]:
            self.names = [str(self._whole)]
            self._missing = {}
            return whole
        chosen = []
        for name in self.names:
            found = [layer for layer in named if layer.name == name]
            found = found or [layer for layer in named if fold(str(layer.name)) == fold(name)]
            if name == ALL_LAYERS:
                found = [layer for layer in named if layer.has_lines()]
            if found:
                self._missing.pop(name, None)
            chosen += [layer for layer in found if layer not in chosen]
        return chosen

    def refuse_missing(self, where: str) -> None:
        """Raise if a layer that was named is in none of the files so far."""
        for name in self._missing:
            if not self.offered:
                raise InputError(f"{where} has no layers. Leave out {opt.layer}.")
            raise InputError(f"{where} has no layer {name!r}. {suggest(name, self.offered)}")


def expanded(sources: Sequence[Any]) -> list[Any]:
    """The sources with each pattern, such as ``routes/*.json``, replaced by its files."""
    found = []
    for source in sources:
        is_pattern = isinstance(source, str) and "*" in source and not os.path.exists(source)
        found += (is_pattern and sorted(glob.glob(os.path.expanduser(source)))) or [source]
    if len(found) > MAX_FILES:
        raise InputError(
            f"There are {len(found):,} inputs, over the limit of {MAX_FILES:,}. Merge them first."
        )
    return found


def read_file(
    source: str | os.PathLike[str], choice: LayerChoice, *, plan: bool, alone: bool = True
) -> list[Part]:
    """The chosen layers of a file or, if it has none of them and is not ``alone``, its usual.

    A ``plan`` is looked for among the line layers, and refused if it has too many rows.
    """
    text = os.fspath(source)
    if "|layername=" in text and not os.path.exists(text):
        text, _, named = text.partition("|layername=")
        if not (alone and choice.names):
            choice = LayerChoice([named])
            alone = True
    path = Path(os.path.expanduser(text))
    try:
        if not text or not path.exists():
            raise InputError(f"There is no file {text!r}. Check the name and the folder.")
        if path.is_file() and not path.stat().st_size:
            raise InputError(f"{path.name} is empty. Save or download it again.")
        with ExitStack() as stack, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about dropped M values, renumbered ids and the like
            layers = layers_of(
                path.absolute(),
                plan,
                lambda: Path(stack.enter_context(tempfile.TemporaryDirectory())),
            )
            chosen = choice.among(layers)
            if alone:
                choice.refuse_missing(path.name)
            parts = []
            for layer in chosen or _usual(layers, path.name, plan):
                table, notes = layer.read()
                parts.append(Part(table, path.name, layer.name if layers[1:] else None, notes))
            return parts
    except OSError as error:
        raise InputError(f"Cannot read {text}: {error.strerror or error}.") from None
    except (DataSourceError, DataLayerError, UnicodeDecodeError) as error:
        cause = str(error).split("; It might help")[0].rstrip(".")
        raise InputError(f"Cannot read {path.name} ({cause}). Give a whole {FORMATS}.") from None


def sibling_layer(source: str | os.PathLike[str], name: str, is_ours: bool = False) -> Any:
    """The layer of this name in the GeoPackage that a source names, if there is one.

    A layer of ours may have more words before its name, as when a GIS has saved it again.
    """
    path = Path(os.path.expanduser(os.fspath(source).partition("|layername=")[0]))
    if path.suffix.lower() != ".gpkg" or not path.is_file():
        return None
    choice = LayerChoice([name])
    try:
        table = read_file(path, choice, plan=False)[0].table
    except InputError:
        if not choice.lacks_any:
            raise
        renamed = [each for each in choice.offered if is_ours and name in words_of(each)]
        return sibling_layer(source, renamed[0]) if renamed else None
    return table if hasattr(table, "geometry") else None


def _usual(layers: list[Layer], file: str, plan: bool) -> list[Layer]:
    """What is read when no layer is named."""
    if len(layers) == 1:
        return layers
    if together := [layer for layer in layers if layer.together]:
        return together
    by_name = {layer.name: layer for layer in layers}
    for ours in ("links", "streets"):
        if plan and {ours, "run"} <= set(by_name):  # one of our own results
            return [by_name[ours]]
    if plan and {"points", "lines", "multipolygons"} <= set(by_name):  # GDAL's copy of an extract
        return [by_name["lines"]]
    fitting = [layer for layer in layers if (layer.has_lines() if plan else layer.has_places())]
    if len(fitting) == 1:
        return fitting
    what = "line layer" if plan else "layer"
    names = [layer.name for layer in fitting]
    if not fitting:
        raise InputError(
            f"{file} has no {what}, only: {listing(by_name) or '(nothing)'}. Give a {FORMATS}."
        )
    how = f"as '{file}|layername={names[0]}'"
    if plan:
        how = f"with {opt.layer}, or all with {opt.layer('*')}"
    raise InputError(f"{file} has several {what}s: {listing(names, 25)}. Choose one {how}.")
