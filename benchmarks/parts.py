"""The benchmark modules, in the order of the page."""

from importlib import import_module

from validation.markdown import table

PARTS = {
    "dashboard": "Dashboard",
    "visit": "A visit",
    "large_file": "A large file",
    "command_line": "Command line",
    "readers": "Reading files",
    "prepare": "Preparing a trial",
    "events": "Gait events",
    "gait_model": "Gait model",
    "synergies": "Muscle synergies",
    "stability": "Stability",
    "vgrf": "Force from an accelerometer",
    "maturity": "Maturity",
    "stride_map": "The stride map in a browser",
    "demo": "The demo",
    "server": "Server",
}
_VERDICTS = {True: "met", False: "**missed**", None: ""}


def section(name: str) -> str:
    rows = import_module(f"benchmarks.{name}").run()
    cells = [(row.work, row.ours, row.peer, row.target, _VERDICTS[row.met]) for row in rows]
    return f"## {PARTS[name]}\n\n{table(('Work', 'gaitdash', 'Peer', 'Target', 'Result'), cells)}"
