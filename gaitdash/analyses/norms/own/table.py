"""Long tables of norms, a row for each variable and percent; gait_curves.csv is one."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitdash.analyses.norms.bands import Band
from gaitdash.analyses.norms.own import averages, names
from gaitdash.analyses.norms.own.record import Curve, Group
from gaitdash.numerics import FloatArray
from gaitdash.readers.source import Source
from gaitdash.readers.text.cells import to_number
from gaitdash.readers.text.numbers import column_decimal
from gaitdash.readers.text.sheet import Sheet
from gaitdash.wording import counted, listed

_HEADINGS = {
    "variable": "variable",
    "percent": "percent|pct|%|%?(gait)?cycle(%|pct|percent)?",
    "mean": "mean|average",
    "sd": "sd|std|stdev|stddev|standarddeviation",
    "group": "group|condition",
    "unit": "units?",
    "speed": "dimensionlessspeed",
    **{name: name for name in ("side", "participant", "session", "trial", "n")},
}
_NEEDED = ("variable", "percent", "mean", "sd")
_NUMBERS = ("percent", "mean", "sd", "speed", "n")
_END_PCT, _WIDEST_GAP_PCT = 2, 100 / (averages.LEAST_POINTS - 1)


def read_table(source: Source, sheets: Sequence[Sheet]) -> list[Group]:
    """Return the groups, in the table's order. Each sheet that has no groups of its own is one."""
    found = [(sheet, table) for sheet in sheets if (table := _table(sheet)) is not None]
    if not found:
        raise source.error(
            "is neither a GCD file nor a table of norms. A table needs the columns variable, "
            "percent, mean and sd, and a row for each variable and percent of the gait cycle."
        )
    for sheet, own in found if len(found) > 1 else ():
        own["group"] = own["group"].replace("", sheet.title)
    table = pd.concat([own for _, own in found], ignore_index=True)
    known = {name: names.variable_named(name) for name in table["name"].unique()}
    if not any(known.values()):
        raise source.error("has no variable of a known name, such as pelvis_tilt or knee_flexion.")
    if unused := [name or "(empty)" for name, variable in known.items() if not variable]:
        source.note(f"has variables that gaitdash does not show: {listed(unused, 8)}.")
    table = table.assign(variable=table["name"].map(known)).dropna(subset="variable")
    return [_group(source, str(label), own) for label, own in table.groupby("group", sort=False)]


def _table(sheet: Sheet) -> pd.DataFrame | None:
    for top in sheet.head_rows[:30]:
        headings = [names.plain(cell) for cell in sheet.cells(top)]
        columns = {
            name: [k for k, heading in enumerate(headings) if re.fullmatch(pattern, heading)]
            for name, pattern in _HEADINGS.items()
        }
        if all(columns[name] for name in _NEEDED):
            break
    else:
        return None
    if twice := [name for name, places in columns.items() if len(places) > 1]:
        raise sheet.source.error(f"has more than one column for {twice[0]}. Keep one.")
    cells = {row: sheet.cells(row) for row in range(top + 1, len(sheet))}
    cells = {r: own for r, own in cells.items() if own and own != sheet.cells(top)}
    cells = {row: own for row, own in cells.items() if not own[0].startswith(("#", "\x1a"))}
    if wide := [row for row, own in cells.items() if len(own) > len(sheet.split(sheet.lines[top]))]:
        raise sheet.source.error(
            f"has more cells on {sheet.place(wide[0])} than its header names. Check that row, "
            "the separator and the decimal mark."
        )
    table = pd.DataFrame({"place": [sheet.place(row) for row in cells]})
    for name, places in columns.items():
        first = places[0] if places else len(headings)
        texts = ["".join(own[first : first + bool(places)]) for own in cells.values()]
        if name in _NUMBERS:
            decimal = column_decimal(sheet, texts, f"the column {name}")
            table[name] = [to_number(text.removesuffix("%"), decimal) for text in texts]
        else:
            table["name" if name == "variable" else name] = texts
    return table


