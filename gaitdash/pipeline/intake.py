"""Turns the files, folders and ZIP archives that a user gives into plain files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from gaitdash.errors import GaitdashError, ReadError
from gaitdash.pipeline import own_data, zips
from gaitdash.pipeline.companions import is_companion, is_hidden, may_hold_table
from gaitdash.pipeline.outcome import attempt
from gaitdash.pipeline.specs import Problem, SourceFile, sha256_of


@dataclass(frozen=True)
class Offered:
    """A file as it was given, under the `name` by which the user will know it.

    `place` is its path with all the folders that are known. `inner` is its path inside the folder
    that was chosen, or just its name if it was `picked` by itself.
    """

    name: str
    path: Path
    place: str
    inner: str
    picked: bool

    @classmethod
    def dropped(cls, name: str, path: Path) -> "Offered":
        """A browser names a file by its path from the folder that was dropped, that included."""
        inner = name.partition("/")[2]
        return cls(name, path, name, inner or name, picked=not inner)

    @property
    def is_worth_a_look(self) -> bool:
        return self.picked and may_hold_table(self.name) and not is_hidden(self.name)


@dataclass(frozen=True)
class SessionArchive:
    """An exported session, unpacked: its description, and its files by their hashes."""

    name: str
    manifest: Path
    files: dict[str, Path]


@dataclass
class Intake:
    """Each file is named by its path inside the folder or archive that held it.

    `passed_over` names the documents, videos and capture-system files found there.
    """

    files: list[SourceFile] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    sessions: list[SessionArchive] = field(default_factory=list)

    def add(self, other: "Intake") -> None:
        self.files += other.files
        self.problems += other.problems
        self.passed_over += other.passed_over
        self.sessions += other.sessions


def collect(paths: Iterable[Path], scratch: Path) -> Intake:
    """List the files behind `paths`, unpacking archives into `scratch`."""
    offered: dict[Path, Offered] = {}
    for given in paths:
        for file in _walk(given):
            offered.setdefault(file.path.resolve(), file)
    intake = take(list(offered.values()), scratch)
    if not (intake.files or intake.sessions or intake.problems):
        # With nothing else to read, a file named by itself is judged by its content.
        for file in offered.values():
            if file.picked and not zips.is_archive(file.path):
                intake.files.append(source_file(file.path, file.name))
                intake.passed_over = [name for name in intake.passed_over if name != file.name]
    intake.files = _with_distinct_names(intake.files)
    return intake


def take(offered: Sequence[Offered], scratch: Path) -> Intake:
    """Sort files into recordings, session archives, what is passed over and what is refused."""
    refused = own_data.refused_folders(file.place for file in offered)
    intake = Intake(problems=[_refusal(f.name or "This", why) for f, why in refused.items()])
    plain = []
    for file in offered:
        if own_data.lies_in(file.place, refused):
            continue
        try:
            if file.path.exists() and _is_clutter(file):
                intake.passed_over += [] if is_hidden(file.inner) else [file.name]
            elif zips.is_archive(file.path) and not own_data.is_stored_file(file.name):
                intake.add(_unpack(file.path, file.name, scratch))
            else:
                plain.append((file.place, source_file(file.path, file.name)))
        except ReadError as error:
            intake.problems.append(Problem(file.name, str(error)))
    loose = _with_sessions(plain, "")
    loose.add(intake)
    return loose


def source_file(path: Path, name: str) -> SourceFile:
    try:
        return SourceFile(name, path, sha256_of(path))
    except FileNotFoundError:
        raise ReadError(f"{name} does not exist.") from None
    except OSError as error:
        raise ReadError(f"{name} cannot be opened: {error.strerror}.") from None


def is_passed_over(name: str) -> bool:
    """Say whether a file, by its path inside a folder or archive, is neither opened nor counted."""
    is_manifest = PurePosixPath(name).name == own_data.SESSION_MANIFEST
    return is_hidden(name) or (is_companion(name) and not is_manifest)


def wanted_files(offered: Sequence[Offered]) -> list[bool]:
    """Say of which files `take` needs more than the name."""
    refused = own_data.refused_folders(file.place for file in offered)
    return [
        not own_data.lies_in(file.place, refused)
        and (file.is_worth_a_look or not is_passed_over(file.inner))
        for file in offered
    ]


def wanted_members(names: Sequence[str]) -> list[bool]:
    """Say which of an archive's files are unpacked."""
    refused = own_data.refused_folders(names)
    return [not (is_passed_over(name) or own_data.lies_in(name, refused)) for name in names]


