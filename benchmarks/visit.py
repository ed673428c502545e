"""A clinical visit of twelve passes and a static trial, from the drop to its pooled Overview."""

import statistics
import time

from benchmarks.browser import blank_tab
from benchmarks.timing import DATA, Row

_REPEATS = 5

# It resolves to the milliseconds from an event until the page's text passes each test in turn, at
# the frame after the one that showed it. Looking at every frame would take time from the analysis.
_WATCH = """([event, tests]) => {
    window.shown = new Promise((resolve) => addEventListener(event, () => {
        const [start, times] = [performance.now(), []];
        const main = document.getElementById("shell-main");
        const painted = (done) => requestAnimationFrame(() => setTimeout(done));
        const observer = new MutationObserver(() => {
            const [present, absent] = tests[times.length];
            if (!main.textContent.includes(present) || main.textContent.includes(absent)) return;
            times.push(new Promise(painted).then(() => performance.now() - start));
            if (times.length < tests.length) return;
            observer.disconnect();
            resolve(Promise.all(times));
        });
        observer.observe(main, { childList: true, characterData: true, subtree: true });
    }, { once: true, capture: true }));
}"""
_NEVER = "\0"


def run() -> list[Row]:
    seconds = zip(*(_visit() for _ in range(_REPEATS)), strict=True)
    works = {
        "Drop the 13 files to the pooled Overview": 3,
        "The same, to the last analysis's card": None,
        "Untick a pass, to the new means": None,
    }
    rows = []
    for (work, target_s), own in zip(works.items(), seconds, strict=True):
        median = statistics.median(own)
        ours = f"{median:.2f} s (median of {len(own)}; longest {max(own):.2f} s)"
        met = median <= target_s if target_s else None
        rows.append(Row(work, ours, target=f"{target_s} s" if target_s else "", met=met))
    return rows


def _visit() -> list[float]:
    """Each repeat has a new server and workspace, so that nothing is cached."""
    with blank_tab() as dashboard, dashboard.server:
        page = dashboard.page
        dashboard.load()
        time.sleep(4)  # A user takes at least this long to find their files.
        pooled = "5 trials, 10 strides"
        page.evaluate(_WATCH, ["drop", [[pooled, _NEVER], [pooled, "still being analysed"]]])
        dashboard.drop(sorted((DATA / "walking-adults").glob("2014001_*")), wait=False)
        milliseconds = page.evaluate("window.shown")
        page.wait_for_function("!gaitdash.channels.ahead.current")
        page.evaluate(_WATCH, ["click", [["4 trials, 8 strides", _NEVER]]])
        page.get_by_role("checkbox", name="Use 2014001_C3_05").click()
        milliseconds += page.evaluate("window.shown")
    return [each / 1000 for each in milliseconds]
