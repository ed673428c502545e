"""The Gait Deviation Index (Schwartz & Rozumalski 2008), and the basis that a lab imports for it.

The basis is its authors' table, and is not shipped. The constants here were computed from their
166 control limbs and hold for that basis alone, so any other is refused.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from gaitdash.analyses.norms.own.files import is_json, own_format, read_once, sheets_of
from gaitdash.numerics import FloatArray
from gaitdash.readers.source import Source
from gaitdash.readers.text.cells import to_number
from gaitdash.readers.text.sheet import Sheet
from gaitdash.recording.curves import PERCENT, SCORED
from gaitdash.recording.frozen import Frozen

BASIS_NAME = "Schwartz and Rozumalski 2008"
POINTS, FEATURES = len(SCORED) * len(PERCENT), 15

_LOG_MEAN, _LOG_SD = 4.694223, 0.297627
_CONTROLS = (
    *(-279.612, 30.7326, -56.4516, -30.8624, 3.5105, 47.4239, 53.2215, 32.667),
    *(6.7452, -5.7617, 14.6754, 6.8022, 11.688, 11.9518, -18.5808),
)
"""The controls' mean, projected on the basis."""
_PROBE = np.sign(np.cos(np.arange(POINTS) ** 2))
_PROBED = (
    *(0.7949, -0.5501, -0.3974, -2.0291, -0.7659, 0.1312, -1.1228, 0.348),
    *(0.6452, 1.0444, -1.498, 1.1632, -0.8211, -0.7587, -0.0487),
)
"""The published basis gives this for `_PROBE`, in which every one of its numbers counts."""
_ROUNDING = 0.003
"""What a copy with four decimals may differ by."""
_WANTED = (
    f"The basis is the {FEATURES} features f1 to f{FEATURES}, of {POINTS} rows each, in the "
    f"electronic addendum of {BASIS_NAME}. Give that workbook, or those columns as CSV."
)

_Row = Annotated[tuple[float, ...], Field(min_length=FEATURES, max_length=FEATURES)]


class Basis(Frozen):
    format: Literal["gaitdash gdi basis"] = "gaitdash gdi basis"
    version: int = 1
    features: tuple[_Row, ...] = Field(min_length=POINTS, max_length=POINTS)

    def to_bytes(self) -> bytes:
        return self.model_dump_json().encode() + b"\n"


def gdi(curves: FloatArray, basis: Basis) -> FloatArray:
    """Return the GDI of each row: a limb's nine `SCORED` angles end to end, in degrees.

    It is against its authors' controls, so it holds for walking and the conventional definitions
    only. A row with a gap gives NaN.
    """
    distance = np.linalg.norm(curves @ np.array(basis.features) - _CONTROLS, axis=-1)
    return np.asarray(100 - 10 * (np.log(distance) - _LOG_MEAN) / _LOG_SD)


def read_basis(path: Path, name: str = "") -> Basis:
    """Read the published workbook, a table of its features, or our copy. Raises `ReadError`."""
    return read_once(_read, path, name)


def _read(source: Source) -> Basis:
    if is_json(source):
        tables = [np.array(own_format(source, Basis).features)]
    else:
        tables = [table for sheet in sheets_of(source) for table in _candidates(sheet)]
    if not tables:
        raise source.error(f"does not hold the GDI's basis. {_WANTED}")
    for table in tables:
        if np.allclose(_PROBE @ table, _PROBED, rtol=0, atol=_ROUNDING):
            return Basis(features=np.round(table, 7).tolist())
    raise source.error(
        f"has {POINTS} rows of numbers, but they are not the GDI's published basis: they are other "
        f"data, or were changed, sorted or rounded. {_WANTED}"
    )


def _candidates(sheet: Sheet) -> Iterator[FloatArray]:
    """Yield each block of the basis's size that ends the sheet and holds only numbers."""
    rows = [sheet.cells(row) for row in range(len(sheet))[-POINTS:]]
    width = min(map(len, rows), default=0)
    if len(rows) == POINTS and width >= FEATURES:
        columns = min(width, 2 * FEATURES)
        numbers = np.array([[to_number(c, sheet.decimal) for c in row[:columns]] for row in rows])
        for first in range(columns - FEATURES + 1):
            if np.isfinite(block := numbers[:, first : first + FEATURES]).all():
                yield block
