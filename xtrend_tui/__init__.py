"""Statistics of climate extremes: occurrence rates, decomposition of monthly series, and the outlier test."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xtrend_tui.core.decomposition.station import decompose
    from xtrend_tui.core.errors import Cancelled, InputError
    from xtrend_tui.core.occurrence.median_cv import median_cv
    from xtrend_tui.core.occurrence.rate import occurrence_rate
    from xtrend_tui.core.outliers.network import outlier_test

__version__ = "1.0.0"
__all__ = ["Cancelled", "InputError", "decompose", "median_cv", "occurrence_rate", "outlier_test"]

_HOMES = {
    "Cancelled": "errors",
    "InputError": "errors",
    "decompose": "decomposition.station",
    "median_cv": "occurrence.median_cv",
    "occurrence_rate": "occurrence.rate",
    "outlier_test": "outliers.network",
}


def __getattr__(name: str) -> Any:
    # On first use, so that the app's first screen does not wait for NumPy and SciPy.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.core.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
