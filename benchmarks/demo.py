"""The demo from nothing to every result: writing its files, then the command on them."""

import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import blank_tab
from benchmarks.timing import Row, best_seconds, peak_megabytes
from gaitdash.simulate.demo import SETTINGS, VISITS, write_demo


def run() -> list[Row]:
    with TemporaryDirectory() as name:
        folder = Path(name)

        def command(*arguments: str) -> None:
            subprocess.run(
                [sys.executable, "-m", "gaitdash", *arguments],
                check=True,
                cwd=Path(__file__).parents[1],
                stdout=subprocess.DEVNULL,
                env={**os.environ, "GAITDASH_CACHE": str(folder / "cache")},
            )

        def from_nothing() -> None:
            command("demo", str(folder / "demo"))
            options = [f"--set={key}={value}" for key, value in SETTINGS.items()]
            command("analyze", f"--table={folder / 'demo' / 'trials.csv'}", "--out", name, *options)

        write_s = best_seconds(lambda: write_demo(folder / "once"), 2)
        write_mb = peak_megabytes(lambda: write_demo(folder / "once", VISITS[:1]))
        ready_s = best_seconds(from_nothing, 1)
        many = [replace(v, session=f"{v.session}.{copy}") for copy in range(10) for v in VISITS]
        tenfold_s = best_seconds(lambda: write_demo(folder / "tenfold", many), 1)
    first_s, map_s = _on_the_page()
    return [
        Row("“Load demo” to its first page", f"{first_s:.1f} s", "", "20 s", first_s <= 20),
        Row("The same, on to the whole study's maturity map", f"{map_s:.1f} s"),
        Row(f"Writing its {len(VISITS)} sessions", f"{write_s:.1f} s", "", "3 s", write_s <= 3),
        Row("Memory for the longest session", f"{write_mb:.0f} MB"),
        Row(f"Writing {len(many)}", f"{tenfold_s:.0f} s, {tenfold_s / write_s:.1f} times as long"),
        Row(
            "`gaitdash demo`, then `gaitdash analyze` with all analyses and no cache",
            f"{ready_s:.1f} s",
            target="20 s",
            met=ready_s <= 20,
        ),
    ]


def _on_the_page() -> tuple[float, float]:
    with blank_tab() as dashboard, dashboard.server:
        dashboard.open()
        time.sleep(5)  # A user reads the empty page first.
        start = time.perf_counter()
        dashboard.click("Load demo")
        dashboard.finding()
        first_s = time.perf_counter() - start
        dashboard.go("Maturity")
        dashboard.page.get_by_role("figure", name="Stride map").wait_for()
        return first_s, time.perf_counter() - start
