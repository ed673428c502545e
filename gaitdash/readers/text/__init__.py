"""What every text and workbook format is read with: decoding, cells, numbers and clocks."""

from gaitdash.readers.source import Source
from gaitdash.readers.text.decoding import decode
from gaitdash.readers.text.sheet import Sheet
from gaitdash.readers.text.workbook import is_zip, workbook_pages


def open_sheets(source: Source) -> list[Sheet]:
    """Return the one sheet of a text file, or those of a workbook that hold anything.

    Hidden sheets come last.
    """
    if is_zip(source.head):
        sheets = [Sheet(source, page.text, page) for page in workbook_pages(source)]
    else:
        sheets = [Sheet(source, decode(source))]
    if not any(map(len, sheets)):
        raise source.error("is empty: it holds only blank rows. Export it again.")
    return sorted(filter(len, sheets), key=lambda sheet: sheet.hidden)