def _group(source: Source, label: str, rows: pd.DataFrame) -> Group:
    of_people = (rows["participant"] + rows["trial"]).ne("").any()
    if of_people and (count := rows["participant"].nunique()) < averages.LEAST_PEOPLE:
        raise source.error(
            f"has the curves of {counted(count, 'participant')}, and norms need at least "
            f"{averages.LEAST_PEOPLE}. Its own SDs are between strides, not between people."
        )
    curves = {}
    for variable, own in rows.groupby("variable", sort=False):
        if curve := (_of_people if of_people else _of_group)(source, str(variable), own):
            curves[str(variable)] = curve
    if not curves:
        raise source.error(f"has no variable that {averages.LEAST_PEOPLE} participants share.")
    if len(speeds := rows["speed"].dropna().unique()) > 1 or (speeds <= 0).any():
        raise source.error("does not give each group one positive dimensionless speed.")
    return Group(
        label=label,
        people=count if of_people else None,
        speed=speeds[0] if len(speeds) else None,
        curves=curves,
    )


def _of_group(source: Source, variable: str, rows: pd.DataFrame) -> Curve:
    each = (own for _, own in rows.groupby(["name", "side"]))
    sides = [Band(*_values(source, variable, own, ["mean", "sd"]).T) for own in each]
    band = averages.of_sides(sides)
    if variable.startswith(names.EMG) and (peak := band.mean.max()) > 0:
        band = Band(band.mean / peak, band.sd / peak)
    return averages.as_curve(band)


def _of_people(source: Source, variable: str, rows: pd.DataFrame) -> Curve | None:
    limbs: dict[str, dict[str, list[tuple[FloatArray, float]]]] = defaultdict(dict)
    for (person, side, *_), own in rows.groupby(
        ["participant", "side", "session", "trial", "name"]
    ):
        strides = own["n"].iloc[0] if own["n"].iloc[0] > 0 else 1.0
        mean = _values(source, variable, own, ["mean"])[:, 0]
        limbs[person].setdefault(side, []).append((mean * strides, strides))
    people = [averages.limb_means(sides.values()) for sides in limbs.values()]
    if len(people) < averages.LEAST_PEOPLE:
        source.note(f"has {names.label_of(variable)} for too few participants, so it was left out.")
        return None
    return averages.as_curve(averages.between_people(people), people=len(people))


def _values(source: Source, variable: str, rows: pd.DataFrame, columns: list[str]) -> FloatArray:
    """Return the columns of one curve at our points of the cycle, and in our unit."""
    name, places = rows["name"].iloc[0], rows["place"].to_numpy()
    numbers = rows[["percent", *columns]].to_numpy(float)
    for column, bad in zip(["percent", *columns], ~(np.abs(numbers.T) < 1e9), strict=True):
        if bad.any():
            raise source.error(f"has no number for the {column} of {name} on {places[bad][0]}.")
    if (negative := rows["sd"].to_numpy() < 0).any():
        raise source.error(f"has a negative sd on {places[negative][0]}.")
    if (repeated := rows["percent"].duplicated().to_numpy()).any():
        raise source.error(
            f"has a second row for the same percent of {name} on {places[repeated][0]}. Tell the "
            "curves apart by a column named group or side."
        )
    factors = {unit: names.unit_factor(variable, unit) for unit in rows["unit"].unique()}
    if strange := [unit for unit, factor in factors.items() if factor is None]:
        raise source.error(
            f'gives {name} in "{strange[0]}", which cannot be converted. Use deg, Nm/kg, W/kg '
            "or BW."
        )
    stated = {factor for unit, factor in factors.items() if unit and factor} or {1.0}
    if len(stated) > 1:
        raise source.error(f"gives {name} in more than one unit.")
    numbers = numbers[np.argsort(numbers[:, 0])]
    percent = numbers[:, 0] * (100 if numbers[-1, 0] <= 1 else 1)
    whole = 0 <= percent[0] <= _END_PCT and 100 - _END_PCT <= percent[-1] <= 100 + 1e-6
    if not whole or np.diff(percent).max() > _WIDEST_GAP_PCT + 1e-6:
        raise source.error(
            f"has {counted(len(percent), 'row')} of {name}, from {percent[0]:g} to "
            f"{percent[-1]:g}%. A curve must run from 0 to 100% of the gait cycle, in steps of at "
            f"most {_WIDEST_GAP_PCT:g}%."
        )
    return averages.resampled(percent, numbers[:, 1:] * stated.pop())
