"""A stick walker whose every value is known, and ways to record it as different labs would."""

from dataclasses import replace

import numpy as np

from gaitdash.prepare import prepare
from gaitdash.recording.corrections import Corrections, Given, Profile
from gaitdash.recording.raw import Channel, Plate, Recording
from gaitdash.recording.signal import Signal

RATE_HZ, STRIDE_S, DUTY, MASS_KG, HIP_M = 100.0, 1.1, 0.62, 70.0, 0.88
PELVIS = {
    "LASI": (0.08, 0.08, -0.12),
    "RASI": (0.08, 0.08, 0.12),
    "LPSI": (-0.1, 0.11, -0.045),
    "RPSI": (-0.1, 0.11, 0.045),
}
Z_UP = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])


def _foot_path(times_s, speed_m_s, lag):
    phase = times_s / STRIDE_S + lag
    swing = np.clip((phase % 1 - DUTY) / (1 - DUTY), 0, 1)
    ahead = np.floor(phase) - lag + DUTY / 2 + (1 - np.cos(np.pi * swing)) / 2
    return ahead * speed_m_s * STRIDE_S, 0.1 * np.sin(np.pi * swing) ** 2


def markers(seconds=6.0, speed_m_s=1.2, *, treadmill=False, sideways=False):
    """Return tracks in metres, with axes forward, up and right."""
    times_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    moving = float(speed_m_s > 0)
    bob = 0.015 * moving * (np.cos(4 * np.pi * (times_s / STRIDE_S - DUTY / 2)) - 1)
    centre = np.column_stack([speed_m_s * times_s, HIP_M + bob, 0 * times_s])
    turn = np.array([[0, 0, -1.0], [0, 1, 0], [1, 0, 0]]) if sideways else np.eye(3)
    tracks = {label: centre + turn @ offset for label, offset in PELVIS.items()}
    for side, sign, lag in (("L", -1, 0.0), ("R", 1, 0.5)):
        ahead, lift = _foot_path(times_s, speed_m_s, lag)
        sole = np.column_stack([ahead, lift * moving, 0 * ahead]) + turn @ (0, 0, 0.09 * sign)
        hip = tracks[side + "GTR"] = centre + turn @ (0, 0, 0.18 * sign)
        ankle = tracks[side + "ANK"] = sole + turn @ (0, 0.07, 0.04 * sign)
        tracks[side + "KNE"] = (hip + ankle) / 2 + turn @ (0.05, 0, 0)
        tracks[side + "HEE"] = sole + turn @ (-0.06, 0.035, 0)
        tracks[side + "TOE"] = sole + turn @ (0.14, 0.035, 0)
    belt = np.outer(speed_m_s * times_s * treadmill, (1, 0, 0))
    return {label: track - belt for label, track in tracks.items()}


def belts(seconds=6.0, rate_hz=500.0):
    """Return each foot's force on the body, which together average body weight."""
    times_s = np.arange(round(seconds * rate_hz)) / rate_hz
    forces = {}
    for side, lag in (("left", 0.0), ("right", 0.5)):
        stance = np.clip((times_s / STRIDE_S + lag) % 1 / DUTY, 0, 1)
        up = np.sin(np.pi * stance) * MASS_KG * 9.81 * np.pi / (4 * DUTY)
        forces[side] = np.column_stack([-120 * np.sin(2 * np.pi * stance), up, 0 * up])
    return {side: Signal(force, rate_hz) for side, force in forces.items()}


def recording(tracks=None, name="walk.c3d", *, lab=Z_UP, scale=1000.0, unit="mm", **fields):
    points = tuple(
        Channel(label, Signal(track @ lab.T * scale, RATE_HZ), unit)
        for label, track in (tracks or {}).items()
    )
    return Recording(name, "test", points, **fields)


def force_columns(forces, pattern="{side}_F{axis}", lab=Z_UP, factor=1.0, unit="N"):
    return tuple(
        Channel(
            pattern.format(side=side, axis=axis),
            force.with_values(factor * (force.values @ lab.T)[:, column]),
            unit,
        )
        for side, force in forces.items()
        for column, axis in enumerate("xyz")
    )


def moved(original, rotation, scale=1.0, unit="mm"):
    """Return a real recording as a lab with other axes and another unit would have made it."""

    def turned(signal, factor):
        return signal.with_values(signal.values @ rotation.T * factor)

    plates = tuple(
        Plate(
            plate.label,
            turned(plate.force, 1.0),
            turned(plate.centre_of_pressure, scale),
            plate.corners @ rotation.T * scale,
            rotation @ plate.normal,
            unit,
            moment=plate.moment and turned(plate.moment, scale * np.linalg.det(rotation)),
        )
        for plate in original.plates
    )
    points = tuple(replace(p, signal=turned(p.signal, scale), unit=unit) for p in original.points)
    return replace(original, points=points, plates=plates, model_outputs=())


def prepared(*recordings, statics=(), given=None, corrections=None, **profile):
    return prepare(
        "trial",
        recordings,
        statics=[[static] for static in statics],
        given=Given(**given or {}),
        corrections=corrections or Corrections(profile=Profile(**profile)),
    )


def warnings(trial):
    return " ".join(note.text for note in trial.notes if note.level != "info")
