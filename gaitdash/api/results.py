"""What `gaitdash.analyze` returns."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import IO, Any

import pandas as pd

from gaitdash.api.writing import PathLike, Writer
from gaitdash.export.csv_file import write_csv
from gaitdash.export.summary import as_json, summary, tables_written
from gaitdash.export.tables import study_tables, table_names, table_parts
from gaitdash.pipeline.specs import Problem
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.notes import Note


class Results:
    """The tables and the summary of one call of `analyze`. It is not meant to be built directly."""

    def __init__(
        self,
        run: StudyRun,
        problems: Sequence[Problem],
        notes: Sequence[Note],
        inputs: Iterable[Path],
    ) -> None:
        self._run = run
        self._problems = problems
        self._notes = notes
        self._writer = Writer(inputs)

    @cached_property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """Each table by its file's name without ".csv". Tables with no rows are absent."""
        return study_tables(self._run)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return summary(self._run, table_names(self._run), self._problems, self._notes)

    @property
    def problems(self) -> list[str]:
        """A sentence for each file that could not be read."""
        return [problem["message"] for problem in self.summary["problems"]]

    def write(self, folder: PathLike) -> None:
        """Write the tables and summary.json, and remove the tables of an earlier run there."""
        folder = Path(folder)
        names = self.summary["tables"]
        for name in (*names, "summary.json"):
            self._writer.refuse_input(folder / name)
        stale = tables_written(folder) - set(names)
        with ExitStack() as files:
            streams: dict[str, IO[bytes]] = {}
            for name, rows in table_parts(self._run):
                if first := name not in streams:
                    streams[name] = files.enter_context(
                        self._writer.writing(folder / f"{name}.csv")
                    )
                write_csv(rows, streams[name], header=first)
        for name in stale:
            if not self._writer.is_input(folder / name):
                (folder / name).unlink(missing_ok=True)
        self._writer.write(folder / "summary.json", as_json(self.summary))

    def write_workbook(self, path: PathLike) -> None:
        """Write every table, with units, into one Excel workbook."""
        from gaitdash.export.workbook import workbook

        self._writer.write(Path(path), workbook(self._run))

    def write_report(self, path: PathLike, *, anonymise: bool = False, notes: str = "") -> None:
        """Write the HTML report with your `notes`; `anonymise` replaces names with codes."""
        from gaitdash.export.report import report_html

        text = report_html(self._run, anonymise=anonymise, notes=notes, problems=self._problems)
        self._writer.write(Path(path), text)
