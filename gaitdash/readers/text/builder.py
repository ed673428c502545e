"""Collects what a text reader finds, and makes a `Recording` of it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gaitdash.readers.event_names import event_named, gait_events, is_within, within
from gaitdash.readers.labels import Names, point_labels, split_subjects, unique
from gaitdash.readers.plates import LOADED_N, with_moment
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.clock import Clock
from gaitdash.readers.text.columns import Column, split_points
from gaitdash.readers.text.sheet import NoSamples, Sheet
from gaitdash.readers.units import NEWTONS, length_unit
from gaitdash.recording.raw import Channel, Plate

_NAME_FIELDS = ("(?:subject|patient|participant)(?:[ _]?name)?", "(?:last|first|sur)[ _]?name")


class ListedEvent(NamedTuple):
    """`row` is the sheet's row that gives it."""

    label: str
    context: str
    time_s: float
    row: int
    subject: str = ""


class Builder:
    """Signals and events are added on the capture's clock; `finish` moves time zero.

    `names` holds whatever names the file gives.
    """

    def __init__(self, sheet: Sheet, format_name: str) -> None:
        self.sheet, self.format_name = sheet, format_name
        self.points: list[Channel] = []
        self.outputs: list[Channel] = []
        self.channels: list[Channel] = []
        self.plates: list[Plate] = []
        self.events: list[ListedEvent] = []
        self.names: list[str] = []
        self._clocks: list[Clock] = []
        self._frames: tuple[int, float] | tuple[None, None] = (None, None)
        self._claimed: set[int] = set()

    def add_names_above(self, row: int) -> None:
        self.names += [self.sheet.field(key, row) for key in _NAME_FIELDS]

    def add_points(self, clock: Clock, columns: Iterable[Column]) -> None:
        """A sample at exactly (0, 0, 0), or with a coordinate missing, is a gap."""
        for column in columns:
            values = column.values
            self._frames = len(values), clock.rate_hz
            gap = np.isnan(values).any(1, keepdims=True) | ~values.any(1, keepdims=True)
            values = np.where(gap, np.nan, values)
            self.points.append(self._channel(clock, replace(column, values=values)))

    def add_outputs(self, clock: Clock, columns: Iterable[Column]) -> None:
        for column in columns:
            if not self.points:
                self._frames = len(column.values), clock.rate_hz
            self.outputs.append(self._channel(clock, column))

    def add_channels(
        self, clock: Clock, columns: Iterable[Column], *, of_plate: bool = False
    ) -> None:
        for column in columns:
            if of_plate:
                self._claimed.add(len(self.channels))
            # A copy lets the block go, most of which may be held again as points.
            self.channels.append(self._channel(clock, replace(column, values=column.values.copy())))

    def add_columns(self, clock: Clock, columns: Sequence[Column]) -> None:
        """Add position triples as points and the rest as channels."""
        points, channels = split_points(columns)
        self.add_points(clock, points)
        self.add_channels(clock, channels)

    def add_plate(
        self,
        clock: Clock,
        force: Sequence[Column | None],
        centre: Sequence[Column] = (),
        moment: Sequence[Column | None] = (),
        **known: object,
    ) -> None:
        """Add a plate from x, y and z columns. `known` gives further fields of `Plate`."""
        number, stored = len(self.plates) + 1, [column for column in force if column]
        if any(column.unit.lower() not in NEWTONS for column in stored):
            self.sheet.source.note(
                "has a force plate whose forces are not in newtons, which was left out. "
                "Export it in newtons.",
                "warning",
            )
            return
        absent = np.full(len(stored[0].values), np.nan)
        newtons = np.stack(
            [c.values * NEWTONS[c.unit.lower()] if c else absent for c in force], axis=1
        )
        if not np.nan_to_num(newtons).any():
            self.sheet.source.note(
                f"has a force plate that reads zero throughout, number {number}."
            )
        plate = Plate(f"Plate {number}", clock.signal(newtons))
        if len(centre) == 3:
            loaded = np.nan_to_num(np.abs(newtons)).max(axis=1, keepdims=True) >= LOADED_N
            points = np.stack([c.values for c in centre], axis=1)
            where = np.where(loaded, points, np.nan)
            unit = length_unit(centre[0].unit)
            plate = replace(plate, centre_of_pressure=clock.signal(where), length_unit=unit)
            if len(moment) == 3:
                moments = np.stack([c.values if c else absent for c in moment], axis=1)
                plate = with_moment(
                    plate, clock.signal(moments).values, clock.signal(points).values
                )
        self.plates.append(replace(plate, **known))  # type: ignore[arg-type]

    def _channel(self, clock: Clock, column: Column) -> Channel:
        if not self._clocks or self._clocks[-1] is not clock:
            self._clocks.append(clock)
        return Channel(column.label, clock.signal(column.values), column.unit, column.device)

    def finish(self) -> StoredRecording:
        source, everything = self.sheet.source, self.points + self.outputs + self.channels
        if not everything and not self.events:
            raise NoSamples(
                f"{source.name} has no columns of measurements. Check what was exported."
            )
        known = all(clock.known for clock in self._clocks)
        start_s = min((channel.signal.start_s for channel in everything), default=0.0)
        duration_s = max((channel.signal.end_s for channel in everything), default=0.0) - start_s
        if known:
            source.check_duration(duration_s)

        parts, output_parts = (
            split_subjects([channel.label for channel in group])
            for group in (self.points, self.outputs)
        )
        subjects = [subject for subject, _ in parts + output_parts]
        subjects += [event.subject for event in self.events]
        names = Names(self.names + subjects)

        def relabelled(channels: list[Channel], labels: list[str]) -> tuple[Channel, ...]:
            return tuple(
                Channel(label, c.signal, names.remove(c.unit), names.remove(c.device))
                for c, label in zip(channels, labels, strict=True)
            )

        seen = [int(np.isfinite(point.signal.values[:, 0]).sum()) for point in self.points]
        labels, set_aside = point_labels(source, parts, seen, names)
        output_labels = unique((names.remove(label) for _, label in output_parts), "output")
        channel_labels = unique((names.remove(c.label) for c in self.channels), "channel")
        own = [event for event in self.events if event.subject not in set_aside]
        events = gait_events(source, ((e.label, e.context, e.time_s - start_s) for e in own))
        unused = [
            event.row
            for event in self.events
            if event.subject in set_aside
            or not event_named(event.label)
            or (everything and not is_within(event.time_s - start_s, duration_s))
        ]
        if unused:
            source.note(f"has events that were not used on {self.sheet.places(unused)}.")
        timed = any(clock.start_s is not None for clock in self._clocks)
        recording = StoredRecording(
            name=source.name,
            format=self.format_name,
            points=relabelled(self.points, labels),
            model_outputs=relabelled(self.outputs, output_labels),
            channels=relabelled(self.channels, channel_labels),
            plates=tuple(self.plates),
            plate_channels=frozenset(channel_labels[index] for index in self._claimed),
            events=within(source, events, duration_s) if everything else events,
            clock_start_s=start_s if timed else None,
            rate_known=known,
            simulated=self.sheet.simulated,
            notes=tuple(source.notes),
            frames=self._frames[0],
            frame_rate_hz=self._frames[1],
            stored_points=len(self.points),
        )
        return recording.with_signals(lambda each: replace(each, start_s=each.start_s - start_s))
