"""Body measures and speeds in a study table, in whatever unit the lab keeps them."""

import math
import re
from collections.abc import Sequence
from statistics import median

from gaitdash.errors import GaitdashError
from gaitdash.readers.study.headings import Heading, unit_named, unit_size
from gaitdash.readers.text.cells import is_number, to_number
from gaitdash.recording.corrections import PLAUSIBLE, check_plausible

_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\W\d_].*)")
_FEET = re.compile(r"(\d) ?(?:'|’|′|ft) ?(\d\d?(?:\.\d+)?)? ?(?:\"|”|″|''|in)?")
_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    # Adults in pounds lie above this range, and adults in inches between those of m and cm.
    "mass_kg": {"kg": (3, 125)},
    "height_m": {"m": (0.4, 2.6), "cm": (85, 260), "mm": (400, 2600)},
    "leg_length_m": {"m": (0.15, 1.4), "cm": (45, 140), "mm": (150, 1400)},
    # Above this, a walk in km/h cannot be told from a run in m/s.
    "speed_m_s": {"m/s": (0.05, 1.95)},
    "age_years": {"years": (0, 100)},
}
"""Where the median of a column without a unit must lie for it to be taken in each unit."""


def own_unit(role: str, cell: str) -> tuple[str, str]:
    """Return the number and unit of a cell such as "69 kg" or 5'9"; else the cell and nothing."""
    if role == "height_m" and (feet := _FEET.fullmatch(cell)):
        return str(12 * int(feet[1]) + float(feet[2] or 0)), "in"
    if (match := _WITH_UNIT.fullmatch(cell)) and (unit := unit_named(role, match[2])):
        return match[1], unit
    return cell, ""


def holds_numbers(role: str, cells: Sequence[str]) -> bool:
    """Tell a column of speeds from one that says "slow" and "fast"."""
    return 2 * sum(is_number(own_unit(role, cell)[0]) for cell in cells) >= len(cells)


def likely_unit(role: str, cells: Sequence[str]) -> str:
    """Return the unit that the size of bare numbers suggests, or nothing where two could fit."""
    values = [to_number(cell, "," if "," in cell else ".") for cell in cells]
    if not (values := [value for value in values if math.isfinite(value)]):
        return ""
    if role != "mass_kg" and role != "age_years" and set(values) <= {0, 1, 2, 3}:
        return ""  # These number the levels of a factor.
    middle = median(values)
    return next((u for u, (low, high) in _RANGES[role].items() if low <= middle <= high), "")


def measured(column: Heading, cell: str, decimal: str) -> float:
    """Return a cell in its measure's own unit, or raise `GaitdashError`."""
    number, unit = own_unit(column.role, cell)
    unit = unit or column.unit
    # No body measure reaches a thousand, so 1,750 is a decimal; in the smallest units it is not.
    mark = decimal if unit in ("mm", "g", "mm/s", "days", "N") else "," if "," in number else "."
    if math.isnan(value := to_number(number, mark)):
        raise GaitdashError(f'{column.standard or column.text} is "{cell}", which is not a number.')
    if not unit:
        raise GaitdashError(f'{column.text} is "{cell}", without a unit.')
    if unit != PLAUSIBLE[column.role][1]:
        value = round(value * unit_size(column.role, unit), 9)
    check_plausible(column.role, value)
    return value


def too_small_for(age_years: float, mass_kg: float | None, height_m: float | None) -> bool:
    """Tell a toddler whose age in months was taken for years."""
    return age_years >= 9 and ((mass_kg or math.inf) < 16 or (height_m or math.inf) < 1.0)
