"""The Maturity page's controls, whose choices live in its address."""

from dash import html

from gaitdash.analyses.maturity import MaturityResult, MaturitySettings
from layouts import parts
from layouts.maturity.source import ALL, CHOICES, has_parts, shows_part
from layouts.parts.structure import Child, attributes
from layouts.shell.settings import edited_study, usual_study
from layouts.view import View


def scopes(view: View, study_id: int | None) -> Child:
    """Link to the open session's study and to the session; with none open, offer every study.

    `study_id` is that of the study that the page shows.
    """
    studies = view.workspace.studies.list()
    if view.session_id is None:
        names = {str(study.id): study.name for study in studies}
        choices = names if edited_study(view) else {"": "Choose one", **names}
        return parts.option_select(view, "study", "Study", choices) if names else None
    links = []
    for study in studies:
        if study.id in (study_id, view.session.study_id):
            title = "Its study" if study.id == view.session.study_id else study.name
            href = view.href(scope="study", study=study.id, strides=None)
            links.append((title, href, study.id == study_id))
    scope, part = "session" if usual_study(view) else None, shows_part(view)
    if several := has_parts(view):
        title = "This condition" if view.condition else "This trial"
        links.append((title, view.href(scope=scope, strides=None), part and not study_id))
    whole = view.href(scope=scope, strides=ALL if several else None)
    links.append(("Whole session" if several else "This session", whole, not study_id and not part))
    if len(links) == 1:
        return None
    items = [
        html.A(text, href=href, **attributes(aria_current="true" if is_open else None))
        for text, href, is_open in links
    ]
    return html.Div(items, className="segments", role="group", **attributes(aria_label="Strides"))


def choice(view: View, stored: MaturitySettings, name: str, label: str) -> Child:
    return parts.option_select(view, name, label, CHOICES[name], str(getattr(stored, name)))


def map_name(view: View, result: MaturityResult) -> tuple[str, Child]:
    """Return the map to show, the open trial's by default, and the control that changes it."""
    names = {name: name.capitalize() for name in result.maps}
    of_trial = result.strides.loc[result.strides["trial"] == view.option("trial"), "compared_with"]
    default = next((name for name in of_trial.mode() if name in names), next(iter(names)))
    control = parts.option_segments(view, "pattern", "Gait", names, default)
    return view.option("pattern", default, names), control if len(names) > 1 else None
