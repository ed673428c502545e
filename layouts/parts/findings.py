"""What a page says in words: the finding, notes and the method."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.base import KeyNumber, Result
from gaitdash.pipeline import registry
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.notes import Note
from gaitdash.wording import counted
from layouts.parts.controls import action_button
from layouts.parts.structure import Child, flat, folded_card, icon, row

_SHOWN_NOTES = 3
_MOST_WARNINGS = 3
_LEVELS = ("error", "warning", "info")


def finding(result: Result | Child, numbers: Iterable[KeyNumber] = (), *more: Child) -> Component:
    """Return the head of a page: a result's sentence, key numbers and notes, or a bare sentence."""
    if not isinstance(result, Result):
        content = [html.P(result), key_numbers(numbers)]
    else:
        numbers = [*result.key_numbers, *numbers]
        content = [html.P(result.finding), key_numbers(numbers), notes(result.notes)]
    return html.Section(flat([content, more]), className="card finding")


def key_numbers(numbers: Iterable[KeyNumber]) -> Component | None:
    tiles = [
        html.Div(
            [html.Dt(n.label), html.Dd([n.text, html.Div(n.detail, className="detail")])],
            className="key-number",
        )
        for n in numbers
    ]
    return html.Dl(tiles, className="key-numbers") if tiles else None


def notes(items: Iterable[Note], shown: int = _SHOWN_NOTES) -> Component | None:
    """List notes, the gravest first. Those past `shown` fold away, but not the first warnings."""
    ordered = sorted(dict.fromkeys(items), key=lambda note: _LEVELS.index(note.level))
    if not ordered:
        return None
    errors, warnings = (sum(note.level == level for note in ordered) for level in _LEVELS[:2])
    shown = max(shown, errors + min(warnings, _MOST_WARNINGS))
    lines: list[Child] = [
        html.Div([icon(n.level), n.text], className=f"note {n.level}") for n in ordered
    ]
    if folded := lines[shown:]:
        summary = counted(len(folded), "more note" if shown else "note")
        if (hidden := errors + warnings - shown) > 0:
            summary += f", with {counted(hidden, 'warning')}"
        lines[shown:] = [html.Details([html.Summary(summary), *folded])]
    return html.Div(lines, className="notes")


def method_panel(analysis_name: str, settings: Frozen, *more: Child) -> Component:
    """Return an analysis's method, written for the settings used (`result.settings`)."""
    analysis = registry.analysis(analysis_name)
    change = action_button("Change the settings", "settings.show", section=analysis_name)
    panel = folded_card(
        f"Method: {analysis.title}",
        html.P(analysis.method(settings)),
        more,
        html.Ul([html.Li(source) for source in analysis.sources]) if analysis.sources else None,
        row(change) if analysis.settings.model_fields else None,
    )
    panel.className = "card method"  # type: ignore[attr-defined]
    return panel
