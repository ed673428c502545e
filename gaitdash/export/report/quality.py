"""How good the data is."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from gaitdash.events.remarks import SOURCE_NAMES
from gaitdash.export.report.contents import Contents, Entry
from gaitdash.export.report.markup import Html, section, table, tag
from gaitdash.export.report.remarks import Remark, by_cause, notes_said, remark_table
from gaitdash.export.report.trials import CLEAN_CONTACTS, lists_outlines
from gaitdash.recording.completeness import marker_gaps
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Trial
from gaitdash.wording import capitalised

_SOURCES = {**SOURCE_NAMES, "user": "edits"}


def data_quality(contents: Contents, warnings: Sequence[Remark]) -> Html | None:
    if not (contents.analysed or warnings[1:]):
        return None
    header = ["Trial", "Length (s)", "Events from", "Strides", CLEAN_CONTACTS, "Flagged strides"]
    header += ["Leg markers filled in", "Leg markers missing"]
    rows = [_recording(entry, counts=not lists_outlines(contents)) for entry in contents.analysed]
    said = [] if contents.is_study else [s for s in notes_said(contents) if s[1].level == "info"]
    remarks = remark_table([*_set_ups(contents), *by_cause(contents, said)])
    return section(
        "Data quality",
        table(header, rows, "numbers"),
        tag("h3", "Warnings"),
        remark_table(warnings, numbered=True) or tag("p", "None."),
        [tag("h3", "Set-up and remarks"), remarks] if remarks else None,
    )


def _set_ups(contents: Contents) -> list[Remark]:
    found: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in contents.analysed:
        digest = entry.digest
        known = {"Surface": digest.surface, "Markers": digest.marker_set}
        known |= {} if contents.is_study else {"Axes": digest.axes}
        for topic, text in known.items():
            if text not in ("", "unknown"):
                found[topic, capitalised(text)].append(entry)
    return [by_cause(contents, [(t, Note(text), own)])[0] for (t, text), own in found.items()]


def _recording(entry: Entry, *, counts: bool) -> list[str]:
    """Without `counts`, what the table of trials has already stays empty."""
    gait = entry.session.gait(entry.trial)
    sources = Counter(_SOURCES[event.source] for event in gait.events)
    return [
        entry.label,
        f"{gait.trial.duration_s:.1f}",
        ", ".join(f"{source} ({count})" for source, count in sources.most_common()),
        str(len(gait.strides)) * counts,
        entry.outline.contacts_text * counts,
        str((gait.strides["flag"] != "").sum()),
        *_gaps(gait.trial),
    ]


def _gaps(trial: Trial) -> list[str]:
    gaps = marker_gaps(trial)
    return [f"{gaps.filled:.1%}", f"{gaps.missing:.1%}"] if gaps else ["", ""]
