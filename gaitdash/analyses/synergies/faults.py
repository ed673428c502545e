"""What is said about the EMG channels of some trials: one note for each kind of fault."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from gaitdash.analyses.synergies.legs import is_named, named_channels
from gaitdash.analyses.synergies.quality import NO_BURSTS, NOISE_ONLY, Fault
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.analyses.synergies.transients import TRANSIENT
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Level, Note
from gaitdash.wording import listed


def transient_notes(by_trial: Mapping[str, Iterable[Note]]) -> list[Note]:
    """Quote the first trial's note of each level, and name the other trials."""
    levels: dict[Level, dict[str, Note]] = defaultdict(dict)
    for trial, notes in by_trial.items():
        for note in notes:
            levels[note.level][trial] = note
    merged = []
    for level, found in levels.items():
        first, *others = found
        likewise = f" Likewise in {listed(others, 4)}." if others else ""
        merged.append(Note(found[first].text + likewise, level))
    return merged


def stride_faults(counts: dict[str, int], total: int, settings: SynergySettings) -> list[Fault]:
    fate = "treated as missing" if settings.mask_artefacts else "kept"
    texts = {
        "artefact": ("has an artefact", f"Those are {fate}; if they are many, leave it out."),
        "silent": ("falls silent", f"Those are {fate}; check its electrode."),
        "gap": ("lacks samples", "The fit does without them."),
    }
    return [
        Fault(flag, f"{what} in {counts[flag]} of {total} strides", advice)
        for flag, (what, advice) in texts.items()
        if counts[flag]
    ]


def channel_notes(faults: Iterable[tuple[str, str, Fault]], n_trials: int) -> list[Note]:
    """Name the trials where a fault is not in all. Each comes with its trial and channel."""
    found: dict[tuple[str, bool], dict[str, list[tuple[str, Fault]]]] = defaultdict(dict)
    for trial, label, fault in faults:
        if fault not in (TRANSIENT, NOISE_ONLY):
            found[fault.flag, fault.fatal].setdefault(label, []).append((trial, fault))
    notes = []
    for (flag, fatal), by_label in found.items():
        if flag == "left out":
            notes.append(Note(f"Left out in the settings: {', '.join(by_label)}."))
            continue
        alike: dict[str, list[str]] = defaultdict(list)
        for label, cases in by_label.items():
            fault = cases[0][1]
            everywhere = len(cases) == n_trials and (fatal or n_trials == 1 or fault is NO_BURSTS)
            where = "" if everywhere else f" ({listed((trial for trial, _ in cases), 1)})"
            alike[f"{fault.text}{where}"].append(label)
        clauses = "; ".join(f"{label} {text}" for text, each in alike.items() for label in each)
        said = f"EMG channel {clauses}."
        if len(alike) == 1 and len(by_label) > (1 if flag == NOISE_ONLY.flag else 3):
            labels = listed(by_label, None if fatal else 3)
            said = f"Each of {len(by_label)} EMG channels {next(iter(alike))}: {labels}."
        fate = f" {'It is' if len(by_label) == 1 else 'These are'} left out." if fatal else ""
        notes.append(Note(f"{said}{fate} {fault.advice}", "warning"))
    return notes


def noise_note(trials: Iterable[str]) -> Note:
    text = f"Without {listed(sorted(trials), 4)}: the EMG lacks the bursts of the other trials"
    return Note(f"{text}, and may be only noise.", "warning")


def unknown_names(gaits: Sequence[Gait], settings: SynergySettings) -> list[Note]:
    recorded = [pair for gait in gaits for pair in named_channels(gait.trial)]
    unknown = [
        name
        for name in settings.muscles + settings.leave_out
        if not any(is_named(emg, muscle, [name]) for emg, muscle in recorded)
    ]
    text = f"The settings name muscles that were not recorded here: {', '.join(unknown)}."
    return [Note(text, "warning")] if unknown else []
