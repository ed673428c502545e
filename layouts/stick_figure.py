"""A stick figure that plays in the browser. Any page can show one: `stick_figure.card(view)`."""

import json

from dash import html

from gaitdash.figures.stick_figure import LONGEST_CLIP_S, clip
from layouts import parts
from layouts.parts.structure import Child, attributes
from layouts.view import View

ID = "stick-figure"


def card(view: View, height: int = 300) -> Child:
    """Return the open trial's stick figure, or None if it has no landmarks to draw.

    It plays the selected strides, or all. Charts on the page whose `layout.meta.cursor` is
    "time", "cycle" or "stance" show its time cursor.
    """
    motion = clip(view.gait)
    if motion is None:
        return None
    caption = "Drag to turn it. Selected strides play in a loop."
    if not motion["whole"]:
        caption += f" It holds {LONGEST_CLIP_S:g} s at a time: select a stride to go there."
    player = html.Div(
        id=ID,
        className="stick-figure",
        style={"minHeight": height},
        **attributes(data_clip=json.dumps(motion)),
    )
    return parts.card(
        "Movement", player, parts.caption(caption), actions=parts.one_trial(view, view.trials)[1]
    )
