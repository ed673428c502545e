"""The rows of the table of claims."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Rate:
    """A claim was `made` in so many `of` the cases that `on` describes."""

    on: str
    made: int
    of: int

    @classmethod
    def count(cls, on: str, outcomes: Iterable[object]) -> "Rate":
        made = [bool(outcome) for outcome in outcomes]
        return cls(on, sum(made), len(made))

    @property
    def share(self) -> float:
        return self.made / self.of

    def __str__(self) -> str:
        return f"{self.made:,} of {self.of:,} ({self.share:.{1 if self.of >= 500 else 0}%})"


@dataclass(frozen=True)
class Claim:
    """A kind of claim: how often it is made where it is `false`, and where it is `true`."""

    says: str
    false: Sequence[Rate]
    true: Sequence[Rate]


@dataclass(frozen=True)
class Claims:
    """What one module measured. `method` says how, in Markdown that follows the table."""

    title: str
    rows: Sequence[Claim]
    method: str
