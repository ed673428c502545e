"""What a reader returns: one file, with the lab's own labels, axes and length unit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Event, Side
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import Signal


@dataclass(frozen=True)
class Channel:
    """A point of shape (n, 3) or a scalar channel of shape (n,).

    `label` is unique in its file and free of any subject prefix. `unit` is as the file
    states it, or empty. `device` is the device name or description, where one is stored.
    """

    label: str
    signal: Signal
    unit: str = ""
    device: str = ""


@dataclass(frozen=True, eq=False)
class Plate:
    """A force plate or belt, with vectors of shape (n, 3) in the markers' axes.

    Force is in newtons. In a `Recording` its sign is the file's, lengths are in
    `length_unit`, and a force component that was not stored is NaN. In a `Trial` it is the
    force on the body, and lengths are in metres. `side` is set only where the file says that
    the plate carries one foot. `normal` is the unit normal of the surface, where known.

    `moment` is that of the force about the origin of the axes, with the free moment, and in the
    force's sign. It is None if the file has no free moment, and a centre of pressure then tells the
    rest. Unlike that centre, it also shows what an unloaded plate reads.
    """

    label: str
    force: Signal
    centre_of_pressure: Signal | None = None
    corners: FloatArray | None = None
    normal: FloatArray | None = None
    length_unit: str = ""
    side: Side = ""
    moment: Signal | None = None

    def with_signals(self, change: Callable[[Signal], Signal]) -> Self:
        return replace(
            self,
            force=change(self.force),
            centre_of_pressure=self.centre_of_pressure and change(self.centre_of_pressure),
            moment=self.moment and change(self.moment),
        )


@dataclass(frozen=True)
class Recording:
    """One file. Signals and events share a clock on which the file's first sample is zero.

    `clock_start_s` is the time of that sample on the capture's own clock, where the file
    gives one; it aligns the files of one trial. An event table has no samples, so its
    events keep their times as written and `clock_start_s` is None.

    `channels` holds every scalar channel, including those that `plates` was computed from,
    whose labels `plate_channels` lists. A table that does not declare plates has its force
    columns in `channels` only. `rate_known` is False when the time column is absent or
    counts samples: the signals then have a rate of 1 until the real one is found.

    `facts` holds body measures stored in the file, by the field names of `Body`, in SI
    units, and `spine_to_ankle_m`, the clinical leg length, which only tells people apart. It
    never holds a name or a date. `model_parameters` holds the measures and offsets of a clinical
    gait model, in metres and radians, under names such as `left_knee_width_m`.
    """

    name: str
    format: str
    points: tuple[Channel, ...] = ()
    model_outputs: tuple[Channel, ...] = ()
    channels: tuple[Channel, ...] = ()
    plates: tuple[Plate, ...] = ()
    plate_channels: frozenset[str] = frozenset()
    events: tuple[Event, ...] = ()
    clock_start_s: float | None = None
    rate_known: bool = True
    facts: Mapping[str, float] = field(default_factory=dict)
    model_parameters: Mapping[str, float] = field(default_factory=dict)
    simulated: bool = False
    notes: tuple[Note, ...] = ()

    @property
    def signals(self) -> list[Signal]:
        """Every point, channel and force that has samples."""
        channels = (*self.points, *self.channels, *self.model_outputs)
        signals = [channel.signal for channel in channels] + [p.force for p in self.plates]
        return [signal for signal in signals if len(signal)]

    @property
    def span_s(self) -> float:
        """How long the longest signal lasts."""
        return max((len(signal) / signal.rate_hz for signal in self.signals), default=0.0)

    def with_signals(self, change: Callable[[Signal], Signal]) -> Self:
        """Return the recording with a change, such as of the clock, made to every signal."""

        def each(channels: tuple[Channel, ...]) -> tuple[Channel, ...]:
            return tuple(replace(channel, signal=change(channel.signal)) for channel in channels)

        return replace(
            self,
            points=each(self.points),
            model_outputs=each(self.model_outputs),
            channels=each(self.channels),
            plates=tuple(plate.with_signals(change) for plate in self.plates),
        )

    def shifted(self, shift_s: float) -> Self:
        """Return the recording with all its signals and events this much later."""
        if not shift_s:
            return self
        moved = self.with_signals(lambda signal: replace(signal, start_s=signal.start_s + shift_s))
        events = tuple(replace(event, time_s=event.time_s + shift_s) for event in self.events)
        return replace(moved, events=events)
