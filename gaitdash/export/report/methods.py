"""The methods, written from the settings that were used."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gaitdash.analyses.base import Result
from gaitdash.events.remarks import method as event_method
from gaitdash.export.report.contents import Contents
from gaitdash.export.report.markup import Html, section, tag
from gaitdash.pipeline import registry
from gaitdash.pipeline.own_norms import names_of_files
from gaitdash.recording.frozen import Frozen


def methods(contents: Contents) -> Html | None:
    """Describe each analysis that ran, once for each different choice of its settings."""
    sources: dict[str, int] = {}
    paragraphs = []
    for name, uses in _settings_used(contents).items():
        analysis = None if name == "events" else registry.analysis(name)
        write: Callable[[Any], str] = analysis.method if analysis else event_method
        cited = [sources.setdefault(s, len(sources) + 1) for s in getattr(analysis, "sources", ())]
        for settings, visits in uses:
            title = analysis.title if analysis else "Gait events"
            title += f" ({', '.join(visits)})" if len(uses) > 1 else ""
            marks = f" [{', '.join(map(str, cited))}]" if cited else ""
            changed = contents.names.written(_changed(settings))
            paragraphs.append(tag("p", tag("b", f"{title}. "), write(settings), marks, changed))
    if not paragraphs:
        return None
    references = tag("ol", [tag("li", source) for source in sources], cls="small")
    return section("Methods", tag("div", paragraphs, references, cls="methods"))


def _settings_used(contents: Contents) -> dict[str, list[tuple[Frozen, list[str]]]]:
    found: dict[str, list[tuple[Frozen, list[str]]]] = defaultdict(list)
    for name in ("events", *contents.run.session_names):
        ran = [e.session for e in contents.analysed if name in ("events", *e.digest.findings)]
        for session in dict.fromkeys(ran):
            settings = session.settings[name]
            if all(settings != other for other, _ in found[name]):
                found[name].append((settings, []))
            next(v for other, v in found[name] if other == settings).append(contents.visit(session))
    for name, outcome in contents.across.items():
        if isinstance(outcome, Result):
            found[name].append((outcome.settings, []))
    return found


def _changed(settings: Frozen) -> str:
    fields = type(settings).model_fields
    files = names_of_files(settings)
    changes = [
        f"{fields[name].title or name}: {files.get(name) or _shown(getattr(settings, name))}"
        for name in settings.model_dump(exclude_defaults=True)
    ]
    return f" Settings changed from their defaults: {'; '.join(changes)}." if changes else ""


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Path):
        return "the lab's own file"
    if isinstance(value, tuple | list):
        return ", ".join(map(_shown, value))
    return f"{value:g}" if isinstance(value, float) else str(value).replace("_", " ")
