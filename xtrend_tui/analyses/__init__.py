"""The list of analyses. Each is a folder of settings, steps and pages, imported when it is first used."""

from importlib import import_module
from typing import TYPE_CHECKING

from xtrend_tui.core.errors import InputError

if TYPE_CHECKING:
    from xtrend_tui.runs.analysis import Analysis

PACKAGES = {"rate": "rate", "levels": "levels", "decompose": "decomposition", "outliers": "outliers"}
"""Each analysis's name as a command, and that of its folder here and of its walk in the app."""

QUESTIONS = {
    "rate": "Rate · are extreme events getting more frequent?",
    "levels": "Return levels · how large is the 100-year event, and has it changed?",
    "decompose": "Decomposition · how has the chance of an extreme month changed?",
    "outliers": "Outlier test · can a fit be trusted far beyond the record?",
}


def analysis_named(name: str) -> "Analysis":
    if name not in PACKAGES:
        raise InputError(f"There is no analysis '{name}'. Choose from {', '.join(PACKAGES)}.")
    analysis: Analysis = import_module(f"{__name__}.{PACKAGES[name]}.results").ANALYSIS
    return analysis
