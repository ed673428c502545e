"""What stays in a session after a corrected study table has moved a file out of it."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitdash.recording.corrections import Corrections, Given
from gaitdash.workspace.schema import LogRow, SessionRow
from gaitdash.workspace.traces.sweep import Sweep, files_of, title


@dataclass(frozen=True)
class Origin:
    """A session that files have left. `moves` has the log's list of each move's file names."""

    session: SessionRow
    moves: list[str]

    def moves_of(self, names: Collection[str]) -> list[str]:
        return [move for move in self.moves if not names_in(move).isdisjoint(names)]


def names_in(move: str) -> set[str]:
    """Return what may be a name in "a, b and c", whose names may hold commas themselves."""
    gaps = [(0, 0), *(gap.span() for gap in re.finditer(", | and ", move)), (len(move), 0)]
    return {move[start:end] for (_, start), (end, _) in combinations(gaps, 2)}


def origins(db: Session) -> list[Origin]:
    """A file that a user removed keeps its row. Only one that moved is gone."""
    query = select(SessionRow, LogRow.detail).join(LogRow, LogRow.session_id == SessionRow.id)
    query = query.where(LogRow.action == "removed", LogRow.detail != "")
    moves = defaultdict(list)
    for session, move in db.execute(query.where(SessionRow.imported_as != "")).all():
        if names_in(move).isdisjoint(file.name for file in files_of(session)):
            moves[session].append(move)
    return [Origin(session, found) for session, found in moves.items()]


def clear_origins(sweep: Sweep, doomed: Sequence[SessionRow]) -> list[str]:
    """Return the names under which a table had filed these recordings, and nothing else."""
    former = []
    for origin in origins(sweep.db):
        session = origin.session
        heirs = [s for s in doomed if s.imported_as and s.study_id in (session.study_id, None)]
        moves = origin.moves_of({file.name for heir in heirs for file in files_of(heir)})
        if session in doomed or not moves:
            continue
        is_husk = session.deleted_at is not None and not files_of(session) and moves == origin.moves
        same_body = session.given == Given() or any(session.given == s.given for s in heirs)
        if is_husk and same_body and not session.notes:
            sweep.also.append(
                f"{title(session)} was erased too: a table had moved all its files to this person."
            )
            former += sweep.delete_sessions([session])
            continue
        clear_moves(sweep, origin, moves)
        if is_husk:
            sweep.stays.append(
                f"{title(session)} once had these recordings, and stays because it has notes or "
                "measures of its own. If it is the same person, erase it too."
            )
    return former


def clear_moves(sweep: Sweep, origin: Origin, moves: list[str]) -> None:
    """Delete the trials that these moves left without a file, and their lines in the log."""
    session, words = origin.session, {name for move in moves for name in names_in(move)}
    for trial in session.trials:
        # Another file's corrections wait here, in case a later table moves it back.
        awaited = trial.corrections != Corrections() and moves != origin.moves
        if not trial.files and (not awaited or any(trial.imported_as in move for move in moves)):
            words |= {trial.name, trial.imported_as} - {""}
            sweep.db.delete(trial)
    for entry in sweep.db.scalars(select(LogRow).filter_by(session_id=session.id)).all():
        if not words.isdisjoint({*names_in(entry.detail), entry.detail.partition(": ")[0]}):
            entry.detail = ""
    sweep.changed(session)
