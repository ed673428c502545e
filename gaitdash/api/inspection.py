"""`gaitdash.inspect`."""

import os
from pathlib import Path
from typing import Any

from gaitdash import prepare, readers
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.outcome import attempt
from gaitdash.pipeline.surveys import STATIC
from gaitdash.prepare.profile import load_profile
from gaitdash.prepare.role_notes import label_notes
from gaitdash.readers.summary import summarise
from gaitdash.recording.corrections import Corrections, Profile


def inspect(
    file: str | os.PathLike[str], *, profile: str | os.PathLike[str] | None = None
) -> dict[str, Any]:
    """Describe one file as `gaitdash inspect --json` does. Raises `GaitdashError` if unreadable."""
    path = Path(file)
    lab = Profile() if profile is None else load_profile(Path(profile))
    recording = attempt(f"Reading {path.name}", lambda: readers.read(path, options=lab.read))
    if isinstance(recording, GaitdashError):
        raise recording
    description: dict[str, Any] = summarise(recording) | {"roles": {}, "content": None}

    def add_roles() -> None:
        assigned = prepare.assign_roles([recording], lab)
        description["roles"] = {each.label: each.role for each in assigned if each.role}
        description["notes"] += dict.fromkeys(each.doubt for each in assigned if each.doubt)
        description["notes"] += [note.text for note in label_notes([recording], lab)]
        content = prepare.describe_content([recording], Corrections(profile=lab))
        description["content"] = content.kind
        if content.kind != "moving":
            description["notes"].append(STATIC if content.kind == "static" else content.reason)

    if error := attempt(f"Finding the roles in {path.name}", add_roles):
        description["notes"].append(str(error))
    return description
