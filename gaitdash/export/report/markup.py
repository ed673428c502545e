"""The report's HTML. Whatever is not already `Html` is escaped here, and nowhere else."""

import html
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
_LONGEST_RUNNING_HEAD = 90


class Html(str):
    """Finished markup."""


Content = Any
"""Plain text, `Html`, None, or a list of these."""


def joined(content: Content) -> Html:
    if isinstance(content, Html):
        return content
    if isinstance(content, str):
        return Html(html.escape(content))
    return Html("".join(map(joined, content or ())))


def tag(name: str, *content: Content, cls: str = "", **attributes: object) -> Html:
    named = {"class": cls, **attributes} if cls else attributes
    marks = "".join(f' {key}="{html.escape(str(value))}"' for key, value in named.items())
    return Html(f"<{name}{marks}>{joined(content)}</{name}>")


def section(title: str, *content: Content, cls: str = "") -> Html | None:
    """Return a titled section, or None if it would be empty."""
    return tag("section", tag("h2", title), content, cls=cls) if joined(content) else None


def aside(text: str) -> Html:
    """Return the small print that follows a heading."""
    return tag("span", f" {text}", cls="small")


def terms(rows: Iterable[tuple[Content, Content]]) -> Html | None:
    items = [tag("div", tag("dt", term), tag("dd", text)) for term, text in rows]
    return tag("dl", items, cls="findings") if items else None


def caption(text: str) -> Html:
    return tag("p", text, cls="small caption")


def table(header: Sequence[str], rows: Iterable[Sequence[Content]], cls: str = "") -> Html | None:
    """Return a table without its empty columns, or None if it has no rows."""
    cells = list(rows)
    kept = [index for index in range(len(header)) if any(row[index] for row in cells)]
    if not kept:
        return None
    head = tag("thead", tag("tr", [tag("th", header[index]) for index in kept]))
    body = tag("tbody", [tag("tr", [tag("td", row[index]) for index in kept]) for row in cells])
    return tag("table", head, body, cls=cls)


def document(title: str, footer: str, body: Content, charts_json: str) -> str:
    """Return the whole file. Every printed page carries the title, the footer and its number."""
    from plotly.offline import get_plotlyjs

    head = title if len(title) <= _LONGEST_RUNNING_HEAD else f"{title[:_LONGEST_RUNNING_HEAD]}…"
    margins = (
        f"@page {{ @top-left {{ content: {_css_string(head)}; }} "
        f"@bottom-left {{ content: {_css_string(footer)}; }} }}"
    )
    scripts = ""
    if charts_json:
        data = charts_json.replace("<", "\\u003c")
        scripts = (
            f'<script type="application/json" id="charts">{data}</script>\n'
            f"<script>{get_plotlyjs()}</script>\n<script>{_resource('fit.js')}"
            f"{_resource('draw.js')}</script>"
        )
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"{tag('title', title)}\n<style>{margins}\n{_resource('report.css')}</style>\n</head>\n"
        f"<body>\n{tag('main', body)}\n{scripts}\n</body>\n</html>\n"
    )


def _css_string(text: str) -> str:
    return '"' + "".join(c if c.isalnum() or c == " " else f"\\{ord(c):06x} " for c in text) + '"'


def _resource(name: str) -> str:
    return files("gaitdash.export.report").joinpath(name).read_text(encoding="utf-8")
