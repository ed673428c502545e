"""Bytes to text, and a name for files that are something else."""

import codecs
import re

from gaitdash.readers.source import HEAD_BYTES, Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EXPORT = "Export the recording as C3D, CSV or XLSX."
_OTHER_FILES = {
    rb"%PDF": f"a PDF document. {_EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*": f"an image. {_EXPORT}",
    rb"(?s:....)ftyp|RIFF": f"a video or sound file. {_EXPORT}",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as XLSX or CSV.",
    rb"MATLAB \d": f"a MATLAB file. {_EXPORT}",
    rb"\x89HDF": f"an HDF5 file. {_EXPORT}",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d|\xfd7zXZ": "a compressed archive. Unpack it first.",
    rb"\0\x05\x16\x07": "a macOS companion file, with no data. Use the file without the leading ._",
    rb"version https://git-lfs|(\.\./)*\.git/annex|/annex/objects": (
        "a Git pointer to the real file, which was not downloaded. Fetch that file."
    ),
    rb"(?i)\s*<(!doctype html|html)": "a web page, perhaps a failed download. Download it again.",
    rb"\s*<\?xml": f"an XML document. {_EXPORT}",
    rb'\s*(\[\s*)?\{\s*"': f"a JSON document. {_EXPORT}",
}
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN_LETTER = re.compile(
    r"(?<=[A-Za-zöü])[äöüßéèêëàâçñáíóúïô](?!\d)|[ÄÖÜÉÂ](?=[a-z])"
    r"|(?<![A-Za-z])[“„‘]|[”’](?![a-z]{2})|[°µ²€…]"
)
"""Accented letters and signs in the places where Western text has them."""
EAST_ASIAN = ("cp932", "gb18030", "cp949", "cp950")
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", *EAST_ASIAN]


def decode(source: Source) -> str:
    """Return the file's text, with every line ending as a line feed."""
    for signature, kind in _OTHER_FILES.items():
        if re.match(signature, source.head):
            raise source.error(f"is {kind}")
    encoding = _marked(source.head) or source.options.encoding
    if not encoding and re.search(
        rb"[\0-\x08\x0e-\x19]", source.head[:4096].rstrip(b"\0") or b"\0"
    ):
        raise source.error(f"is binary data of an unknown kind, or is damaged. {_EXPORT}")
    data = source.path.read_bytes()
    try:
        text = _decoded(data, encoding or "utf-8")
    except LookupError as error:
        raise source.error(
            f'cannot be read as "{encoding}", which is no known encoding. Try cp1252 or utf-8.',
            "encoding",
        ) from error
    except ValueError as error:
        if encoding not in (None, "utf-8-sig"):
            raise source.error(
                f"is not valid {encoding} text. Choose its encoding, or save it as UTF-8.",
                "encoding",
            ) from error
        text = _legacy(source, data, marked=bool(encoding))
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text:
        raise source.error("is damaged: binary data interrupts its text. Export or copy it again.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _legacy(source: Source, data: bytes, *, marked: bool) -> str:
    """Decode a code page, or UTF-8 into which a few Windows letters have strayed."""
    text = data.decode("utf-8-sig", "surrogateescape")
    strays = len(_STRAY.findall(text, 0, HEAD_BYTES))
    if marked or len(re.findall(r"[^\0-\x7f]", text[:HEAD_BYTES])) >= 4 * strays > 0:
        return _STRAY.sub(lambda c: bytes([ord(c[0]) & 0xFF]).decode("cp1252", "replace"), text)
    encoding = code_page(data)
    source.note(
        f"is not UTF-8 and was read in the code page {encoding}. If its labels look wrong, "
        "choose its encoding."
    )
    return data.decode(encoding, "replace")


def _decoded(data: bytes, encoding: str) -> str:
    """A last character that was cut in half is dropped."""
    b"a".decode(encoding, "ignore")  # Refuses codecs that are not for text, such as zlib.
    return str(codecs.getincrementaldecoder(encoding)().decode(data, final=False))


def _marked(head: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or the NULs of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:2000:2], head[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def code_page(data: bytes) -> str:
    """Lone accented letters are taken as Western: a detector needs whole words to do better."""
    lines = re.findall(rb"(?m)^.*[\x80-\xff]{3}.*$", data[:65536]) if b"\n" in data[:65536] else []
    if not lines:
        return _western(data[:65536])
    from charset_normalizer import from_bytes

    best = from_bytes(b"\n".join(lines), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _western(data: bytes) -> str:
    """Spreadsheets also save CSV for MS-DOS, and for the Macintosh with its own line ending."""

    def letters(encoding: str) -> int:
        return len(_WESTERN_LETTER.findall(data.decode(encoding, "replace")))

    other = "mac_roman" if b"\r" in data and b"\n" not in data else "cp850"
    return other if letters(other) > letters("cp1252") else "cp1252"
