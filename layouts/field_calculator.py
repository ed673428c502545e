"""The field calculator: spring-mass values from five numbers, with no file."""

import math
from dataclasses import replace

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.stiffness import ESTIMATORS, MEASURES, FieldValues
from gaitdash.analyses.stiffness.field import check_field, field_calculator
from gaitdash.analyses.stiffness.model_error import usually
from gaitdash.errors import GaitdashError
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from layouts import parts
from layouts.parts.controls import typed_number
from layouts.parts.structure import Child

ANSWER = "field-answer"
FIELDS = (
    Measure("speed_m_s", "Speed", "m/s", 1),
    Measure("contact_time_s", "Contact time", "s", 0, 1000, "ms"),
    Measure("flight_time_s", "Flight time", "s", 0, 1000, "ms"),
    Measure("mass_kg", "Mass", "kg", 0),
    Measure("height_m", "Height", "m", 2),
)
_EXAMPLE = ("3.5", "225", "125", "70", "1.75")


def field_id(field: Measure) -> str:
    return f"field-{field.column}"


def calculator(*, opened: bool) -> Component:
    """Beside a trial it is folded, so that nobody takes its example for that person's values."""
    inputs = [
        dmc.TextInput(
            id=field_id(field),
            label=field.title,
            value=value,
            inputProps={"inputMode": "decimal"},
            autoComplete="off",
            debounce=250,
            persistence=True,
            persistence_type="memory",
        )
        for field, value in zip(FIELDS, _EXAMPLE, strict=True)
    ]
    return parts.folded_card(
        "Field calculator",
        parts.caption(
            "Needs no file, and is separate from any open trial. Replace the example with "
            "times from a video or a wearable. Leg length is taken as 0.53 of the height."
        ),
        parts.columns(*inputs),
        html.Div(answer(_EXAMPLE)[0], id=ANSWER, role="status"),
        parts.caption(f"All of these are modelled. {usually('vertical', 'braking', 'propulsive')}"),
        opened=opened,
    )


def answer(typed: tuple[str | None, ...]) -> tuple[Child, list[str | None]]:
    """Return what to show for the typed values, and each field's error."""
    values = {}
    errors: list[str | None] = []
    for field, value in zip(FIELDS, typed, strict=True):
        try:
            values[field.column] = _number(value) / field.scale
            check_field(field.column, values[field.column])
            errors.append(None)
        except GaitdashError as error:
            errors.append(str(error))
    if any(errors):
        return None, errors
    try:
        return parts.key_numbers(_key_numbers(field_calculator(**values))), errors
    except GaitdashError as error:
        return parts.notes([Note(str(error), "error")]), errors


def _number(value: str | None) -> float:
    if math.isnan(number := typed_number(value)):
        raise GaitdashError("Enter a number.")
    return number


def _key_numbers(found: FieldValues) -> list[KeyNumber]:
    stiffness, force = ESTIMATORS["k_timing"], MEASURES["horizontal_force_model_n"]
    speed, angle = MEASURES["stance_speed_m_s"], MEASURES["impact_angle_deg"]
    length = MEASURES["leg_compression_m"]
    return [
        KeyNumber(
            "Leg stiffness",
            stiffness.absolute.text(found.leg_stiffness_n_m),
            replace(stiffness.relative, digits=0).text(found.leg_stiffness_bw_per_leg),
        ),
        KeyNumber("Vertical stiffness", stiffness.absolute.text(found.vertical_stiffness_n_m)),
        KeyNumber(
            "Peak vertical force",
            force.text(found.peak_force_n),
            f"horizontal {force.text(found.horizontal_force_n)}",
        ),
        KeyNumber(
            speed.label,
            speed.text(found.stance_speed_m_s),
            f"flight {speed.number(found.flight_speed_m_s)}, "
            f"mid-stance {speed.number(found.mid_stance_speed_m_s)}",
        ),
        KeyNumber(
            angle.label,
            angle.text(found.impact_angle_deg),
            f"classic {angle.text(found.impact_angle_classic_deg)}",
        ),
        KeyNumber(
            length.label,
            length.text(found.leg_compression_m),
            f"the body drops {length.text(found.vertical_drop_m)}",
        ),
    ]
