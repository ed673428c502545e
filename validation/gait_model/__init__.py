"""The gait model against Plug-in Gait, and its norms against healthy people."""

from importlib import import_module

MODULES = ("angles", "kinetics", "norms", "lab_norms")


def section() -> str:
    return "\n\n".join(import_module(f"{__name__}.{name}").section().strip() for name in MODULES)
