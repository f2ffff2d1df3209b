"""Sizes past which we refuse at once. All lie far above real use; docs/performance.md lists them."""

from collections.abc import Collection
from numbers import Integral

from xtrend_tui.core.errors import InputError

FILE_BYTES = 1024**3
UNPACKED_BYTES = 1024**3
CONFIG_BYTES = 1024**2
ROWS = 20_000_000
CELLS = 100_000_000
POINTS = 10_000_000
SPARSE_CELLS = 5_000_000
YEARS = 20_000
NSIM = 10_000_000
NSIM_NETWORKS = 100_000
NGRID = 16_384
NHSRCH = 10_000
POWER = 20
JOBS = 256
SEED = 2**63 - 1
LISTED_POINTS = 500
"""A grid with more is not refused, but summarized."""


def check_count(name: str, value: object, lowest: int, highest: int) -> None:
    if not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name} must be a whole number from {lowest:,} to {highest:,}, not {value!r}.", name)


def check_share(name: str, value: float) -> None:
    if not 0 < value < 1:
        raise InputError(f"{name} must lie between 0 and 1, not {value!r}.", name)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.", name)