def _is_clutter(file: Offered) -> bool:
    if not is_passed_over(file.inner):
        return False
    if file.is_worth_a_look:
        from gaitdash import readers

        return isinstance(attempt(file.name, lambda: readers.read(file.path)), GaitdashError)
    return True


def _unpack(path: Path, name: str, scratch: Path) -> Intake:
    """Unpack an archive, or refuse all of it with a `ReadError`."""
    intake, unpacked = _unpack_one(path, name, scratch, [])
    # Only what gaitdash wrote is looked for in an archive within an archive, one level deep.
    for file in [file for file in intake.files if _is_own_archive(file)]:
        intake.files.remove(file)
        inner, unpacked = _unpack_one(file.path, f"{file.name} in {name}", scratch, unpacked)
        intake.add(inner)
    if not (intake.files or intake.sessions or intake.problems or intake.passed_over):
        raise ReadError(f"{name} holds no recordings.")
    return intake


def _unpack_one(
    path: Path, name: str, scratch: Path, before: list[zips.Member]
) -> tuple[Intake, list[zips.Member]]:
    """Return what the archive holds, and all that has been unpacked with `before`."""
    with zips.opened(path, name) as (archive, members):
        names = [inner for inner, _ in members]
        wanted = [m for m, keep in zip(members, wanted_members(names), strict=True) if keep]
        zips.check_limits(before + wanted, name)
        files = [zips.extract(archive, member, scratch) for member in wanted]
    intake = _with_sessions([(file.name, file) for file in files], name)
    refused = own_data.refused_folders(names)
    intake.problems = [_refusal(_within(folder, name), why) for folder, why in refused.items()]
    intake.passed_over = [
        inner
        for inner in names
        if is_passed_over(inner) and not is_hidden(inner) and not own_data.lies_in(inner, refused)
    ]
    return intake, before + wanted


def _is_own_archive(file: SourceFile) -> bool:
    if not zips.is_archive(file.path):
        return False
    try:
        with zips.opened(file.path, file.name) as (_, members):
            names = [inner for inner, _ in members]
    except ReadError:
        return False
    return bool(own_data.refused_folders(names) or own_data.session_folders(names))


def _with_sessions(files: list[tuple[str, SourceFile]], archive: str) -> Intake:
    """Tell the parts of session archives from other files. Each file comes with its place."""
    intake, parts = Intake(), set()
    for place, manifest in files:
        for folder in own_data.session_folders([place]):
            stored = [
                file
                for inner, file in files
                if own_data.is_stored_file(inner) and own_data.lies_in(inner, [folder])
            ]
            name = _within(folder, archive) or manifest.name
            intake.sessions.append(
                SessionArchive(name, manifest.path, {f.sha256: f.path for f in stored})
            )
            parts |= {manifest, *stored}
    intake.files = [file for _, file in files if file not in parts]
    return intake


def _within(folder: PurePosixPath, archive: str) -> str:
    return " in ".join(filter(None, (folder.name, archive)))


def _refusal(name: str, why: str) -> Problem:
    return Problem(name, f"{name} {why}")


def _walk(given: Path) -> Iterator[Offered]:
    if not given.is_dir():
        yield Offered(given.name, given, given.absolute().as_posix(), given.name, picked=True)
        return
    for path in sorted(given.rglob("*")):
        name = path.relative_to(given).as_posix()
        if path.is_file() and not is_hidden(name):
            yield Offered(name, path, path.absolute().as_posix(), name, picked=False)


def _with_distinct_names(files: list[SourceFile]) -> list[SourceFile]:
    """Put a second file of one name, from another folder or archive, in a numbered folder."""
    taken: set[str] = set()
    distinct = []
    for file in files:
        name, copy = file.name, 1
        while name in taken:
            copy += 1
            name = f"{copy}/{file.name}"
        taken.add(name)
        distinct.append(replace(file, name=name))
    return distinct
