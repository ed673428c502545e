"""Writes a run's files, whole or not at all, and never over one of its inputs."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from gaitdash.errors import GaitdashError

PathLike = str | os.PathLike[str]


class Writer:
    def __init__(self, inputs: Iterable[Path]) -> None:
        self._inputs = {path.resolve() for path in inputs}

    def is_input(self, path: Path) -> bool:
        return path.resolve() in self._inputs

    def refuse_input(self, path: Path) -> None:
        if self.is_input(path):
            raise GaitdashError(f"{path} is one of the inputs. Choose another place for results.")

    def write(self, path: Path, content: bytes | str) -> None:
        with self.writing(path) as stream:
            stream.write(content.encode(errors="replace") if isinstance(content, str) else content)

    @contextmanager
    def writing(self, path: Path) -> Iterator[IO[bytes]]:
        """Replace the file only once all of it is written."""
        self.refuse_input(path)
        unfinished = path.with_name(f".{path.name}.{os.getpid()}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with unfinished.open("wb") as stream:
                yield stream
            unfinished.replace(path)
        except OSError as error:
            raise GaitdashError(f"{path} cannot be written: {error.strerror}.") from error
        finally:
            with suppress(OSError):
                unfinished.unlink()
