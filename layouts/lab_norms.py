"""The Joints page's tab for a lab's own norms, and for the basis of the Gait Deviation Index."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from gaitdash.analyses.conditions.sorting import entered_name
from gaitdash.analyses.norms.fitted import built_in
from gaitdash.analyses.norms.gdi import BASIS_NAME
from gaitdash.analyses.norms.own import Group, read_norms
from gaitdash.analyses.norms.own.averages import ENOUGH_PEOPLE, LEAST_PEOPLE
from gaitdash.wording import capitalised
from gaitdash.workspace.views import SessionInfo
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View

ALL_GROUPS = "*"
_TABLES = "csv,.tsv,.txt,.xlsx,.xls"
_SPEED = "Speed / √(g × leg length); about 0.43 for a comfortable walk."


def panel(view: View) -> Child:
    return [_stored(view), parts.columns(_freezing(view), _basis(view))]


def _stored(view: View) -> Child:
    is_open = view.session_id is not None
    in_use = view.run.settings["gait_model"].norms if is_open else None
    use = "lab_norms.use" if is_open else None
    table = parts.resource_table(view, "norms", _about, use, in_use, "lab_norms.make_default")
    upload = parts.import_button("Import norms", "lab_norms.import_file", f"json,.gcd,.{_TABLES}")
    text = (
        "“Use” chooses norms for this session. The lab's default holds for all other sessions, "
        "past ones included. You can import a GCD file, or a table with the columns variable, "
        "percent, mean and sd."
    )
    return parts.card("Norms", table, parts.caption(text), actions=upload)


def _about(path: Path | None, name: str) -> list[str]:
    if path is None:
        return [f"{capitalised(kind)}: {own.source}." for kind, own in built_in().gaits.items()]
    norms = read_norms(path, name)
    return [*norms.describe(), *norms.cautions]


def _freezing(view: View) -> Child:
    title = "Make norms from your lab's sessions"
    text = (
        f"Norms need at least {LEAST_PEOPLE} healthy people, and {ENOUGH_PEOPLE} or more make a "
        "useful range. Record them with the markers that you use for patients. Only means and SDs "
        "are kept, and later edits do not change them."
    )
    form = partial(parts.form, "lab_norms.choose_sessions", submit="Choose sessions…")
    return parts.study_card(view, title, text, form)


def freeze_form(view: View, study_id: int) -> Child:
    """Ask for a name, and which of a study's conditions and sessions count."""
    study = view.workspace.studies.get(study_id)
    sessions = [view.workspace.sessions.get(each) for each in study.session_ids]
    entered = {entered_name(t.condition) for session in sessions for t in session.trials} - {""}
    conditions = {"": "All, each by itself", **{name: name for name in sorted(entered)}}
    cohorts = sorted({str(s.covariates.get("group", "")) for s in sessions} - {""})
    who = {"": "Everyone ticked below", **{name: f"The group {name}" for name in cohorts}}
    boxes = [parts.check_field(f"session_{s.id}", _title(s), checked=True) for s in sessions]
    return parts.form(
        "lab_norms.freeze",
        parts.text_field("name", "Name of the norms"),
        parts.select_field("condition", "Condition", conditions) if entered else None,
        parts.select_field("who", "People", who) if len(cohorts) > 1 else None,
        parts.caption("Untick whoever is not healthy. A person with several sessions counts once."),
        parts.columns(*boxes, widths=(1, 1)),
        submit="Freeze",
        job="Freezing",
    )


def _title(session: SessionInfo) -> str:
    group = session.covariates.get("group")
    return f"{session.participant} / {session.name}" + (f" ({group})" if group else "")


def import_form(file_name: str, content: str, groups: Sequence[Group]) -> Child:
    """Ask for what a GCD file or a table does not say."""
    which: list[Child]
    if len(groups) == 1:
        about = f"{_SPEED} If empty, the bands are drawn at every speed."
        which = [parts.text_field("speed_0", "Dimensionless speed", groups[0].speed, about)]
    else:
        choices = {ALL_GROUPS: "All that have a speed below, matched by speed"}
        choices |= {str(k): group.label or "(no name)" for k, group in enumerate(groups)}
        which = [
            parts.select_field("group", "Group", choices),
            parts.caption(f"Dimensionless speeds. {_SPEED} One group alone needs none."),
            parts.columns(
                *(parts.text_field(f"speed_{k}", g.label, g.speed) for k, g in enumerate(groups)),
                widths=(1, 1, 1),
            ),
        ]
    word = parts.check_field(
        "conventional",
        "These curves are from the conventional gait model (Plug-in Gait)",
        description="Otherwise angles that lie far from the built-in norms give no band.",
    )
    return parts.form(
        "lab_norms.import_chosen",
        parts.text_field("name", "Name of the norms", Path(file_name).stem),
        which,
        word,
        submit="Import",
        file_name=file_name,
        content=content,
        labels=[group.label for group in groups],
    )


def _basis(view: View) -> Child:
    title = "Gait Deviation Index"
    stored = next((own for own in view.workspace.resources.list("basis") if own.active), None)
    if stored is None:
        text = (
            "The GDI needs a table that gaitdash may not ship: the electronic addendum of "
            f"{BASIS_NAME}. Import that workbook once, or its 15 features as CSV, and every "
            "session of walking gets a GDI."
        )
        button = parts.import_button(
            "Import the basis", "lab_norms.import_basis", f"json,.{_TABLES}"
        )
    else:
        text = (
            f"The basis of {BASIS_NAME} is imported, so sessions of walking get a GDI. It compares "
            "with those authors' typically developing children, whichever norms are in use."
        )
        button = parts.action_button(
            "Delete the basis", "resources.ask_delete", resource_id=stored.id
        )
    return parts.card(title, parts.caption(text), parts.row(button))
