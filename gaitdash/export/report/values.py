"""The values that the analyses used, each with its source."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from gaitdash.export import summary
from gaitdash.export.report.contents import Contents, Entry
from gaitdash.export.report.markup import Html, caption, section, table, tag
from gaitdash.recording.corrections import GIVEN_MEASURES
from gaitdash.recording.measures import Measure
from gaitdash.wording import capitalised

_SHORT_ROWS = 15
"""A table of so few rows is not split between pages."""


def values_used(contents: Contents) -> Html | None:
    if not contents.analysed:
        return None
    if len(contents.run.sessions) > 1:
        return section("Values used", *_by_session(contents))
    rows = []
    for measure in GIVEN_MEASURES.values():
        found = _by_source(contents.analysed, measure)
        for source, (text, entries) in found.items():
            which = "" if len(entries) == len(contents.analysed) else contents.listed(entries)
            said = capitalised(contents.names.written(source))
            rows.append([measure.label, f"{text} {measure.unit}", said, which])
    return section("Values used", table(["Quantity", "Value", "Source", "Trials"], rows, "short"))


def unknown_values(contents: Contents) -> list[str]:
    """Name the values that no trial has."""
    every = GIVEN_MEASURES.values() if contents.analysed else ()
    return [m.label.lower() for m in every if not _by_source(contents.analysed, m)]


def body_facts(contents: Contents) -> list[tuple[str, str]]:
    """Return the participant's age, mass and height where known, as a label and a value."""
    facts = []
    for measure in (GIVEN_MEASURES[name] for name in ("age_years", "mass_kg", "height_m")):
        used = (summary.values_used(entry.digest)[measure.column] for entry in contents.analysed)
        if known := [own.value for own in used if own]:
            facts.append((measure.label, f"{_span(known, measure)} {measure.unit}"))
    return facts


def _span(values: Collection[float], measure: Measure) -> str:
    return " to ".join(dict.fromkeys(map(measure.number, (min(values), max(values)))))


def _by_source(entries: Sequence[Entry], measure: Measure) -> dict[str, tuple[str, list[Entry]]]:
    """Return, for each source, the value or the range of values, and the trials."""
    found: dict[str, dict[Entry, float]] = defaultdict(dict)
    for entry in entries:
        if used := summary.values_used(entry.digest)[measure.column]:
            found[used.source][entry] = used.value
    return {source: (_span(own.values(), measure), list(own)) for source, own in found.items()}


def _by_session(contents: Contents) -> tuple[Html | None, Html]:
    sources: dict[str, str] = defaultdict(lambda: chr(ord("a") + len(sources)))
    rows = []
    for session in contents.run.sessions:
        own = [entry for entry in contents.analysed if entry.session is session]
        cells = [
            [
                [text, tag("sup", f" {sources[source]} ")]
                for source, (text, _) in _by_source(own, measure).items()
            ]
            for measure in GIVEN_MEASURES.values()
        ]
        rows.append([contents.visit(session), *cells])
    key = "; ".join(f"({n}) {contents.names.written(source)}" for source, n in sources.items())
    header = ["Session", *(measure.title for measure in GIVEN_MEASURES.values())]
    return table(header, rows, "numbers short" if len(rows) <= _SHORT_ROWS else "numbers"), caption(
        f"Sources: {key}."
    )
