"""From a pool's trials to each leg's scaled envelope cycles."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitdash.analyses.synergies.bursts import find_bursts, flat_trials
from gaitdash.analyses.synergies.envelope import Recipe, envelope, kind_of, recipe_for
from gaitdash.analyses.synergies.faults import (
    channel_notes,
    noise_note,
    stride_faults,
    transient_notes,
    unknown_names,
)
from gaitdash.analyses.synergies.legs import (
    LegCycles,
    PoolCycles,
    is_chosen,
    leg_name,
    muscle_label,
    named_channels,
    scaled,
)
from gaitdash.analyses.synergies.quality import (
    FLAT,
    MOSTLY_NOISE,
    NO_BURSTS,
    NOISE_ONLY,
    Fault,
    channel_faults,
    clipped_strides,
    odd_strides,
)
from gaitdash.analyses.synergies.settings import MIN_MUSCLES, SynergySettings
from gaitdash.analyses.synergies.transients import TRANSIENT, screen
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import Signal
from gaitdash.wording import counted, listed


@dataclass(eq=False)
class _Channel:
    """One channel of one trial, while its pool is put together."""

    trial: str
    side: Side
    label: str
    muscle: str
    faults: list[Fault]
    cycles: FloatArray | None = None
    clipped: BoolArray | None = None

    @property
    def usable(self) -> bool:
        return not any(fault.fatal for fault in self.faults)


def pool_cycles(gaits: Sequence[Gait], settings: SynergySettings) -> PoolCycles:
    """Return every leg's envelope cycles, however few its muscles or strides.

    A muscle that one trial lacks is missing in that trial's strides.
    """
    screened = [screen(gait, settings) for gait in gaits]
    notes = transient_notes({each.gait.trial.name: each.notes for each in screened})
    gaits = [each.gait for each in screened]
    recipe = recipe_for([gait.trial for gait in gaits], settings)
    if len(gaits) > 1 and any(kind_of([gait.trial], settings) != recipe.kind for gait in gaits):
        raise NotAvailable(
            "Some of these trials hold raw EMG and others hold processed EMG. Give them different "
            "conditions, or keep trials apart in the settings.",
            needs=("settings",),
        )
    channels: list[_Channel] = []
    strides: dict[Side, dict[str, pd.DataFrame]] = defaultdict(dict)
    for gait, transients, _ in screened:
        tables = _strides_by_side(gait, settings, notes)
        for channel in _cut_channels(gait, tables, recipe, settings):
            channel.faults += [TRANSIENT] * (channel.label in transients)
            channels.append(channel)
        for side, table in tables.items():
            strides[side][gait.trial.name] = table
    legs = {}
    strangers: list[str] = []
    noisy: dict[str, list[Side]] = defaultdict(list)
    for side in sorted(strides):
        members = [c for c in channels if c.side == side and c.cycles is not None]
        odd = _with_other_muscles(members, strides[side])
        strangers += odd
        quiet = _without_bursts([c for c in members if c.trial not in odd])
        for trial in quiet:
            noisy[trial].append(side)
        odd += quiet
        members = [c for c in members if c.trial not in odd]
        kept = {trial: table for trial, table in strides[side].items() if trial not in odd}
        if leg := _join(side, members, kept, settings):
            legs[side] = leg
    if lost := sum(int((~leg.used & ~leg.strides["excluded"]).sum()) for leg in legs.values()):
        text = f"There is too little EMG to use {counted(lost, 'stride')}."
        notes.append(Note(f"{text} Check that the EMG and the events share a clock.", "warning"))
    if strangers:
        text = f"Without {listed(dict.fromkeys(strangers), 4)}: the muscles recorded are mostly"
        notes.append(Note(f"{text} not those of the other trials.", "warning"))
    if noisy:
        names = (
            trial if len(sides) == len(strides) else f"{trial} ({listed(map(leg_name, sides))})"
            for trial, sides in noisy.items()
        )
        notes.append(noise_note(names))
    quality = pd.DataFrame(
        [
            (
                *(c.trial, c.side, c.label, c.muscle),
                c.usable and c.side in legs and c.muscle in legs[c.side].muscles,
                ", ".join(fault.flag for fault in c.faults),
                " ".join(f"It {fault.text}." for fault in c.faults),
            )
            for c in channels
        ],
        columns=["trial", "side", "channel", "muscle", "used", "flags", "detail"],
    )
    faults = [(c.trial, c.label, fault) for c in channels for fault in c.faults]
    notes += channel_notes(faults, len(gaits)) + unknown_names(gaits, settings)
    return PoolCycles(legs, recipe, quality, tuple(dict.fromkeys(notes)))


def _strides_by_side(
    gait: Gait, settings: SynergySettings, notes: list[Note]
) -> dict[Side, pd.DataFrame]:
    """Return the strides that each side's channels are cut by; the largest group chooses first."""
    strides = gait.strides[["side", "stride", "start_s", "end_s", "off_s", "excluded"]]
    free = set(strides["side"])
    sides = [side for side, _ in Counter(emg.side for emg in gait.trial.emg).most_common()]
    tables = {}
    for side in sides:
        foot: Side = side
        if side not in free:
            guesses: tuple[Side, ...] = ("",) if side else ("right", "left")
            options = [guess for guess in guesses if guess in free]
            if not options or side != sides[0] or (side and len(set(sides) - {""}) > 1):
                continue
            foot = options[0]
            if side:
                text = f"The events name no foot, and are taken to be those of the {side} leg."
            else:
                text = (
                    f"The EMG channels name no side, so they are cut by the {foot} foot's strides. "
                    "If they are of the other leg, all timing is half a cycle out: set their side."
                )
            notes.append(Note(text, "warning"))
        free.discard(foot)
        table = strides[strides["side"] == foot]
        start_s, off_s, end_s = _times_s(table)
        stance_pct = 100 * (off_s - start_s) / (end_s - start_s)
        off_pct = stance_pct.copy()
        if settings.time_base == "phases":
            off_pct[np.isfinite(off_pct)] = 100 * (settings.points // 2) / settings.points
        tables[side] = table.assign(trial=gait.trial.name, off_pct=off_pct, stance_pct=stance_pct)
    return tables


def _times_s(strides: pd.DataFrame) -> list[FloatArray]:
    return [strides[column].to_numpy(float) for column in ("start_s", "off_s", "end_s")]


def _cut_channels(
    gait: Gait, strides: dict[Side, pd.DataFrame], recipe: Recipe, settings: SynergySettings
) -> list[_Channel]:
    trial = gait.trial
    channels, wanted = [], []
    for emg, muscle in named_channels(trial):
        channel = _Channel(trial.name, emg.side, emg.channel, muscle, [])
        channels.append(channel)
        if not is_chosen(emg, muscle, settings):
            channel.faults.append(Fault("left out", "is not among the chosen muscles", "", True))
        elif emg.side not in strides:
            text, advice = "has no strides of its side", "Check the sides and the events."
            channel.faults.append(Fault("no strides", text, advice, fatal=True))
        else:
            wanted.append((emg, channel))
    envelopes = [envelope(emg.signal, recipe, settings) for emg, _ in wanted]
    faults = channel_faults([emg for emg, _ in wanted], envelopes, recipe.kind)
    times_s = {side: _times_s(table) for side, table in strides.items()}
    for (emg, channel), signal, found in zip(wanted, envelopes, faults, strict=True):
        channel.faults += found
        if channel.usable:
            starts_s, offs_s, ends_s = times_s[emg.side]
            channel.cycles = _cycles(signal, starts_s, offs_s, ends_s, settings)
            channel.clipped = clipped_strides(emg.signal, recipe.kind, starts_s, ends_s)
    return channels


def _cycles(
    signal: Signal,
    starts_s: FloatArray,
    offs_s: FloatArray,
    ends_s: FloatArray,
    settings: SynergySettings,
) -> FloatArray:
    if settings.time_base == "stride":
        return signal.cycles(starts_s, ends_s, settings.points, endpoint=False)
    half = settings.points // 2
    # Each phase includes both of its ends, as in musclesyneRgies.
    stance = signal.cycles(starts_s, offs_s, half)
    swing = signal.cycles(offs_s, ends_s, settings.points - half)
    return np.hstack((stance, swing))


def _with_other_muscles(channels: Sequence[_Channel], tables: dict[str, pd.DataFrame]) -> list[str]:
    """Return the trials to do without, where they would leave most strides half empty."""
    muscles: dict[str, set[str]] = defaultdict(set)
    for channel in channels:
        muscles[channel.trial].add(channel.muscle)
    counts: Counter[frozenset[str]] = Counter()
    for trial, own in muscles.items():
        counts[frozenset(own)] += int((~tables[trial]["excluded"]).sum())
    usual = max(counts, key=counts.__getitem__, default=frozenset())
    if 2 * len(usual) > len(set().union(*counts)):
        return []
    return [trial for trial, own in muscles.items() if 2 * len(own & usual) <= len(usual)]


def _without_bursts(channels: Sequence[_Channel]) -> list[str]:
    """Flag and return the trials that hold noise, among others that have bursts."""
    muscles = list(dict.fromkeys(c.muscle for c in channels))
    trials: dict[str, FloatArray] = {}
    for c in channels:
        assert c.cycles is not None
        empty = np.full((len(c.cycles), len(muscles), c.cycles.shape[1]), np.nan)
        trials.setdefault(c.trial, empty)[:, muscles.index(c.muscle)] = c.cycles
    quiet = flat_trials(trials)
    for channel in channels:
        channel.faults += [NOISE_ONLY] * (channel.trial in quiet)
    return quiet


def _join(
    side: Side,
    channels: Sequence[_Channel],
    tables: dict[str, pd.DataFrame],
    settings: SynergySettings,
) -> LegCycles | None:
    """Stack one side's trials, set odd strides aside, and scale each muscle."""
    strides = pd.concat(tables.values(), ignore_index=True).drop(columns="off_s")
    labels = {channel.muscle: channel.label for channel in channels}
    muscles = list(labels)
    if not muscles:
        return None
    cycles = np.full((len(strides), len(muscles), settings.points), np.nan)
    clipped = np.zeros(cycles.shape[:2], dtype=bool)
    trials = strides["trial"].to_numpy()
    places = [(trials == c.trial, muscles.index(c.muscle)) for c in channels]
    for channel, place in zip(channels, places, strict=True):
        cycles[place], clipped[place] = channel.cycles, channel.clipped
    included = ~strides["excluded"].to_numpy(dtype=bool)
    artefact, silent = odd_strides(cycles, included, settings)
    marks = {"artefact": artefact, "silent": silent, "clipped": clipped}
    marks["gap"] = np.isnan(cycles).mean(axis=2) > 0.02
    if settings.mask_artefacts:
        cycles[artefact | silent] = np.nan
    used = included & (np.isnan(cycles).mean(axis=(1, 2)) < 0.5)
    for channel, (rows, column) in zip(channels, places, strict=True):
        counts = {flag: int(mark[rows & included, column].sum()) for flag, mark in marks.items()}
        channel.faults += stride_faults(counts, int((rows & included).sum()), settings)
    strides["used"] = used
    strides["emg_flag"] = [
        "; ".join(
            f"{flag}: {', '.join(muscle_label(muscles[m]) for m in np.flatnonzero(mark[row]))}"
            for flag, mark in marks.items()
            if mark[row].any()
        )
        for row in range(len(strides))
    ]
    alive = [name for m, name in enumerate(muscles) if (cycles[used, m] > 0).any()]
    for channel in channels:
        if used.any() and channel.muscle not in alive:
            channel.faults.append(FLAT)
    leg = LegCycles(side, tuple(muscles), tuple(labels.values()), cycles, strides)
    if not used.any():
        return leg
    leg = _judged(leg.only(alive), channels, settings)
    if not leg.has_bursts:
        return replace(leg, envelopes=np.full_like(leg.envelopes, np.nan))
    return replace(leg, envelopes=scaled(leg.envelopes, used, settings))


def _judged(leg: LegCycles, channels: Sequence[_Channel], settings: SynergySettings) -> LegCycles:
    """Flag the channels without bursts, and say whether the leg has any.

    A few are kept, since a muscle may be active throughout. Where they are most, they go.
    """
    if not leg.muscles:
        return leg
    together, bursting = find_bursts(leg.envelopes[leg.used])
    active = [name for name, bursts in zip(leg.muscles, bursting, strict=True) if bursts]
    fault, has_bursts = NO_BURSTS, together
    if 2 * len(active) < len(leg.muscles):
        fault, has_bursts = MOSTLY_NOISE, together and len(active) >= MIN_MUSCLES
    if not has_bursts:
        # With too few strides that is the refusal, and the channels need a warning of their own.
        fault = NOISE_ONLY if leg.used.sum() >= settings.min_strides else NO_BURSTS
    for channel in channels:
        if channel.muscle in leg.muscles and channel.muscle not in active:
            channel.faults.append(fault)
    return replace(leg.only(active) if fault is MOSTLY_NOISE else leg, has_bursts=has_bursts)
