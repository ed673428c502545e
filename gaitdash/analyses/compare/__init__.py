"""Compares sets of trials: visits, conditions or single trials. The first set is the reference."""

from gaitdash.analyses.compare.changes import Change
from gaitdash.analyses.compare.comparison import Comparison, compare
from gaitdash.analyses.compare.groups import USES, Curves, Group, Member, Row
from gaitdash.analyses.compare.measures import measure_rows
from gaitdash.analyses.compare.wording import NOT_COVERED, WHAT_COUNTS, method

__all__ = [
    "NOT_COVERED",
    "USES",
    "WHAT_COUNTS",
    "Change",
    "Comparison",
    "Curves",
    "Group",
    "Member",
    "Row",
    "compare",
    "measure_rows",
    "method",
]
