"""The files that lie beside recordings and are passed over, known by their names."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

from gaitdash.recording.notes import Note
from gaitdash.wording import listed

_SYSTEM_NAMES = {"__macosx", "thumbs.db", "desktop.ini"}
_CAPTURES = {"x2d", "qtm", "cap", "trb", "tak", "tdf", "mvn", "mat"}
"""A recording in its system's own format. Only what was exported from it can be read."""
_SUFFIXES = {
    *_CAPTURES,
    # Vicon Nexus, Workstation and Polygon
    *("enf", "eni", "x1d", "xcp", "vsk", "vst", "vss", "mp", "mkr", "system", "history", "gcd"),
    *("vvid", "ltc", "pipeline", "monitors", "viewtype", "model", "pycgm2", "mod", "tvd", "vad"),
    *("cp", "car", "cro", "sp", "vtt", "tpr", "pxd"),
    # Qualisys Track Manager
    *("qca", "qam", "qpr", "qtmproj", "qtmproject", "paf"),
    # Cortex; the files of single cameras are numbered
    *("anb", "cal", "mars", "prj", "sky", "htr", "htr2"),
    # Visual3D and OpenSim
    *("cmo", "cmz", "cmx", "mdh", "v3s", "rgt", "osim", "vtp"),
    # Videos, sound and pictures
    *("avi", "mp4", "m4v", "mov", "mkv", "wmv", "mpg", "mpeg", "mts", "m2ts", "webm", "mxf"),
    *("mjpg", "mjpeg", "h264", "3gp", "flv", "mp3", "m4a"),
    *("png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "heic", "svg"),
    # Documents and settings
    *("md", "pdf", "doc", "docx", "odt", "rtf", "ppt", "pptx", "htm", "html", "json", "xml"),
    *("yaml", "yml", "ini", "cfg", "log", "lnk", "bak", "tmp"),
}
_NAMED_IN_FULL = 3


def is_hidden(name: str) -> bool:
    """Say whether a relative path is one that an operating system or editor leaves behind."""
    parts = PurePosixPath(name).parts
    return any(part.startswith((".", "~$")) or part.lower() in _SYSTEM_NAMES for part in parts)


def is_companion(name: str) -> bool:
    """Say whether a file is of a kind that holds no recording that can be read."""
    suffix = _suffix(name)
    return (
        suffix in _SUFFIXES
        or (suffix.startswith("vc") and suffix[2:].isdecimal())
        or PurePosixPath(name).stem.lower() in ("readme", "license", "licence")
    )


def may_hold_table(name: str) -> bool:
    """Say whether a companion is worth a look when it was chosen by itself, as a logger's file."""
    return _suffix(name) in ("log", "bak", "tmp", "cal")


def passed_over_notes(passed_over: Sequence[str], taken: Iterable[str]) -> list[Note]:
    """Say briefly what was passed over, and which captures came without an export."""
    if not passed_over:
        return []
    if len(passed_over) <= _NAMED_IN_FULL:
        what = listed(passed_over)
    else:
        kinds = Counter(PurePosixPath(name.lower()).suffix or name for name in passed_over)
        counts = listed((f"{count:,} {kind}" for kind, count in kinds.most_common()), 10)
        what = f"{len(passed_over):,} files ({counts})"
    text = f"Passed over, as they are not recordings: {what}."
    stems = [_stem(name) for name in taken]
    alone = [
        PurePosixPath(name).name
        for name in passed_over
        if _suffix(name) in _CAPTURES and not any(_is_export(stem, _stem(name)) for stem in stems)
    ]
    if alone:
        text += f" No export came with {listed(alone, 5)}. To analyse a capture, export it as C3D."
    return [Note(text)]


def _is_export(stem: str, capture: str) -> bool:
    """walk1_filtered comes from walk1, and walk10 does not."""
    return stem.startswith(capture) and not stem.removeprefix(capture)[:1].isdecimal()


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix[1:].lower()


def _stem(name: str) -> str:
    return PurePosixPath(name).stem.casefold()
