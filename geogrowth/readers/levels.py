"""The level that each line runs on: on the ground, over a bridge or through a tunnel."""

import re

import numpy as np
import pandas as pd

from geogrowth.network.model import Ints
from geogrowth.readers.values import FALSE_WORDS, as_text, fold


def levels(rows: pd.DataFrame) -> Ints:
    """Per row, a number shared by rows on the same level; 0 is the ground.

    The level is the ``layer`` attribute where that is a small whole number other than 0, as in
    OpenStreetMap. Otherwise a ``bridge`` is one above the ground and a ``tunnel`` one below.
    """
    height = np.zeros(len(rows), np.int64)
    for name in ("tunnel", "bridge", "layer"):
        for position, label in enumerate(rows.columns):
            # A capitalised Layer is a CAD drawing's, which says nothing about height.
            if fold(str(label)) == name and label != "Layer":
                code, texts = pd.factorize(as_text(rows.iloc[:, position]))
                found = np.array([_height(name, fold(text)) for text in texts], np.int64)[code]
                height = np.where(found != 0, found, height)
    return pd.factorize(np.r_[0, height])[0][1:]


def _height(attribute: str, text: str) -> int:
    if attribute == "layer":
        return int(text) if re.fullmatch(r"[+-]?[0-5]", text) else 0
    if text in FALSE_WORDS or text == "building_passage":
        return 0
    return 1 if attribute == "bridge" else -1
