"""What the Maturity page opens on: the map, the growth charts and the verdict on each leg."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from dash import html

from gaitdash.analyses.base import Result
from gaitdash.analyses.growth import GrowthResult, GrowthSettings
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.figures.maturity.development import among_children
from gaitdash.figures.maturity.stride_map import PLANES, REGION_PCT, colourings, stride_map
from layouts import parts
from layouts.maturity import growth, legs, selection, source
from layouts.maturity.options import map_name
from layouts.maturity.source import Shown, stored_settings
from layouts.parts.structure import Child
from layouts.shell.settings import usual_study
from layouts.view import View


def map_tab(view: View, shown: Shown) -> Child:
    """Beside the map stand the children of a frozen study, else growth charts, else the verdict."""
    chart, peers = _map(view, shown), _peers(shown)
    verdict = parts.stack(beside_map(view, shown, None), id=selection.DRIVERS)
    curves = html.Div(id=selection.CURVES, style={"display": "contents"})
    conditions = None if shown.marked else selection.conditions(view, shown.whole)
    found = _growth_result(view) if view.session_id else None
    charts = _charts(view, found)
    if peers or _has_percentiles(found):
        sides = parts.stack(chart, verdict), parts.stack(peers, charts)
    else:
        sides = chart, parts.stack(verdict, charts)
    return [parts.columns(*sides, widths=(6, 5)), curves, conditions]


def without_map(view: View, reason: GaitdashError) -> Child:
    """A child's growth charts need only contact times, so they may be there all the same."""
    charts = growth_charts(view, wide=True)
    if charts is None:
        return parts.not_available(view, reason)
    return [charts, parts.not_available(view, reason, "The stride map"), growth_method(view)]


def headline(view: View) -> Result:
    """Return the finding that the page opens with, and that on growth where it stands out."""
    found = _growth_result(view)
    try:
        result = source.shown(view, usual_study(view)).result
    except NotAvailable:
        if found and _has_percentiles(found):
            return found
        raise
    if not found or not found.stands_out:
        return result
    return replace(result, finding=" ".join((*found.stands_out, result.finding)))


def growth_method(view: View) -> Child:
    return parts.method_panel("growth", GrowthSettings()) if is_charted(view) else None


def beside_map(view: View, shown: Shown, keys: Iterable[str] | None) -> Child:
    """Describe the selected strides or, with none on the map, the open session's legs."""
    chosen = selection.selected(shown.result, keys)
    result = shown.own if chosen.empty and shown.own else shown.result
    return legs.card(view, result, chosen)


def is_charted(view: View) -> bool:
    return _has_percentiles(_growth_result(view))


def _has_percentiles(found: GrowthResult | None) -> bool:
    return bool(found and found.rows["percentile"].notna().any())


def _growth_result(view: View) -> GrowthResult | None:
    with suppress(GaitdashError):
        return growth.result(view)
    return None


def growth_charts(view: View, *, wide: bool = False) -> Child:
    """Return the charts or what they lack; nothing for adults, or without strides."""
    return _charts(view, _growth_result(view), wide)


def _charts(view: View, found: GrowthResult | None, wide: bool = False) -> Child:
    if not found:
        return None
    is_adult = found.rows["age_years"] >= stored_settings(view).adult_age_years
    if is_adult.all() and not _has_percentiles(found):
        return None
    return parts.guarded(view, lambda _: growth.charts(view, found, wide), growth.TITLE)


def _map(view: View, shown: Shown) -> Child:
    result = shown.result
    name, chooser = map_name(view, result)
    colours = colourings(result)
    default = next(iter(colours))
    plane, colour = view.option("plane", "12", PLANES), view.option("colour", default, colours)
    figure = stride_map(result, name, plane, colour, shown.marked)
    controls = parts.controls(
        parts.option_segments(view, "plane", "Components", PLANES, "12"),
        parts.option_select(view, "colour", "Colour", colours, default),
    )
    caption = (
        "Each point is a stride, on the principal components (PC) of its features. Grey holds "
        f"about {REGION_PCT}% of adults' strides. The adult range judges all features, so a "
        "stride in the grey can still be outside it."
    )
    if result.frozen:
        caption += " The faint points are a sample of the frozen study's strides."
    return parts.chart_card(
        parts.stack(parts.graph(figure, 420 if result.study or result.frozen else 360), controls),
        figure.layout.title.text,
        caption=caption,
        actions=chooser,
    )


def _peers(shown: Shown) -> Child:
    if not shown.result.frozen or (figure := among_children(shown.result)) is None:
        return None
    caption = "Dots are the frozen study's children. Dotted lines bound those of about this age."
    return parts.chart_card(figure, caption=caption)
