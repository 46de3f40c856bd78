"""The manual as web pages that need no connection, for the plugin's Help."""

import html
import re
from pathlib import Path

from markdown_it import MarkdownIt

_STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #1c2430; max-width: 52rem; margin: 2rem auto;
       padding: 0 1rem }
img { max-width: 100% }
pre { background: #f3f5f7; padding: .8rem; overflow-x: auto }
table { border-collapse: collapse }
th, td { border-bottom: 1px solid #d5dae0; padding: .3rem .6rem; text-align: left }
"""
_LINK = re.compile(r'<a href="(?!https?:|#)([^"#]*)(#[^"]*)?">(.*?)</a>', re.DOTALL)


def pages(root: Path) -> dict[str, bytes]:
    """Every page and picture, by its path from the README's folder."""
    sources = [root / "README.md", *sorted(root.glob("docs/*.md"))]
    files = {path: path.read_bytes() for path in root.glob("docs/images/*")}
    for source in sources:
        files[source.with_suffix(".html")] = _page(source, sources).encode()
    return {path.relative_to(root).as_posix(): data for path, data in files.items()}


def _page(source: Path, sources: list[Path]) -> str:
    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(source.read_text(encoding="utf-8"))
    headings = [(tag, text) for tag, text in zip(tokens, tokens[1:]) if tag.type == "heading_open"]
    for tag, text in headings:  # the anchors that GitHub gives them
        tag.attrSet("id", re.sub(r"[^\w -]", "", text.content.lower()).replace(" ", "-"))

    def relinked(link: re.Match[str]) -> str:
        if (source.parent / link[1]).resolve() not in sources:
            return link[3]  # a file of the repository, which the plugin does not hold
        return f'<a href="{link[1].removesuffix(".md")}.html{link[2] or ""}">{link[3]}</a>'

    body = _LINK.sub(relinked, markdown.renderer.render(tokens, markdown.options, {}))
    contents = "" if source == sources[0] else '<p><a href="../README.html">geogrowth</a></p>'
    return (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f"<title>{html.escape(headings[0][1].content)}</title><style>{_STYLE}</style>\n"
        f"{contents}{body}</html>\n"
    )
