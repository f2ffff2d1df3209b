"""Statistics of climate extremes: occurrence rates, return levels, the monthly decomposition, and the outlier test."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xtrend_tui.api.analysing import analyse
    from xtrend_tui.api.functions.decomposition import decompose
    from xtrend_tui.api.functions.median import median_cv
    from xtrend_tui.api.functions.outliers import outlier_test
    from xtrend_tui.api.functions.rate import occurrence_rate
    from xtrend_tui.api.reading import read
    from xtrend_tui.api.result import Result
    from xtrend_tui.core.errors import Cancelled, InputError

__version__ = "1.1.0"
__all__ = [
    "Cancelled",
    "InputError",
    "Result",
    "analyse",
    "decompose",
    "median_cv",
    "occurrence_rate",
    "outlier_test",
    "read",
]

_HOMES = {
    "Cancelled": "core.errors",
    "InputError": "core.errors",
    "Result": "api.result",
    "analyse": "api.analysing",
    "decompose": "api.functions.decomposition",
    "median_cv": "api.functions.median",
    "occurrence_rate": "api.functions.rate",
    "outlier_test": "api.functions.outliers",
    "read": "api.reading",
}


def __getattr__(name: str) -> Any:
    # On first use, so that the app's first screen does not wait for NumPy and SciPy.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
