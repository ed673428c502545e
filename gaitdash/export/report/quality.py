"""How good the data is, what the user changed, and what could not be done."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from gaitdash.analyses.base import Result
from gaitdash.events.remarks import SOURCE_NAMES
from gaitdash.export.report.contents import UNSAID, Contents, Entry
from gaitdash.export.report.markup import Html, caption, section, table, tag
from gaitdash.pipeline import registry
from gaitdash.recording.completeness import marker_gaps
from gaitdash.recording.corrections import Corrections, Profile
from gaitdash.recording.gait import Gait
from gaitdash.recording.trial import Trial
from gaitdash.wording import capitalised, counted, listed

_MOST_ROWS = 40
_OF_GROUPS = ("group_synergies", "statistics")
"""Analyses that nobody misses in one person's report."""
_EVENTS = {"contact": "contact", "off": "foot-off"}
_SOURCES = {**SOURCE_NAMES, "user": "edits"}

Remarks = dict[tuple[str, str], list[Entry]]
"""The trials of each (topic, text), so that what many share is said once."""


def warnings(contents: Contents) -> Remarks:
    """Return all that may make a number wrong or absent, faults of the data first."""
    found = _notes(contents, contents.analysed, {"warning", "error"})
    return dict(sorted(found.items(), key=lambda item: (item[0][0] != "Data", item[0][0])))


def data_quality(contents: Contents) -> Html | None:
    if not contents.analysed:
        return None
    header = ["Trial", "Length (s)", "Events from", "Strides", "Flagged", "Steps on a plate"]
    header += ["Leg markers filled in", "Leg markers missing"]
    set_ups: Remarks = defaultdict(list)
    for entry in contents.analysed:
        digest = entry.digest
        known = {"Surface": digest.surface, "Markers": digest.marker_set}
        known |= {} if contents.is_study else {"Axes": digest.axes}
        for topic, text in known.items():
            if text not in ("", "unknown"):
                set_ups[topic, capitalised(text)].append(entry)
    remarks = _notes(contents, [own.typical for own in contents.sets], {"info"})
    doubts = _remark_table(contents, warnings(contents))
    return section(
        "Data quality",
        table(header, map(_recording, contents.analysed), "numbers"),
        tag("h3", "Warnings"),
        doubts or tag("p", "None."),
        tag("h3", "Set-up and remarks"),
        caption("Remarks are given for each condition's trial of median speed.")
        if 0 < len(contents.sets) < len(contents.analysed)
        else None,
        _remark_table(contents, set_ups | remarks),
    )


def edits(contents: Contents) -> Html | None:
    found: Remarks = defaultdict(list)
    for entry in contents.entries:
        for remark in _corrections(contents, entry.session.corrections(entry.trial)):
            found[remark].append(entry)
    for entry in contents.analysed:
        for remark in _set_aside(entry.session.gait(entry.trial)):
            found[remark].append(entry)
    left_out = ", ".join(map(contents.names.trial, contents.left_out))
    return section(
        "Exclusions and edits",
        tag("p", f"Left out of this report and of all its means: {left_out}.")
        if left_out
        else None,
        _remark_table(contents, found, most=None, quoted=False)
        or tag("p", "No stride was excluded, and no event or channel was edited."),
    )


def skipped(contents: Contents) -> Html | None:
    found: Remarks = defaultdict(list)
    for problem in contents.problems:
        found["File", problem.message] = []
    for entry in contents.entries:
        digest = entry.digest
        for problem in digest.problems:
            found["File", problem.message].append(entry)
        if not digest.tables:
            for reason in set(digest.skipped.values()) if not digest.problems else ():
                found["Trial", reason].append(entry)
            continue
        for name, reason in digest.skipped.items():
            found[registry.analysis(name).title, reason].append(entry)
    for name, outcome in contents.across.items():
        if not isinstance(outcome, Result) and (contents.is_study or name not in _OF_GROUPS):
            found[registry.analysis(name).title, str(outcome)] = []
    if unasked := [
        registry.analysis(n).title for n in registry.NAMES if n not in contents.run.names
    ]:
        found["Not asked for", f"{'; '.join(unasked)}."] = []
    topics = list(dict.fromkeys(["File", "Trial", *(topic for topic, _ in found)]))
    ordered = dict(sorted(found.items(), key=lambda item: topics.index(item[0][0])))
    return section("What was not analysed, and why", _remark_table(contents, ordered))


