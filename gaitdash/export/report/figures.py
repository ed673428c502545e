"""Which figures a report shows. Each is built once, and only if it is shown."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import plotly.graph_objects as go

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.spatiotemporal.measures import DURATION
from gaitdash.analyses.synergies import SynergyResult
from gaitdash.errors import GaitdashError
from gaitdash.export.report.charts import Charts
from gaitdash.export.report.contents import Chapter, Contents
from gaitdash.export.report.recoding import with_trial_names
from gaitdash.export.report.remarks import Said
from gaitdash.figures import coordination, synergies
from gaitdash.figures.curve_grid import MOST_PRINTED
from gaitdash.figures.dependence import trials_figure
from gaitdash.figures.gait_model import captions
from gaitdash.figures.gait_model.conventions import SAGITTAL
from gaitdash.figures.spatiotemporal import force_figures, force_text
from gaitdash.figures.synergies.envelopes import comparable, envelopes_figure, envelopes_text
from gaitdash.pipeline import registry
from gaitdash.pipeline.outcome import attempt
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait
from gaitdash.stats.pooled import summarise

FORCE, STRIDE_TIMES, ENVELOPES = "force", "stride times", "envelopes"
OWN_TITLES = {
    FORCE: "Ground reaction force",
    STRIDE_TIMES: "Stride times",
    ENVELOPES: "Muscle activity",
}
"""The sets of figures that are of no analysis."""
MODEL = "gait_model"

_MOST_ON_SHEETS = 6

_CURVES = "Thin lines are single strides or steps, thick lines and bands a side's mean ± SD."
_PROJECTED = f"{_CURVES} Dotted upright lines mark foot-off. Projected angles have no norm."
_PICTURES = {MODEL: 3, "kinematics": 3, FORCE: 3, "stiffness": 3, "vgrf": 2, STRIDE_TIMES: 1}
"""What page one may show, the first choice first, and how many figures of it."""

Draw = Callable[[Any, AnyGait], list[go.Figure]]


def _stride_times(_result: None, gait: AnyGait) -> list[go.Figure]:
    if gait.strides["excluded"].all():
        return []
    return [trials_figure(gait.strides, summarise(gait.strides, DURATION))]


def _envelopes(inputs: tuple[SynergyResult, Bands], gait: AnyGait) -> list[go.Figure]:
    result, bands = inputs[0], comparable(inputs[0], gait, inputs[1])
    return [envelopes_figure(result, gait, bands, most=MOST_PRINTED)] if bands.curves else []


_OWN: dict[str, Draw] = {
    FORCE: lambda bands, gait: force_figures(gait, bands=bands),
    STRIDE_TIMES: _stride_times,
    ENVELOPES: _envelopes,
}
_LEADING: dict[str, Draw] = {
    "coordination": lambda result, gait: [
        coordination.elevation_angles(result, coordination.stride_rows(result, gait))
    ],
    "synergies": lambda result, _: [synergies.structure_figure(result.legs)],
    "stability": lambda *_: [],
}
"""What stands for an analysis where there are several conditions. Others show all their figures."""


@dataclass(frozen=True)
class Picture:
    chapter: Chapter
    title: str
    figures: list[go.Figure]
    caption: str


class Figures:
    """`failures` gathers those that could not be drawn."""

    def __init__(self, contents: Contents) -> None:
        self.charts = Charts(contents.names.written)
        self.failures: list[Said] = []
        self._contents = contents
        self._made: dict[tuple[Chapter, str], list[go.Figure]] = {}

    @cached_property
    def picture(self) -> Picture | None:
        """Page one's figures. Stride times take a place that is left over."""
        for chapter in self._contents.by_usualness:
            for name, most in _PICTURES.items():
                if (name in _OWN or name in chapter.results) and (drawn := self.of(chapter, name)):
                    if len(drawn := drawn[:most]) < 3 and name not in (MODEL, STRIDE_TIMES):
                        drawn += self.of(chapter, STRIDE_TIMES)
                    return Picture(chapter, _title(name), drawn, self.caption(chapter, name))
        return None

    @cached_property
    def on_sheets(self) -> list[Chapter]:
        """The conditions whose grids get pages of their own. Others show hip, knee and ankle."""
        main = [own for own in self._contents.by_usualness if MODEL in own.results]
        return [own for own in self._contents.chapters if own in main[:_MOST_ON_SHEETS]]

    def caption(self, chapter: Chapter, name: str) -> str:
        result, gait = chapter.results.get(name), chapter.run.gait
        if isinstance(result, GaitModelResult):
            text = f"{captions.STRIDES} {captions.curves_text(result, gait, SAGITTAL)}"
        elif name == FORCE:
            text = f"{_CURVES} {force_text(gait, _bands(chapter))}"
        elif name == ENVELOPES:
            text = envelopes_text(_bands(chapter))
        else:
            text = _PROJECTED * (name == "kinematics")
        return self.charts.say(text)

    def titles(self, chapter: Chapter) -> dict[str, str]:
        """Return a condition's sets of figures in their order."""
        every = self._contents.run.session_names
        names = [name for name in every if name in chapter.results and name != "spatiotemporal"]
        names.insert(len({MODEL, "kinematics"} & set(names)), FORCE)
        if not {MODEL, "kinematics", "stiffness"} & set(names):
            names.insert(0, STRIDE_TIMES)
        if "synergies" in names and chapter is self._contents.by_usualness[0]:
            names.insert(names.index("synergies"), ENVELOPES)
        if chapter in self.on_sheets:
            names.remove(MODEL)
            model, several = chapter.results[MODEL], len(self._contents.chapters) > 1
            if several and isinstance(model, GaitModelResult) and captions.has_moments(model):
                names.remove(FORCE)  # Its page of kinetics has the two main directions.
        return {name: _title(name) for name in names}

    def of(self, chapter: Chapter, name: str) -> list[go.Figure]:
        """Return the figures of all of a condition's strides."""
        if (chapter, name) not in self._made:
            inputs = _subject(chapter, name), chapter.run.gait
            if (names := self._contents.names).coded:
                codes = {trial: names.trial(trial) for trial in chapter.run.session.trials}
                inputs = with_trial_names(inputs, codes)
            leading = _LEADING.get(name) if len(self._contents.chapters) > 1 else None
            draw = _OWN.get(name) or leading or partial(_report_figures, name)
            self._made[chapter, name] = self.attempt(name, partial(draw, *inputs), chapter)
        return self._made[chapter, name]

    def across(self, name: str) -> list[go.Figure]:
        return self.attempt(name, partial(_report_figures, name, self._contents.across[name]))

    def attempt(
        self, name: str, draw: Callable[[], list[go.Figure]], chapter: Chapter | None = None
    ) -> list[go.Figure]:
        made = attempt("Drawing the figures", draw)
        if isinstance(made, GaitdashError):
            self.failures.append(
                (_title(name), Note(str(made)), chapter.entries if chapter else [])
            )
            return []
        return [figure for figure in made if figure.data]


def _bands(chapter: Chapter) -> Bands:
    model = chapter.results.get(MODEL)
    return model.bands if isinstance(model, GaitModelResult) else chapter.run.bands


def _subject(chapter: Chapter, name: str) -> Any:
    if name == ENVELOPES:
        return chapter.results["synergies"], _bands(chapter)
    return _bands(chapter) if name == FORCE else chapter.results.get(name)


def _title(name: str) -> str:
    return OWN_TITLES.get(name) or registry.analysis(name).title


def _report_figures(name: str, *inputs: object) -> list[go.Figure]:
    module = f"gaitdash.figures.{name}"
    return import_module(module).report_figures(*inputs) if find_spec(module) else []
