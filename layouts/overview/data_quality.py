"""What a trial holds, and how good it is."""

from collections import Counter

from dash import html

from gaitdash.events.remarks import SOURCE_NAMES
from gaitdash.recording.completeness import marker_gaps
from gaitdash.recording.gait import Gait
from gaitdash.recording.trial import Trial
from gaitdash.wording import counted
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View


def card(view: View) -> Child:
    gait = view.gait
    trial = gait.trial
    place = f", {trial.surface}" if trial.surface != "unknown" else ""
    sources = Counter(event.source for event in gait.events)
    found = ", ".join(f"{count} from {SOURCE_NAMES[source]}" for source, count in sources.items())
    flagged = int((gait.strides["flag"] != "").sum())
    rows = [
        ("Recording", f"{trial.duration_s:.1f} s{place}"),
        ("Markers", _markers(trial)),
        ("Force", _force(gait)),
        ("Other sensors", _sensors(trial)),
        ("Events", html.A(found or "None", href=view.href(page="events"))),
        ("Strides", f"{len(gait.strides)}, {flagged or 'none'} flagged"),
    ]
    table = parts.plain_table(("Data", "Found"), [row for row in rows if row[1]])
    remarks = [note for note in (*trial.notes, *gait.notes) if note.level == "info"]
    return parts.card("Data quality", table, parts.notes(remarks, 0))


def _markers(trial: Trial) -> str:
    if not trial.landmarks:
        return "None"
    rate_hz = next(iter(trial.landmarks.values())).rate_hz
    text = f"{trial.marker_set or 'Marker set unknown'}; {rate_hz:.4g} Hz."
    if (gaps := marker_gaps(trial)) is None:
        return text
    if not (gaps.filled or gaps.missing):
        return f"{text} The pelvis and legs have no gaps."
    text += f" Of the pelvis and leg samples, {gaps.filled:.1%} are filled in"
    if not gaps.missing:
        return f"{text} and none are missing."
    worst = f"{gaps.worst.replace('_', ' ')} ({gaps.worst_missing:.1%})"
    return f"{text} and {gaps.missing:.1%} are missing, most at the {worst}."


def _force(gait: Gait) -> str:
    plates = gait.trial.plates
    if not plates:
        return "None"
    measured = int(gait.steps["force_measured"].sum())
    count = f"{counted(len(plates), 'plate')} at {plates[0].force.rate_hz:.4g} Hz"
    return f"{count}. {measured} of {len(gait.steps)} steps are wholly measured."


def _sensors(trial: Trial) -> str:
    counts = {
        "EMG channel": len(trial.emg),
        "accelerometer": len(trial.accelerometers),
        "foot switch": len(trial.switches),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)
