"""summary.json: what went in, what was assumed, and what was left out and why."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import gaitdash
from gaitdash.analyses.base import Result
from gaitdash.pipeline.digest import Digest
from gaitdash.pipeline.own_norms import names_of_files
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.specs import Problem, sha256_of
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.notes import Note, Sourced

FORMAT_VERSION = 1


def values_used(digest: Digest) -> dict[str, Sourced | None]:
    return {**vars(digest.body), "speed_m_s": digest.speed_m_s}


def summary(
    run: StudyRun,
    tables: Iterable[str],
    problems: Sequence[Problem] = (),
    notes: Iterable[Note] = (),
) -> dict[str, Any]:
    """`problems` and `notes` are those that arose before the run, while collecting files."""
    trials, all_problems = [], list(problems)
    common = _settings(run.settings, run.session_names)
    for session, trial, digest in run.digests():
        trials.append(_trial(session, trial, digest, common))
        all_problems += digest.problems
    outcomes = {name: run.outcome(name) for name in run.study_names}
    ran = {name: result for name, result in outcomes.items() if isinstance(result, Result)}
    people = [note for session in run.sessions for note in session.people.notes]
    across = {name: result.notes for name, result in ran.items()}
    return {
        "format_version": FORMAT_VERSION,
        "version": gaitdash.__version__,
        "settings": _settings(run.settings, [*run.names, "participant"]),
        "problems": [{**asdict(p), "asks": list(p.asks)} for p in all_problems],
        "notes": _notes({"people": people, "files": notes, **across}),
        "findings": {name: result.finding for name, result in ran.items()},
        "skipped": {name: str(why) for name, why in outcomes.items() if name not in ran},
        "trials": trials,
        "tables": [f"{name}.csv" for name in tables],
    }


def as_json(content: dict[str, Any]) -> str:
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def tables_written(folder: Path) -> set[str]:
    """Return the names of the tables that an earlier run wrote into this folder."""
    try:
        earlier = json.loads((folder / "summary.json").read_bytes())
        names = earlier["tables"] if "format_version" in earlier else []
        return {name for name in names if name == Path(name).name and name.endswith(".csv")}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _trial(
    session: SessionRun, trial: str, digest: Digest, common: Mapping[str, Any]
) -> dict[str, Any]:
    spec, formats = session.trials[trial], session.survey(trial).formats
    own = {name: session.settings[name].model_dump(mode="json") for name in common}
    return {
        "participant": session.spec.participant,
        "session": session.spec.name,
        "trial": trial,
        "content": digest.content,
        "gait": digest.kind,
        "simulated": digest.simulated,
        "files": [
            {"name": file.name, "sha256": file.sha256, "format": formats.get(file.name)}
            for file in spec.files
        ],
        "values": {name: asdict(used) for name, used in values_used(digest).items() if used},
        "model_inputs": [asdict(used) for used in digest.model_inputs],
        "surface": digest.surface,
        "axes": digest.axes,
        "marker_set": digest.marker_set,
        "corrections": session.corrections(trial).model_dump(mode="json", exclude_defaults=True),
        "settings": {name: section for name, section in own.items() if section != common[name]},
        "norms": _norms(session.settings["gait_model"]),
        "findings": dict(digest.findings),
        "notes": _notes(digest.notes),
        "skipped": dict(digest.skipped),
    }


def _norms(settings: Frozen) -> dict[str, dict[str, str]]:
    """Name the lab's own norms and the GDI's basis, where they are in force."""
    paths = dict(settings)
    return {
        key: {"name": name, "sha256": sha256_of(paths[key]) if paths[key].is_file() else ""}
        for key, name in names_of_files(settings).items()
    }


def _settings(settings: Settings, names: Iterable[str]) -> dict[str, Any]:
    return {name: settings[name].model_dump(mode="json") for name in ("events", *names)}


def _notes(by_topic: Mapping[str, Iterable[Note]]) -> list[dict[str, str]]:
    """List each note once, under the first topic that has it."""
    topics: dict[Note, str] = {}
    for about, notes in by_topic.items():
        for note in notes:
            topics.setdefault(note, about)
    return [{"about": about, **asdict(note)} for note, about in topics.items()]
