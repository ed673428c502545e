"""Where `vgrf train`, `reference` and `norms` put what they make: a file, a workspace, or both."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from gaitdash.cli.workspace import open_workspace
from gaitdash.errors import UsageError

NameOption = Annotated[str | None, typer.Option(help="Default: the file's or table's name.")]
StoreOption = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", file_okay=False, help="Store it here. Without --out, the default workspace."
    ),
]

_SUFFIX = {"model": ".npz", "reference": ".json", "norms": ".json"}
_SETTING = {"model": "vgrf.model", "reference": "maturity.reference", "norms": "gait_model.norms"}
_PAGE = {"model": "Force", "reference": "Maturity", "norms": "Joints"}


@dataclass(frozen=True)
class Destination:
    """Make it before the work begins, so that a wrong `out` is refused at once."""

    kind: Literal["model", "reference", "norms"]
    name: str
    out: Path | None
    workspace: Path | None

    def __post_init__(self) -> None:
        suffix = _SUFFIX[self.kind]
        if self.out and self.out.is_file() and self.out.suffix.lower() != suffix:
            raise UsageError(f"{self.out} exists and is no {suffix} file. Choose another place.")

    def save(self, content: bytes) -> None:
        if self.out:
            path = self.out / (self.kind + _SUFFIX[self.kind]) if self.out.is_dir() else self.out
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            usage = f"gaitdash analyze --set {_SETTING[self.kind]}={path} ..."
            typer.echo(f"Wrote {path}. Use it with: {usage}")
        if self.workspace or not self.out:
            with open_workspace(self.workspace, create=True) as opened:
                opened.resources.add(self.kind, self.name, content)
            page = _PAGE[self.kind]
            typer.echo(f"Stored {self.name} in {opened.folder}. Choose it on the {page} page.")
