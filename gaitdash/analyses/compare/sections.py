"""The table of changes as people read it, on the page and on paper."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from string import ascii_uppercase

from gaitdash.analyses.compare.changes import Change
from gaitdash.analyses.compare.comparison import Comparison
from gaitdash.analyses.compare.groups import Row
from gaitdash.analyses.compare.wording import change_text, verdict
from gaitdash.recording.events import SIDES
from gaitdash.stats.pooled import BOTH

HOW_TO_READ = (
    "“Uncertain” marks a difference that exceeds the smallest meaningful change but, among so many "
    "measures, may be chance. "
    "“No meaningful change” does not rule one out where the interval is wide. "
    "A difference without an interval rests on too few strides or trials to be tested."
)


@dataclass(frozen=True)
class Line:
    """A measure's cells. The last two are its smallest meaningful change and the verdict."""

    cells: Sequence[str]
    changed: bool
    source: str


@dataclass(frozen=True)
class Section:
    header: Sequence[str]
    lines: Sequence[Line]


def sections(found: Comparison, group: int, by_side: bool = True) -> Iterator[Section]:
    """Yield a table for each theme, and a second where only some of its measures have sides."""
    changes = {(own.row, own.side): own for own in found.changes(group)}

    def has(row: Row, *sides: str) -> bool:
        return any(side in row.means[index] for index in (0, group) for side in sides)

    for theme, of_theme in groupby(found.rows, lambda row: row.theme):
        rows = list(of_theme)
        # A measure of the trunk has no side, and one of the muscles has nothing but sides.
        together = [r for r in rows if has(r, BOTH) and not (by_side and has(r, *SIDES))]
        apart = [row for row in rows if row not in together and has(row, *SIDES)]
        legs = [side for side in SIDES if any(has(row, side) for row in apart)]
        for shown, sides in ((apart, legs), (together, [BOTH])):
            lines = [
                _line(row, group, sides, [c for (of, _), c in changes.items() if of is row])
                for row in shown
            ]
            if lines:
                yield Section(_header(theme, group, sides), lines)


def _header(theme: str, group: int, sides: Sequence[str]) -> list[str]:
    header = [theme]
    for side in sides:
        leg = "" if side == BOTH else f"{side.capitalize()} "
        header += [f"{leg}A", f"{leg}{ascii_uppercase[group]}", "Difference (95% CI)"]
    return [*header, "Smallest change", "Verdict"]


def _line(row: Row, group: int, sides: Sequence[str], changes: Sequence[Change]) -> Line:
    measure, by_side = row.measure, {own.side: own for own in changes}
    cells = [measure.title.replace("Gait Variable Score,", "Score of")]
    for side in sides:
        means = (row.means[index].get(side) for index in (0, group))
        cells += [measure.number(mean.value) if mean else "–" for mean in means]
        cells.append(change_text(by_side[side].estimate, measure) if side in by_side else "–")
    limit = changes[0].limit if changes else None
    cells += [_smallest(changes[-1]) if limit else "–", verdict(changes)]
    return Line(cells, any(own.changed for own in changes), limit.source if limit else "")


def _smallest(change: Change) -> str:
    """Give the limit in the row's unit, with a digit more where it would hardly show."""
    measure = change.row.measure
    hidden = change.smallest * abs(measure.scale) < 3 * 10.0**-measure.digits
    return replace(measure, digits=measure.digits + hidden).number(change.smallest)
