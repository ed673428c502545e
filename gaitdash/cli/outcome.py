"""Tells the user at the terminal what a run found, left out and could not read."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import typer

from gaitdash.api.results import Results
from gaitdash.pipeline import registry
from gaitdash.pipeline.outcome import FAILED
from gaitdash.wording import listed

_TRIALS_TOLD_IN_FULL = 4
_REASONS_TOLD = 3


def tell_outcome(results: Results, wanted: Sequence[str], out: Path) -> bool:
    """Print the outcome. Return whether every file was read and every wanted analysis ran."""
    summary = results.summary
    trials = [trial for trial in summary["trials"] if trial["content"] != "unreadable"]
    several = len({(trial["participant"], trial["session"]) for trial in trials}) > 1
    if sum(trial["content"] == "moving" for trial in trials) <= _TRIALS_TOLD_IN_FULL:
        for trial in trials:
            _tell_trial(trial, _label(trial, several))
    for name, finding in summary["findings"].items():
        typer.echo(f"{registry.analysis(name).title}: {finding}")

    warnings: dict[str, list[str]] = defaultdict(list)
    skipped: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for part in (*trials, summary):
        where = [_label(part, several)] if "trial" in part else []
        for note in part["notes"]:
            if note["level"] != "info" and note["text"] not in results.problems:
                warnings[note["text"]] += where
        for name, reason in part["skipped"].items():
            skipped[reason][name] += where
    for reason, by_name in skipped.items():
        where = list(dict.fromkeys(trial for names in by_name.values() for trial in names))
        typer.echo(f"Skipped {', '.join(by_name)}{_for(where)}: {reason}")
    for note in summary["notes"]:
        if note["about"] == "files" and note["level"] == "info":
            typer.echo(f"Note: {note['text']}")
    for text, where in warnings.items():
        typer.echo(f"Warning{_for(where)}: {text}")
    typer.echo(f"Wrote {', '.join(summary['tables'])} to {out}.")

    ran = {name for part in (*trials, summary) for name in part["findings"]}
    errors = results.problems + [reason for reason in skipped if FAILED in reason]
    # Events that make no stride are still events, though nothing can be measured on them.
    if registry.CHOICES["events"] in set(wanted) - ran and _found_events(out):
        ran.add(registry.CHOICES["events"])
    for name in wanted:
        if name not in ran:
            reasons = [f"{r}{_for(by[name])}" for r, by in skipped.items() if name in by]
            why = " ".join(reasons[:_REASONS_TOLD]) or "There is no moving trial."
            errors.append(f"{registry.analysis(name).title} ran on no trial. {why}")
    if asks := {ask for problem in summary["problems"] for ask in problem["asks"]}:
        option = "--rate HZ" if "rate_hz" in asks else '--profile, under "read"'
        errors.append(f"Give what is missing with {option}.")
    for error in errors:
        typer.echo(error, err=True)
    return not errors


def _found_events(out: Path) -> bool:
    """The table is always written, so it has found some if it has a line after its header."""
    with (out / "events.csv").open("rb") as table:
        return len(list(islice(table, 2))) > 1


def _label(trial: Mapping[str, Any], with_session: bool) -> str:
    """In a study, many trials may have one name."""
    keys = ("participant", "session", "trial") if with_session else ("trial",)
    return " / ".join(filter(None, (trial[key] for key in keys)))


def _tell_trial(trial: Mapping[str, Any], label: str) -> None:
    if trial["content"] == "static":
        typer.echo(f"{label}: a static trial, for the standing measures of the trials it fits.")
    if not trial["findings"]:
        return
    typer.echo(f"{label}{' (simulated)' if trial['simulated'] else ''}:")
    for name, used in trial["values"].items():
        typer.echo(f"  {name} = {used['value']:.3g} ({used['source']})")
    for name, finding in trial["findings"].items():
        typer.echo(f"  {registry.analysis(name).title}: {finding}")


def _for(trials: Sequence[str]) -> str:
    return f" ({listed(trials, 3)})" if trials else ""
