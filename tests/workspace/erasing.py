"""What the tests of erasure share."""

from gaitdash.workspace import study_grid as grid
from gaitdash.workspace.backup import write_backup
from gaitdash.workspace.check import check_workspace
from tests.workspace.support import unzipped

HERS, HIS = "recording 7f3a", "recording 91c4"
BOTH = {"Zelda/walk.c3d": HERS, "Bert/walk.c3d": HIS}


def sort_in_the_grid(workspace, session_id, study="New study"):
    grid.import_rows(
        workspace, session_id, study, grid.rows_of_files(workspace.sessions.get(session_id))
    )


def erase(workspace, name):
    [person] = [each for each in workspace.sessions.participants() if each.name == name]
    return workspace.erase_participant(person.id)


def traces(workspace, *wanted):
    """Return the files of the workspace, and of a new backup, that hold these bytes in any case."""
    paths = [path for path in workspace.folder.rglob("*") if path.is_file()]
    contents = {str(path): path.read_bytes() for path in paths}
    write_backup(workspace, backup := workspace.folder.with_name("later.zip"))
    contents |= unzipped(backup.read_bytes())
    needles = [(each if isinstance(each, bytes) else each.encode()).lower() for each in wanted]
    return [name for name, data in contents.items() if any(n in data.lower() for n in needles)]


def table(**people):
    rows = [f"{file},{who}" for who, files in people.items() for file in files.split()]
    return {"study.csv": "\n".join(["file,participant", *rows])}


def assert_gone(workspace, *words):
    assert traces(workspace, *(words or ("zelda", HERS))) == []
    assert check_workspace(workspace).problems == ()


def contents_of(workspace, participant):
    [session] = [s for s in workspace.sessions.list().sessions if s.participant == participant]
    trials = workspace.session_spec(session.id).trials
    return sorted(file.path.read_text() for trial in trials for file in trial.files)
