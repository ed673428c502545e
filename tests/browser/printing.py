"""Opens a report as a file, prints it, and checks the pages."""

import re
import shutil
import subprocess

import pytest

A4_PT = (595, 842)

_CLIPPED = """() => [...document.querySelectorAll(".chart")].flatMap((chart) => {
    const frame = chart.getBoundingClientRect();
    const sheet = document.querySelector("main").getBoundingClientRect();
    const outside = (box, limit) => box.width && (box.left < limit.left - 1
        || box.right > limit.right + 1 || box.top < limit.top - 1 || box.bottom > limit.bottom + 1);
    const faults = [...chart.querySelectorAll("svg text, .bglayer, .legend")]
        .filter((part) => outside(part.getBoundingClientRect(), frame))
        .map((part) => part.textContent);
    if (outside(frame, sheet)) faults.push("off the sheet");
    if (!chart.querySelector(".trace, .hm")) faults.push("not drawn");
    if (chart.querySelector("canvas")) faults.push("not SVG");
    if (chart.querySelector(".scrollbar[height]:not([height='0'])")) faults.push("legend scrolls");
    return faults.map((fault) => `${chart.ariaLabel}: ${fault}`);
})"""
_TOO_WIDE = "(main) => main.scrollWidth > main.clientWidth"
_HEADINGS = """() => [...document.querySelectorAll("h2, h3, h4")].map((own) => own.textContent)"""
_FOOTER_FROM_PT, _LEAST_FILLED_PT = 797, 0.62 * A4_PT[1]
_FIGURES = """() => [...document.querySelectorAll("figure")].map((figure) =>
    [figure.firstChild.textContent, figure.querySelector(".g-xtitle")?.textContent ?? ""])"""


def printed_pages(context, report):
    """Return each A4 page's text, after checking that nothing is fetched, clipped or empty."""
    page, problems = context.new_page(), []
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("request", lambda r: r.url == report.as_uri() or problems.append(r.url))
    page.goto(report.as_uri())
    page.wait_for_selector("body[data-drawn], body:not(:has(.chart))")
    page.emulate_media(media="print")
    assert not page.locator(".modebar-btn").count()
    clipped = page.evaluate(_CLIPPED)
    assert not clipped, clipped
    assert not page.locator("main").evaluate(_TOO_WIDE)
    figures, headings = page.evaluate(_FIGURES), page.evaluate(_HEADINGS)
    pdf = page.pdf(path=report.with_suffix(".pdf"), prefer_css_page_size=True)
    page.close()
    assert not problems
    for size in re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf):
        assert tuple(map(float, size)) == pytest.approx(A4_PT, abs=1.5)

    if not shutil.which("pdftotext"):
        pytest.skip("reading the printed pages needs pdftotext, of Poppler")
    pages = [" ".join(page.split()) for page in _text(report, "-raw").split("\f")[:-1]]
    for number, page_text in enumerate(pages, start=1):
        assert f"Page {number} of {len(pages)}" in page_text
        assert len(page_text) > 300, f"page {number} is as good as empty"
    for title, axis in figures:
        assert any(title in text and axis in text for text in pages), f"{title} is cut in two"
    _check_page_ends(report, {" ".join(heading.split()) for heading in headings})
    return pages


def without_grids(pages):
    """Return the pages but those that a grid of the gait model has to itself."""
    return [page for page in pages if not re.search("Gait model: (angles|kinetics)", page)]


def _text(report, how):
    command = ["pdftotext", how, "-enc", "UTF-8", report.with_suffix(".pdf"), "-"]
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout


def _check_page_ends(report, headings):
    """No page ends on a heading, and only the summary and the last page may end early."""
    for number, page in enumerate(_text(report, "-bbox").split("<page ")[1:-1], start=1):
        words = [(float(y), word) for y, word in re.findall(r'yMax="([\d.]+)">([^<]*)<', page)]
        lowest = max(y for y, _ in words if y < _FOOTER_FROM_PT)
        last_line = " ".join(word for y, word in words if abs(y - lowest) < 3)
        assert last_line not in headings, f"page {number} ends on the heading {last_line}"
        assert number == 1 or lowest > _LEAST_FILLED_PT, f"page {number} is half empty"
