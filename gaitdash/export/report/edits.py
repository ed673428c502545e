"""What the user changed or left out, and what was set aside."""

from collections import defaultdict
from collections.abc import Iterator

from gaitdash.export.report.contents import Contents, Entry
from gaitdash.export.report.markup import Html, section, table, tag
from gaitdash.export.report.remarks import where
from gaitdash.recording.corrections import Corrections, Profile
from gaitdash.recording.gait import Gait
from gaitdash.wording import capitalised, counted, listed

_EVENTS = {"contact": "initial contact", "off": "foot-off"}


def edits(contents: Contents) -> Html | None:
    found: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in contents.entries:
        for remark in _corrections(contents, entry.session.corrections(entry.trial)):
            found[remark].append(entry)
    for entry in contents.analysed:
        for remark in _set_aside(entry.session.gait(entry.trial)):
            found[remark].append(entry)
    rows = [[topic, text, where(contents, own)] for (topic, text), own in found.items()]
    if contents.left_out:
        rows.insert(0, ["Left out", "In no mean and no figure.", ", ".join(contents.left_out)])
    return section(
        "Exclusions and edits",
        table(["About", "What", "Trials"], rows, "remarks")
        or tag("p", "No stride was excluded, and no event or channel was edited."),
    )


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
