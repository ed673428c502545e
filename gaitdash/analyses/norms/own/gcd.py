"""GCD files: a line "!Name n", then a mean and a deviation, once or for each point of the cycle."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gaitdash.analyses.norms.bands import Band
from gaitdash.analyses.norms.own import names
from gaitdash.analyses.norms.own.averages import LEAST_POINTS, as_curve, of_sides, resampled
from gaitdash.analyses.norms.own.record import Group, Spread
from gaitdash.numerics import FloatArray
from gaitdash.readers.source import Source
from gaitdash.readers.text.cells import to_number
from gaitdash.recording.curves import MOMENTS
from gaitdash.wording import counted, listed

_SCALARS = {
    "cadence": ("cadence_steps_min", (40, 250), (120, 1)),
    "stridelength": ("stride_length_m", (0.2, 5), (1e-3, 1)),
    "steplength": ("step_length_m", (0.1, 2.5), (1e-3, 1)),
    "stridetime": ("duration_s", (0.4, 3), (1,)),
    "speed": ("speed_m_s", (0.1, 8), (1e-3, 1)),
    "footoff": ("stance_pct", (15, 90), (1,)),
}
"""Each one's column, its possible values, and the factors from the units in use. The format's own
are strides a second and millimetres, and no value is possible in two units."""
_IN_NMM = 50
"""A moment's peak is under 5 in N·m/kg, and over 100 in Plug-in Gait's N·mm/kg."""


def is_gcd(text: str) -> bool:
    return bool(re.search(r"(?m)^\s*![A-Za-z]", text[:20_000]))


def read_gcd(source: Source, text: str) -> Group:
    curves: dict[str, list[Band]] = defaultdict(list)
    scalars: dict[str, list[Band]] = defaultdict(list)
    unused, seen, counts = [], set(), set()
    for name, lines in _sections(text):
        scalar = next(filter(None, map(_SCALARS.get, names.without_side(name))), None)
        if not (variable := names.variable_named(name)) and not scalar:
            unused.append(name)
            continue
        if names.plain(name) in seen:
            raise source.error(f"has {name} twice. Give a file with one set of norms.")
        seen.add(names.plain(name))
        rows = _numbers(source, name, lines)
        if variable:
            counts.add(len(rows))
            curves[variable].append(_band(source, name, variable, rows))
        elif scalar:
            column, (low, high), factors = scalar
            fitting = [rows[0] * by for by in factors if low <= rows[0, 0] * by <= high]
            if len(rows) == 1 and fitting:
                scalars[column].append(Band(*fitting[0]))
            else:
                source.note(f"has an impossible value for {name}, which was left out.", "warning")
    if not curves:
        raise source.error("has no curve of a known name, such as PelvicTilt or KneeFlexExt.")
    if len(counts) > 1:
        raise source.error(
            f"has curves of {listed(sorted(counts))} rows, so it is cut off or damaged. Export it "
            "again."
        )
    if unused:
        source.note(f"has variables that gaitdash does not show: {listed(unused, 8)}.")
    spreads = {column: of_sides(sides) for column, sides in scalars.items()}
    return Group(
        curves={variable: as_curve(of_sides(sides)) for variable, sides in curves.items()},
        spatiotemporal={
            k: Spread(mean=float(own.mean), sd=float(own.sd)) for k, own in spreads.items()
        },
    )


def _sections(text: str) -> Iterator[tuple[str, list[str]]]:
    """Yield each variable's name and lines. "$" starts a section of text, and "#" a comment."""
    text = text.replace("\x1a", "")  # DOS ended a file with this, and editors add lines after it.
    for part in re.split(r"(?m)^[ \t]*(?=[!$])", text):
        lines = [line for line in map(str.strip, part.split("\n")) if line and line[0] != "#"]
        if lines and (named := re.match(r"!\s*([^\s,;]+)", lines[0])):
            yield named[1][:60], lines[1:]


def _numbers(source: Source, name: str, lines: list[str]) -> FloatArray:
    cells = [re.split(r",?[\s;]+|(?<=\d),(?=[-+]?\d*\.)", line.strip(",;")) for line in lines]
    widths = {len(row) for row in cells}
    if widths == {1}:
        raise source.error(
            f"has no deviations for {name}, so it holds one person's gait and no norms. Export "
            "the average of a group with its standard deviations."
        )
    if widths != {2}:
        raise source.error(f"does not have a mean and a deviation in each row of {name}.")
    rows = np.array([[to_number(c, "," if "," in c else ".") for c in row] for row in cells])
    if not (np.abs(rows) < 1e9).all():
        raise source.error(f"has text where a number belongs, in {name}.")
    if (rows[:, 1] < 0).any():
        raise source.error(f"has a negative deviation in {name}.")
    return rows


def _band(source: Source, name: str, variable: str, rows: FloatArray) -> Band:
    if len(rows) < LEAST_POINTS:
        raise source.error(
            f"has {counted(len(rows), 'row')} for {name}; a curve needs {LEAST_POINTS} or more."
        )
    if variable in MOMENTS and np.abs(rows[:, 0]).max() > _IN_NMM:
        source.note("has moments whose size shows them to be in N·mm/kg. They were converted.")
        rows = rows / 1000
    return Band(*resampled(np.linspace(0, 100, len(rows)), rows).T)
