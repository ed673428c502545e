"""The table of trials."""

from gaitdash.analyses.compare.measures import leg_stiffness_column
from gaitdash.analyses.spatiotemporal.analysis import KIND_NAMES
from gaitdash.analyses.spatiotemporal.measures import CADENCE, SPEED, STRIDE_LENGTH
from gaitdash.export.report.contents import Contents, Entry
from gaitdash.export.report.markup import Html, caption, section, table
from gaitdash.pipeline import registry
from gaitdash.recording.measures import Measure

CLEAN_CONTACTS = "Clean plate contacts"


def lists_outlines(contents: Contents) -> bool:
    """Say whether the report has a visit's table of trials."""
    return not contents.is_study and len(contents.recorded) > 1 and bool(contents.analysed)


def trials(contents: Contents) -> Html | None:
    if lists_outlines(contents):
        return section("Trials", _of_visit(contents))
    return section("Trials", _of_study(contents)) if len(contents.analysed) > 1 else None


def _of_visit(contents: Contents) -> Html | None:
    titles = {entry: chapter.title for chapter in contents.chapters for entry in chapter.entries}
    rows = []
    for entry in contents.recorded:
        outline, pace = entry.outline, entry.outline.pace
        strides = str(outline.strides) if entry.digest.tables else ""
        if pace and pace.strides < outline.strides and not entry.left_out:
            strides = f"{pace.strides} of {strides}"
        rows.append(
            [
                entry.label,
                "Left out" if entry.left_out else titles.get(entry, "None"),
                KIND_NAMES[pace.kind] if pace and pace.kind != "unknown" else "",
                SPEED.number(pace.speed_m_s) if pace and pace.speed_m_s is not None else "",
                _mean(entry, CADENCE),
                strides,
                outline.contacts_text,
                str(len(outline.warnings)) if entry.digest.tables else "",
            ]
        )
    header = ["Trial", "Condition", "Gait", SPEED.title, CADENCE.title, "Strides"]
    return table([*header, CLEAN_CONTACTS, "Warnings"], rows, "numbers two-names trials")


def _of_study(contents: Contents) -> list[Html | None]:
    entries = contents.analysed
    stiffness = leg_stiffness_column([[entry.digest.tables] for entry in entries])
    columns = ("stance_pct", "knee_flexion_range_deg", "mrm_deg", stiffness)
    shown = [SPEED, CADENCE, STRIDE_LENGTH, *(registry.measures()[column] for column in columns)]
    rows = [
        [
            entry.label,
            contents.names.typed(entry.session.trials[entry.trial].condition)
            or KIND_NAMES[entry.digest.kind],
            str((~entry.digest.tables["strides"]["excluded"]).sum()),
            *(_mean(entry, measure) for measure in shown),
        ]
        for entry in entries
    ]
    header = ["Trial", "Condition", "Strides", *(measure.title for measure in shown)]
    text = "Means over the included strides of both legs."
    return [caption(text), table(header, rows, "numbers two-names")]


def _mean(entry: Entry, measure: Measure) -> str:
    tables = (entry.digest.tables.get(name) for name in ("steps", "strides"))
    own = next((t for t in tables if t is not None and measure.column in t), None)
    if own is None or (values := own.loc[~own["excluded"], measure.column].dropna()).empty:
        return ""
    return measure.number(values.mean())
