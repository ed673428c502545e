"""What could not be analysed, and why. No other section gives such a reason."""

from collections.abc import Iterable, Iterator

from gaitdash.analyses.base import Result
from gaitdash.export.report.contents import UNSAID, Contents, Entry
from gaitdash.export.report.markup import Html, section
from gaitdash.export.report.remarks import Said, by_cause, remark_table
from gaitdash.export.report.values import unknown_values
from gaitdash.pipeline import registry
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

_OF_GROUPS = ("group_synergies", "statistics")
"""Analyses that nobody misses in one person's report."""


def not_available(contents: Contents, failures: Iterable[Said]) -> Html | None:
    """`failures` are the figures that could not be drawn."""
    said = [*_files(contents), *_analyses(contents), *failures]
    for name, outcome in contents.across.items():
        if not isinstance(outcome, Result) and (contents.is_study or name not in _OF_GROUPS):
            said.append((registry.analysis(name).title, Note(str(outcome)), []))
    if unknown := unknown_values(contents):
        said.append(("Values", Note(f"Not known: {listed(unknown)}."), []))
    if unasked := [
        registry.analysis(n).title for n in registry.NAMES if n not in contents.run.names
    ]:
        said.append(("Not asked for", Note(f"{'; '.join(unasked)}."), []))
    # Each file is named by its own message, so those are never merged.
    files = dict.fromkeys((topic, note, tuple(own)) for topic, note, own in said if topic == "File")
    remarks = [remark for own in files for remark in by_cause(contents, [own])]
    remarks += by_cause(contents, (own for own in said if own[0] != "File"))
    return section("What is not available", remark_table(remarks), cls="last")


def _files(contents: Contents) -> Iterator[Said]:
    """A trial that goes on without one of its files has a warning instead."""
    yield from (("File", Note(problem.message), []) for problem in contents.problems)
    for entry in (entry for entry in contents.entries if not entry.digest.tables):
        yield from (("File", Note(problem.message), [entry]) for problem in entry.digest.problems)


def _analyses(contents: Contents) -> Iterator[Said]:
    """A trial that gives nothing has one reason. So has an analysis that a condition lacks."""
    # The want of a stride has its warning already.
    warned = {e for e in contents.recorded if e.has_no_stride and e.outline.warnings}
    for entry in contents.recorded:
        said = entry.digest.findings or entry.left_out or (entry in warned and contents.analysed)
        if not said and (reason := _why_nothing(entry)):
            yield "Trial", Note(reason), [entry]
    chapters = {entry: chapter for chapter in contents.chapters for entry in chapter.entries}
    for name in (name for name in contents.run.names if name not in UNSAID):
        title = registry.analysis(name).title
        for entry in contents.analysed:
            outcome = chapters[entry].outcomes.get(name) if entry in chapters else None
            if outcome and not isinstance(outcome, Result):
                yield title, Note(str(outcome)), chapters[entry].entries
            elif name in entry.digest.skipped and entry not in warned:
                yield title, Note(entry.digest.skipped[name]), [entry]


def _why_nothing(entry: Entry) -> str:
    digest = entry.digest
    if digest.problems and not digest.tables:
        return ""
    return entry.outline.reason or next(iter(digest.skipped.values()), "")