def _notes(contents: Contents, entries: list[Entry], levels: set[str]) -> Remarks:
    found: Remarks = defaultdict(list)
    for entry in entries:
        for about, notes in entry.digest.notes.items():
            topic = "Data" if about == "trial" else registry.analysis(about).title
            for note in notes:
                if note.level in levels and not (about in UNSAID and note.level == "info"):
                    found[topic, note.text].append(entry)
    for name, result in contents.across.items():
        for note in result.notes if isinstance(result, Result) else ():
            if note.level in levels:
                found[registry.analysis(name).title, note.text] = []
    return found


def _remark_table(
    contents: Contents, remarks: Remarks, most: int | None = _MOST_ROWS, quoted: bool = True
) -> list[Html | None]:
    """`quoted` texts are the engine's, and may hold names."""
    several = (
        len(contents.entries) - sum(e.digest.content == "static" for e in contents.entries) > 1
    )
    rows = [
        [topic, contents.names.written(text) if quoted else text, contents.listed(own) * several]
        for (topic, text), own in remarks.items()
    ]
    rest = len(rows[most:]) if most else 0
    more = caption(f"{rest} more are in summary.json of the exported tables.") if rest else None
    return [table(["About", "What", "Trials"], rows[:most], "remarks"), more] if rows else []


def _recording(entry: Entry) -> list[str]:
    gait = entry.session.gait(entry.trial)
    sources = Counter(_SOURCES[event.source] for event in gait.events)
    on_plate = f"{gait.steps['force_measured'].sum()} of {len(gait.steps)}"
    return [
        entry.label,
        f"{gait.trial.duration_s:.1f}",
        ", ".join(f"{source} ({count})" for source, count in sources.most_common()),
        str(len(gait.strides)),
        str((gait.strides["flag"] != "").sum()),
        on_plate if gait.trial.plates else "",
        *_gaps(gait.trial),
    ]


def _gaps(trial: Trial) -> list[str]:
    gaps = marker_gaps(trial)
    return [f"{gaps.filled:.1%}", f"{gaps.missing:.1%}"] if gaps else ["", ""]


def _set_aside(gait: Gait) -> Iterator[tuple[str, str]]:
    """Say which strides were found to be a turn or impossible, and which count all the same."""
    doubts = {(doubt.side, doubt.start_s): doubt.reason for doubt in gait.set_aside}
    found = defaultdict(list)
    for side, start_s, excluded in gait.strides[["side", "start_s", "excluded"]].to_numpy():
        if reason := doubts.get((side, start_s)):
            topic = "Set aside" if excluded else "Included again"
            found[topic, reason].append(f"{side} {start_s:.2f} s".strip())
    for (topic, reason), starts in found.items():
        yield topic, f"{counted(len(starts), 'stride')}, starting at {listed(starts, 12)}. {reason}"


def _corrections(contents: Contents, made: Corrections) -> Iterator[tuple[str, str]]:
    names = contents.names
    by_reason = defaultdict(list)
    for exclusion in sorted(made.exclusions, key=lambda exclusion: exclusion.start_s):
        by_reason[exclusion.reason].append(f"{exclusion.side} {exclusion.start_s:.2f} s".strip())
    for reason, starts in by_reason.items():
        text = f"{counted(len(starts), 'stride')}, starting at {', '.join(starts)}."
        yield "Excluded", f"{text} Reason: {names.typed(reason)}"
    for action, title in (("remove", "Events removed"), ("add", "Events added")):
        events = [
            f"{edit.side} {_EVENTS[edit.kind]} at {edit.time_s:.3f} s".strip()
            for edit in made.event_edits
            if edit.action == action
        ]
        if events:
            yield title, f"{capitalised(', '.join(events))}."
    if made.crop_s:
        yield "Cropped", f"Only {made.crop_s[0]:.2f} to {made.crop_s[1]:.2f} s is analysed."
    if made.first_side:
        yield "Sides", f"The first contact was set to the {made.first_side} foot."
    for file, offset_s in made.offsets_s.items():
        yield "Clock", f"Shifted by {offset_s:g} s: {names.written(file)}."
    for file, options in made.read.items():
        if chosen := _set_fields(options.model_dump()):
            yield "Reading", f"{names.written(file)}: {chosen}."
    if text := _profile(made.profile):
        yield "Channels", names.written(f"Set by hand or by the lab's profile: {text}.")


def _profile(profile: Profile) -> str:
    chosen = profile.model_dump(exclude={"version", "roles", "read"}) | profile.read.model_dump()
    roles = [f"the roles of {counted(len(profile.roles), 'label')}"] * bool(profile.roles)
    return ", ".join(filter(None, (*roles, _set_fields(chosen))))


def _set_fields(fields: dict[str, object]) -> str:
    return ", ".join(
        f"{name.replace('_hz', ' (Hz)').replace('_', ' ')} {value}"
        for name, value in fields.items()
        if value is not None
    )
