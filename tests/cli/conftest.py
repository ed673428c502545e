import sys

import pytest

from gaitdash.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Run the command in this process, and return its status, output and errors."""
    monkeypatch.setenv("GAITDASH_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gaitdash", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, *capsys.readouterr()

    return run
