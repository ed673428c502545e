"""Named columns: which tells the time, and which three make a point."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.readers.units import length_unit, split_suffix, split_unit, time_unit

_TIME = re.compile(
    r"(?:(?:abs|rel|elapsed|unix|epoch|sample|frame|date)[a-z]{0,5} ?)?"
    r"(?:time ?(?:stamps?)?s?|zeit(?:punkt)?|temps|tiempo|tempo|tijd(?:stip)?|instante?|tid|czas"
    r"|elapsed|t)(?: ?(?:in |en )?(\S+))?"
)
_COUNTER = re.compile(
    r"(?:frames?|samples?|item|index|idx|field|packet|row|counter|n|no|nr)"
    r" ?(?:number|num|no|nr|index|idx|id|count|counter)?"
)
_AXIS_LAST = re.compile(r"(.+?)([ _.:\-/]*)[\[(]?([xyz])[\])]?", re.IGNORECASE)
_AXIS_FIRST = re.compile(r"([xyz])[ _.:\-]+(.+)", re.IGNORECASE)
_NOT_A_POSITION = re.compile(
    r"force|grf|grm|moment|torque|cop(?![a-z]{3})|pressure|acc|gyr|magn|angle|power|veloc|omega"
    r"|quat|euler|orient|rotation|gravity(?<!ofgravity)|imu|highg|lowg|kraft|emg"
    r"|(?<![a-z])(?:mag|vel|rot|ang|for|mom|fp|plate|belt)(?![a-z])"
    r"|^(?:left|right|[lr])?[\W_\d]*(?:[fmagtcpwvq]|dv|dq|gf)[\W_\d]*(?:left|right|[lr])?$",
    re.IGNORECASE,
)
_MARKER_LIKE = re.compile(r"(?:[CT]\d{1,2}|[LR]\W?(?:AC|GT)C?)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column:
    label: str
    values: FloatArray
    unit: str = ""
    device: str = ""

    @classmethod
    def headed(cls, heading: str, values: FloatArray, unit: str = "", device: str = "") -> "Column":
        """Take the unit out of "Fz [N]". A name such as "fz_n" stays whole."""
        label, stated = split_unit(heading)
        unit = (stated or unit).strip("-") or split_suffix(label)[1]
        return cls(label, values, unit, device)


def _words(label: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", label.lower()))


def time_kind(label: str, unit: str = "") -> str | None:
    """Return the unit of a time column, "" if unstated, "frame" for a counter, else None."""
    words, stated = _words(label), time_unit(unit)
    if unit.strip("-") and not stated:
        return None
    if (match := _TIME.fullmatch(words)) and (not match[1] or time_unit(match[1])):
        return stated or time_unit(match[1] or "")
    if _COUNTER.fullmatch(words) or label == "#":
        return "frame"
    if words == "x" and stated:
        return stated
    return time_unit(words.removesuffix(" elapsed")) or None


def split_points(columns: Sequence[Column]) -> tuple[list[Column], list[Column]]:
    """Return the x, y, z triples that are positions, as (rows, 3), and the other columns."""
    groups: dict[tuple[str, int], dict[str, int]] = {}
    stems: dict[int, str] = {}
    for index, column in enumerate(columns):
        if parts := _stem_and_axis(column):
            stems[index], axis = parts
            repeat = 0
            while axis in (group := groups.setdefault((stems[index].lower(), repeat), {})):
                repeat += 1
            group[axis] = index
    points, used = [], set[int]()
    for group in groups.values():
        if len(group) == 3:
            x, y, z = (columns[group[axis]] for axis in "xyz")
            values = np.stack([x.values, y.values, z.values], axis=1)
            points.append(Column(stems[group["x"]], values, length_unit(x.unit)))
            used.update(group.values())
    return points, [column for index, column in enumerate(columns) if index not in used]


def _stem_and_axis(column: Column) -> tuple[str, str] | None:
    if column.unit and not length_unit(column.unit):
        return None
    label = split_suffix(column.label)[0]
    if match := _AXIS_LAST.fullmatch(label):
        stem, joint, axis = match.groups()
        # One letter run into the axis is a quantity: "FP1_Fx", "pelvis_tx", "shank_ax".
        if not joint and re.search(r"[ _:][fmagtcpvwo]$|\d\.[fmc]$", stem, re.IGNORECASE):
            return None
    elif match := _AXIS_FIRST.fullmatch(label):
        axis, stem = match.groups()
    else:
        return None
    marker = stem.rpartition(":")[2]
    if _NOT_A_POSITION.search(marker) and not _MARKER_LIKE.fullmatch(marker):
        return None
    return re.sub(r"(?i)(?<=.)[ _.]pos(ition)?$", "", stem), axis.lower()
