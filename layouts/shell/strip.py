"""The stride strip. The browser draws it, in assets/shell-strip.js."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from gaitdash.figures.keys import stride_keys
from gaitdash.recording.gait import Gait
from gaitdash.wording import short_names
from layouts.parts.controls import button, calls, form, text_field
from layouts.parts.structure import attributes, caption, row
from layouts.view import View

_KEYS_HINT = (
    "Stride strip. Arrow keys select a stride, Shift extends the selection, Delete excludes it "
    "and Escape clears it."
)
_SHARED = ["side", "start_s", "end_s", "flag", "excluded", "exclusion_reason"]
_GAP_SHARE = 0.06
_REASONS = ("Stumble", "Speeding up or slowing down", "Marker error", "Bad force signal", "Turning")


def strip() -> Component:
    plot = html.Div(
        id="shell-strip-plot",
        className="strip-plot",
        tabIndex=0,
        role="application",
        **attributes(aria_label=_KEYS_HINT),
    )
    of_selection = attributes(data_selection=True)
    buttons = row(
        button(
            "Exclude…", "quiet", id="shell-strip-exclude", **calls("strip.ask", {}), **of_selection
        ),
        button(
            "Include",
            "quiet",
            id="shell-strip-include",
            **calls("strip.include", {}),
            **of_selection,
        ),
        button("Clear selection", "quiet", id="shell-strip-clear"),
    )
    status = html.Div(id="shell-strip-status", className="strip-status", role="status")
    side = html.Div([status, buttons], className="strip-side")
    return html.Footer([plot, side], id="shell-strip", className="strip", hidden=True)


def contacts(view: View) -> pd.DataFrame:
    """Return a row per contact that opens a step or a stride: its stance, or else its stride."""
    rows = [row for gait in view.passes.gaits for row in _contacts(gait, str(view.session_id))]
    return pd.DataFrame(rows, columns=[*_SHARED, "trial", "key", "name"])


def _contacts(gait: Gait, session: str) -> list[dict[str, Any]]:
    trial, steps = gait.trial.name, gait.steps
    steps = steps.assign(start_s=steps["contact_s"], end_s=steps["off_s"])
    rows: dict[str, dict[str, Any]] = {}
    for unit, table in (("step", steps), ("stride", gait.strides)):
        keys = stride_keys(table, trial, session)
        for key, number, own in zip(
            keys, table[unit], table[_SHARED].to_dict("records"), strict=True
        ):
            found = rows.setdefault(key, {**own, "trial": trial, "key": key, "name": ""})
            found["name"] = ", ".join(filter(None, [found["name"], f"{unit} {number}"]))
            found["flag"] = found["flag"] or own["flag"]
    return sorted(rows.values(), key=lambda row: row["start_s"])


def strip_key(view: View) -> str:
    """Return a text that changes whenever the marks do."""
    return f"{view.session_id} {view.sides} {view.shown.key()}"


def marks(view: View) -> dict[str, Any]:
    """Return the marks. Several trials lie side by side, each moved along by its `shift_s`."""
    every = contacts(view)
    table = view.on_side(every).rename(columns={"exclusion_reason": "reason"})
    drawn = {"marks": table.round(3).to_dict("records")}
    if not view.pooled:
        return drawn | {"duration_s": view.gait.trial.duration_s}
    spans = every.groupby("trial", sort=False).agg(start=("start_s", "min"), end=("end_s", "max"))
    gap_s = _GAP_SHARE * float((spans["end"] - spans["start"]).mean())
    trials, end_s = [], 0.0
    for (name, start, end), label in zip(
        spans.itertuples(), short_names([*spans.index]), strict=True
    ):
        trials.append(
            {"name": name, "label": label, "from_s": end_s, "shift_s": end_s + gap_s - start}
        )
        end_s += end - start + 2 * gap_s
    return drawn | {"duration_s": end_s, "trials": trials}


def exclusion_form(view: View, keys: list[str]) -> Component:
    reasons = html.Datalist([html.Option(value=reason) for reason in _REASONS], id="strip-reasons")
    return form(
        "strip.exclude",
        caption("An excluded stride stays visible, and takes no part in any summary."),
        text_field("reason", "Reason", inputProps={"list": "strip-reasons"}),
        reasons,
        submit="Exclude",
        keys=keys,
        revision=view.revision,
    )
