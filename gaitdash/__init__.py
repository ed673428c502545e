"""Gait analysis from C3D and text files.

The names in `__all__` are the public API; the submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gaitdash.errors import GaitdashError

if TYPE_CHECKING:
    from gaitdash.analyses.stiffness.field import field_calculator
    from gaitdash.api.analysis import analyze
    from gaitdash.api.comparison import ComparisonResults, compare
    from gaitdash.api.inspection import inspect
    from gaitdash.api.results import Results
    from gaitdash.api.series import mean_interval

__version__ = "1.1.0"
__all__ = [
    "ComparisonResults",
    "GaitdashError",
    "Results",
    "__version__",
    "analyze",
    "compare",
    "field_calculator",
    "inspect",
    "mean_interval",
]

# Loaded on first use, so that the command line starts without NumPy.
_HOMES = {
    "ComparisonResults": "api.comparison",
    "Results": "api.results",
    "analyze": "api.analysis",
    "compare": "api.comparison",
    "field_calculator": "analyses.stiffness.field",
    "inspect": "api.inspection",
    "mean_interval": "api.series",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gaitdash' has no attribute {name!r}")
    return getattr(import_module(f"gaitdash.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
