"""The dashboard as a user meets it: a real server and Chromium, timed by the page's own clock."""

import statistics
import time

from benchmarks.browser import blank_tab, highlight_s
from benchmarks.timing import DATA, Row
from tests.browser.driver import Dashboard

RUNNERS = ("RBDS018", "RBDS022", "RBDS026")
PAGES = ("Overview", "Events", "Joints", "Coordination", "Stability", "Maturity", "Stiffness")

# It resolves to milliseconds, at the frame after the one that showed the result.
_WATCH_FOR_CHART = """([event, all]) => {
    window.chartShown = new Promise((resolve) => addEventListener(event, () => {
        const start = performance.now();
        const old = document.querySelector(".main .trace");
        const look = () => {
            const trace = document.querySelector(".main .trace");
            const rest = all && document.querySelector(".main .graph:not(:has(.main-svg))");
            const shown = trace && trace !== old && !rest;
            if (shown) setTimeout(() => resolve(performance.now() - start));
            else requestAnimationFrame(look);
        };
        look();
    }, { once: true, capture: true }));
}"""

# It resolves to the time of day, at the frame after the one that showed the page.
_WATCH_FOR_PAGE = """window.pageShown = new Promise((resolve) => {
    const look = () => {
        const buttons = [...document.querySelectorAll(".main button")];
        const shown = buttons.some((button) => button.innerText.includes("Load demo"));
        if (shown) setTimeout(() => resolve(Date.now()));
        else requestAnimationFrame(look);
    };
    look();
})"""


def run() -> list[Row]:
    starts = [_start() for _ in range(5)]
    with blank_tab() as dashboard, dashboard.server:
        dashboard.load()
        time.sleep(4)  # A user takes at least this long to find their files.
        drops = [_drop(dashboard, runner) for runner in RUNNERS]
        openings = {page: [_open(dashboard, page) for _ in range(5)] for page in PAGES}
        joints = [_open(dashboard, "Joints", all_charts=True) for _ in range(5)]
        whole = [_open(dashboard, "Stiffness", all_charts=True) for _ in range(5)]
        highlights = [highlight_s(dashboard, first, 20) for first in range(0, 50, 10)]
    return [
        _row("First page after the command starts", starts, 3),
        _row("Drop a 30 s trial to the first chart", drops, 2),
        *(
            _row(
                f"Open the computed {page} page, to its first chart",
                seconds,
                0.5 if page == "Joints" else 0.3,
            )
            for page, seconds in openings.items()
        ),
        _row("The same, to the last of its charts", whole, None),
        _row("The Joints page, to the last of its charts", joints, None),
        _row("Highlight 20 steps in every chart", highlights, 0.1),
    ]


def _start() -> float:
    """Time a new workspace, in a new browser that has nothing cached."""
    with blank_tab() as dashboard:
        dashboard.page.add_init_script(_WATCH_FOR_PAGE)
        start_s = time.time()
        with dashboard.server as server:
            dashboard.page.goto(server.url, wait_until="commit")
            shown_ms: float = dashboard.page.evaluate("window.pageShown")
    return shown_ms / 1000 - start_s


def _drop(dashboard: Dashboard, runner: str) -> float:
    dashboard.go("Stiffness")
    dashboard.page.evaluate(_WATCH_FOR_CHART, ["drop", False])
    files = [DATA / "running" / f"{runner}{trial}.c3d" for trial in ("runT35", "static")]
    dashboard.drop(files, wait=False)
    seconds = _chart_shown_s(dashboard)
    dashboard.page.wait_for_function("gaitdash.channels.ahead.current")
    dashboard.page.wait_for_function("!gaitdash.channels.ahead.current")
    return seconds


def _open(dashboard: Dashboard, page: str, *, all_charts: bool = False) -> float:
    dashboard.go("Files")
    dashboard.page.evaluate(_WATCH_FOR_CHART, ["click", all_charts])
    dashboard.page.get_by_role("navigation").get_by_role("link", name=page).click()
    seconds = _chart_shown_s(dashboard)
    dashboard.wait()
    return seconds


def _chart_shown_s(dashboard: Dashboard) -> float:
    milliseconds: float = dashboard.page.evaluate("window.chartShown")
    return milliseconds / 1000


def _row(work: str, seconds: list[float], target_s: float | None) -> Row:
    median = statistics.median(seconds)
    spread = f" (median of {len(seconds)}; longest {max(seconds):.2f} s)"
    if target_s is None:
        return Row(work, f"{median:.2f} s{spread}")
    return Row(work, f"{median:.2f} s{spread}", target=f"{target_s:g} s", met=median <= target_s)
