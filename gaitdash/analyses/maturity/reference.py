"""A frozen reference: summary figures of adults' walking and running, and its file."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, ValidationError, model_validator

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.features.catalogue import N_SYNERGIES
from gaitdash.analyses.maturity.frozen_study import FrozenStudy
from gaitdash.analyses.maturity.matched import Matched
from gaitdash.analyses.maturity.settings import Pattern
from gaitdash.errors import GaitdashError
from gaitdash.recording.frozen import Frozen, explain

VERSION = 2
"""It rises when the file or the definition of any feature changes. Every earlier one is read."""

BUILT_IN = "adults.json"
MIN_ADULTS = 3
MAX_BYTES = 20_000_000

_BEYOND_ANY, _BEYOND_SECOND = 0.05, 0.15

Span = tuple[float, float]


class Adult(Frozen):
    """One unnamed adult: the mean and SD of each feature over their strides."""

    strides: int = Field(ge=1)
    mean: tuple[float, ...]
    sd: tuple[NonNegativeFloat, ...]
    speeds_m_s: Span | None
    leg_length_m: float | None


class PatternReference(Frozen):
    """Adults' walking, or their running.

    `vectors` and `variances` are the frozen map. `stride_spread` is the SD of the logarithm
    of deviation among one adult's strides. `template` holds the synergies' weights by muscle.
    `matched` is missing in version 1, and where the adults' speeds or leg lengths are unknown.
    """

    features: tuple[str, ...] = Field(min_length=3)
    adults: tuple[Adult, ...] = Field(min_length=MIN_ADULTS)
    vectors: tuple[tuple[float, float, float], ...]
    variances: tuple[PositiveFloat, PositiveFloat, PositiveFloat]
    stride_spread: NonNegativeFloat
    template: dict[str, tuple[float, ...]] = Field(default_factory=dict)
    marker_sets: tuple[str, ...] = ()
    ages_years: Span | None = None
    simulated: bool = False
    credit: str = ""
    limits: str = ""
    matched: Matched | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if unknown := set(self.features) - set(FEATURES):
            raise ValueError(f"it has unknown features, such as {min(unknown)}")
        lengths = {len(row) for adult in self.adults for row in (adult.mean, adult.sd)}
        shared = not self.matched or set(self.matched.trends) <= set(self.features)
        if (
            lengths != {len(set(self.features))}
            or len(self.vectors) != len(self.mapped)
            or not shared
        ):
            raise ValueError("its figures do not match its features")
        if any(len(weights) != N_SYNERGIES for weights in self.template.values()):
            raise ValueError(f"its template does not have {N_SYNERGIES} synergies")
        return self

    @property
    def mapped(self) -> tuple[str, ...]:
        """The features of the map."""
        return self.matched.mapped if self.matched else self.features

    @property
    def speeds_m_s(self) -> Span | None:
        known = [speed for adult in self.adults for speed in adult.speeds_m_s or ()]
        return (min(known), max(known)) if known else None

    @property
    def covered_speeds_m_s(self) -> Span | None:
        """Where it can judge unmatched: one very slow or fast adult makes no range."""
        spans = [adult.speeds_m_s for adult in self.adults if adult.speeds_m_s]
        if not spans:
            return None
        lows, highs = sorted(low for low, _ in spans)[:2], sorted(high for _, high in spans)[-2:]
        return (
            round(max(lows[0] * (1 - _BEYOND_ANY), lows[-1] * (1 - _BEYOND_SECOND)), 2),
            round(min(highs[-1] * (1 + _BEYOND_ANY), highs[0] * (1 + _BEYOND_SECOND)), 2),
        )

    def describe(self) -> str:
        parts = [f"{len(self.adults)} {'simulated ' * self.simulated}adults"]
        if self.ages_years:
            parts[0] += " aged {:.0f} to {:.0f}".format(*self.ages_years)
        if self.matched:
            parts.append(f"{len(self.matched.trends)} features")
            parts.append(
                "matched to dimensionless speeds of {:.2f} to {:.2f}".format(*self.matched.speeds)
            )
        else:
            parts.append(f"{sum(adult.strides for adult in self.adults):,} strides")
            if speeds := self.speeds_m_s:
                parts[-1] += " at {:.1f} to {:.1f} m/s".format(*speeds)
            parts += [f"{len(self.features)} features", "not matched to speed"]
        if self.marker_sets:
            parts.append(f"marker set “{'” and “'.join(self.marker_sets)}”")
        return ", ".join(parts)


class Reference(Frozen):
    """`patterns` give the adult range. `study` is the map of a study that was frozen whole."""

    format: Literal["gaitdash reference"] = "gaitdash reference"
    version: int = VERSION
    name: str
    patterns: dict[Pattern, PatternReference]
    study: FrozenStudy | None = None

    @model_validator(mode="after")
    def _has_content(self) -> Self:
        if not self.patterns and not self.study:
            raise ValueError("it holds neither adults nor a study")
        return self

    def describe(self) -> str:
        parts = [f"{p.capitalize()}: {own.describe()}." for p, own in self.patterns.items()]
        return " ".join([f"Study: {self.study.describe()}.", *parts] if self.study else parts)

    def to_bytes(self) -> bytes:
        return self.model_dump_json().encode() + b"\n"


def load_reference(path: Path | None, name: str = "") -> Reference:
    """Read a reference's file, or with no path, the built-in adults."""
    if path is None:
        return _built_in()
    name = name or path.name
    try:
        with path.open("rb") as stream:
            return parse_reference(stream.read(MAX_BYTES), name)
    except OSError as error:
        raise GaitdashError(f"The reference {name} cannot be read: {error.strerror}.") from error


def built_in(pattern: Pattern) -> Matched | None:
    return _built_in().patterns[pattern].matched


def parse_reference(content: bytes, name: str) -> Reference:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != "gaitdash reference":
        raise GaitdashError(
            f"{name} is not a gaitdash reference. Freeze one on the Maturity page, or with "
            "`gaitdash reference`."
        )
    if (version := document.get("version")) not in range(1, VERSION + 1):
        newer = isinstance(version, int) and version > VERSION
        raise GaitdashError(
            f"The reference {name} has format version {version}, and this gaitdash reads versions "
            f"1 to {VERSION}. {'Upgrade gaitdash' if newer else 'Freeze it again'}."
        )
    try:
        return Reference.model_validate(document)
    except ValidationError as error:
        raise GaitdashError(f"The reference {name} is damaged. {explain(error)[:300]}") from error


@cache
def _built_in() -> Reference:
    return parse_reference((files(__package__) / BUILT_IN).read_bytes(), "that is built in")
