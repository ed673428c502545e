"""The validation modules, in the order of the page."""

from importlib import import_module

PARTS = (
    *("claims", "readers", "prepare", "people", "events", "checks", "conditions", "gait_model"),
    *("stiffness", "statistics", "synergies", "coordination", "stability", "energetics", "vgrf"),
    *("maturity", "adult_range", "frozen_study", "growth"),
)


def section(name: str) -> str:
    return str(import_module(f"validation.{name}").section())
