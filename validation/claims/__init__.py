"""How often each kind of claim is made without an effect, and how often an effect is found.

Each module of `MODULES` has a function `claims` that returns its `Claims`.
"""

from collections.abc import Iterator
from importlib import import_module
from itertools import zip_longest

from validation.claims.rates import Claim, Claims, Rate
from validation.markdown import table

MODULES = (
    "change",
    "sides",
    "series",
    "study",
    "synergies",
    "maturity",
    "growth",
    "curves",
    "others",
)


def _cells(rate: Rate | None) -> list[str]:
    return [rate.on, str(rate)] if rate else ["", ""]


def _lines(claim: Claim) -> Iterator[list[str]]:
    for line, (false, true) in enumerate(zip_longest(claim.false, claim.true)):
        yield ["" if line else f"**{claim.says}**", *_cells(false), *_cells(true)]


def rates_table(parts: list[Claims]) -> str:
    header = ("Claim", "With no effect, or in healthy people", "Made", "With an effect", "Found")
    return table(header, (line for p in parts for claim in p.rows for line in _lines(claim)))


def section() -> str:
    parts: list[Claims] = [import_module(f"{__name__}.{name}").claims() for name in MODULES]
    model = (import_module(f"validation.gait_model.{name}") for name in ("angles", "kinetics"))
    parts[-1:-1] = [module.claims() for module in model]
    return "\n\n".join(
        (
            "## Findings",
            "Each kind of claim that a finding can make has a row here, and the sections below say "
            "how it was counted. [Findings](methods/findings.md) gives the rules.",
            rates_table(parts),
            *(f"### {part.title}\n\n{part.method.strip()}" for part in parts),
        )
    )
