"""How a result shows itself in Jupyter: a small table and a map, with no script."""

from collections.abc import Mapping
from html import escape

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geogrowth.export import markup, palette
from geogrowth.export.briefing import Briefing
from geogrowth.export.fields import has_own
from geogrowth.export.geopackage import parse_run
from geogrowth.export.phrases import kilometres
from geogrowth.export.setting_words import value_in_words

_SIZE = 320
_MOST_ROWS = 12


def preview(layers: Mapping[str, pd.DataFrame]) -> str:
    """HTML for ``_repr_html_``, for a growth, a schedule, a front, a comparison or a check."""
    if "phases" in layers:
        briefing = Briefing(layers)
        title = markup.subject(briefing.summary) or briefing.words.title
        facts = " ".join(briefing.sentences)
        if "runs" in layers or "front" in layers:
            head, rows = markup.score_rows(layers["runs" if "runs" in layers else "front"])
        else:
            head, rows, _ = markup.phase_rows(briefing.phases, briefing.styles, briefing.words)
    else:
        summary, links = parse_run(layers["run"])[1], layers["links"]
        title = "The network that the lines make"
        facts = f"Links {len(links):,} · {kilometres(links['length_m'].sum())}"
        head = ["", "Value"]
        rows = [
            [key, value_in_words(value)] for key, value in summary.items() if np.isscalar(value)
        ]
    more = f"<p>and {len(rows) - _MOST_ROWS:,} more</p>" if len(rows) > _MOST_ROWS else ""
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:1.5em;align-items:center">'
        f"{_map(layers['links'])}<div><p><b>{escape(title)}</b><br>"
        f"{escape(facts)}</p>{markup.table(head, rows[:_MOST_ROWS])}{more}</div></div>"
    )


def _map(links: gpd.GeoDataFrame) -> str:
    if links.empty:
        return ""
    west, south, east, north = links.total_bounds
    scale = 2 * _SIZE / max(east - west, north - south, 1.0)  # in half pixels
    lines = shapely.transform(links.geometry.to_numpy(), lambda xy: (xy - (west, north)) * scale)
    width = 4 if len(links) < 300 else 2.5 if len(links) < 3000 else 1.2
    phased = has_own(links, "phase")
    styles = (
        palette.phase_styles(links) if phased else [palette.PhaseStyle(0, "", palette.EXISTING)]
    )
    paths = []
    for style in reversed(styles):
        part = lines[links["phase"].to_numpy() == style.phase] if phased else lines
        dash = "" if style.funded else ' stroke-dasharray="6 8"'
        paths.append(f'<path stroke="{style.colour}"{dash} d="{_outline(part)}"/>')
    across, down = round((east - west) * scale) + 16, round((north - south) * scale) + 16
    return (
        f'<svg role="img" aria-label="Map of the links" width="{across // 2}" '
        f'height="{down // 2}" viewBox="-8 -8 {across} {down}" style="background:#fff" '
        f'fill="none" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round">'
        f"{''.join(paths)}</svg>"
    )


def _outline(lines: np.ndarray) -> str:
    simple = shapely.simplify(shapely.get_parts(lines), 1)
    points, line = shapely.get_coordinates(simple, return_index=True)
    moves = np.where(np.diff(line, prepend=-1), "M", "L")
    return "".join(
        f"{move}{x:.0f} {abs(y):.0f}" for move, (x, y) in zip(moves, points, strict=True)
    )
