"""Uploads, streamed to disk in pieces. assets/upload-client.js is the other side.

    POST   /upload/members                   ask which of a ZIP archive's files are wanted
    POST   /upload                           announce names and sizes; limits are checked here
    PUT    /upload/<token>/<index>?offset=N  one piece of one file
    POST   /upload/<token>                   store it all; only this answer means "saved"
    DELETE /upload/<token>                   give up

Small pieces bound the server's memory, and pass any reverse proxy's limit on a request.
"""

import re
import secrets
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, TypeVar

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue
from pydantic import Field, ValidationError

from gaitdash.errors import GaitdashError
from gaitdash.limits import limits
from gaitdash.pipeline.intake import wanted_members
from gaitdash.recording.frozen import Frozen, explain
from gaitdash.workspace.errors import Missing, disk_errors
from gaitdash.workspace.files import check_size
from gaitdash.workspace.uploads import wanted
from serving.context import workspace

PIECE_BYTES = 1_000_000

F = TypeVar("F", bound=Frozen)

routes = Blueprint("uploads", __name__)


class _File(Frozen):
    name: Annotated[str, Field(min_length=1, max_length=1000)]
    size: Annotated[int, Field(ge=0)]


class _Plan(Frozen):
    files: Annotated[tuple[_File, ...], Field(min_length=1, max_length=50_000)]
    session: int | None = None
    participant: str | None = None
    study: str | None = None

    def wanted(self) -> list[bool]:
        return wanted([file.name for file in self.files])

    def sizes(self) -> list[int]:
        """Return how much to send of each file: nothing of a video, say, or of a backup."""
        return [file.size * sent for file, sent in zip(self.files, self.wanted(), strict=True)]


class _Members(Frozen):
    names: tuple[str, ...]


@routes.post("/upload/members")
def sift() -> ResponseReturnValue:
    names = _announced(_Members).names
    return {"wanted": wanted_members([name.replace("\\", "/") for name in names])}


@routes.post("/upload")
def begin() -> ResponseReturnValue:
    plan = _announced(_Plan)
    count, most, sizes = sum(plan.wanted()), limits().archive_files, plan.sizes()
    if count > most:
        abort(413, f"That is {count:,} files; the limit is {most:,.0f} at a time.")
    for file, size in zip(plan.files, sizes, strict=True):
        try:
            # What an archive holds is checked when it is unpacked.
            if not (file.name.lower().endswith(".zip") and size <= limits().archive_mb * 1e6):
                check_size(file.name, size)
        except GaitdashError as error:
            abort(413, str(error))
    opened = workspace()
    if plan.session is not None:
        opened.sessions.get(plan.session)
    token = secrets.token_hex(16)
    with disk_errors():
        opened.store.clear_incoming()
        # Everything lies on the disk twice for a moment: as received, and as stored.
        opened.store.check_space(2 * sum(sizes))
        folder = opened.store.incoming / token
        folder.mkdir()
        (folder / "plan.json").write_text(plan.model_dump_json(), encoding="utf-8")
        for index, size in enumerate(sizes):
            (folder / f"{index}.size").write_text(str(size), encoding="ascii")
            (folder / str(index)).touch()
    return {"token": token, "piece_bytes": PIECE_BYTES, "sizes": sizes}


@routes.put("/upload/<token>/<int:index>")
def receive(token: str, index: int) -> ResponseReturnValue:
    path, offset = _folder(token) / str(index), request.args.get("offset", 0, type=int)
    piece = request.get_data()
    with disk_errors():
        if not path.is_file():
            raise Missing("That file was not announced.")
        if not 0 <= offset <= path.stat().st_size:
            raise GaitdashError("A piece of a file went missing on the way. Drop the files again.")
        if offset + len(piece) > int(path.with_suffix(".size").read_text(encoding="ascii")):
            abort(413, "A file is larger than announced. Drop the files again.")
        with path.open("r+b") as out:
            out.seek(offset)
            out.write(piece)
    return "", 204


@routes.post("/upload/<token>")
def finish(token: str) -> ResponseReturnValue:
    folder = _folder(token)
    try:
        with disk_errors():
            plan = _Plan.model_validate_json((folder / "plan.json").read_bytes())
            files = [(file.name, folder / str(index)) for index, file in enumerate(plan.files)]
            for (name, path), size in zip(files, plan.sizes(), strict=True):
                if path.stat().st_size != size:
                    raise GaitdashError(f"{name} did not arrive whole. Drop the files again.")
        receipt = workspace().uploads.add(
            files,
            session_id=plan.session,
            participant=plan.participant or "",
            study=plan.study or "",
        )
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    return asdict(receipt)


@routes.delete("/upload/<token>")
def abandon(token: str) -> ResponseReturnValue:
    shutil.rmtree(_folder(token), ignore_errors=True)
    return "", 204


def _announced(model: type[F]) -> F:
    try:
        return model.model_validate_json(request.get_data())
    except ValidationError as error:
        raise GaitdashError(f"That is not a list of files. {explain(error)[:300]}") from error


def _folder(token: str) -> Path:
    folder = workspace().store.incoming / token
    if not (re.fullmatch("[0-9a-f]{32}", token) and (folder / "plan.json").is_file()):
        raise Missing("This upload has expired. Drop the files again.")
    return folder
