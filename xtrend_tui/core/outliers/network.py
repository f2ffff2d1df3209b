"""The outlier test of a network, from unchecked input."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.core import limits
from xtrend_tui.core.arrays import FloatArray, as_floats
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.fitting import FitName, Method
from xtrend_tui.core.outliers.examination import examine
from xtrend_tui.core.outliers.result import (
    PERIODS,
    Network,
    Options,
    OutlierTest,
)
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import count


def outlier_test(
    maxima: ArrayLike,
    fit: FitName = "gumbel",
    nsim: int = 999,
    seed: int = 0,
    *,
    method: Method = "ml",
    power: float | None = None,
    detrend: bool = False,
    dates: ArrayLike | None = None,
    days_apart: float = 3,
    names: Sequence[str] | None = None,
    min_years: int = 15,
    periods: Sequence[float] = PERIODS,
    progress: Progress = silent,
) -> OutlierTest:
    """Test whether a fit can be trusted beyond the records. `maxima` has a row per record, and NaN is missing.

    `dates` are those of the maxima, as ISO text or datetime64. Records are named by `names`, or numbered from 1.
    """
    limits.check_choice("fit", fit, get_args(FitName))
    limits.check_choice("method", method, get_args(Method))
    limits.check_count("nsim", nsim, 0, limits.NSIM_NETWORKS)
    limits.check_count("seed", seed, 0, limits.SEED)
    if isinstance(power, str) or (power is not None and not 0 < power <= limits.POWER):
        raise InputError(f"power must be a number above 0 and at most {limits.POWER}, not {power!r}.", "power")
    if not days_apart >= 0:
        raise InputError(f"days_apart must not be negative, but is {days_apart!r}.", "days_apart")
    y = np.atleast_2d(as_floats(maxima, "maxima", missing=True))
    if y.ndim != 2 or not y.size:
        raise InputError(f"maxima must have a row per record and a column per year, but has shape {y.shape}.")
    names = [str(name) for name in (range(1, len(y) + 1) if names is None else names)]
    if len(names) != len(y):
        raise InputError(f"There are {count(len(names), 'name')} for {count(len(y), 'record')}.")
    years, unknown = np.broadcast_to(np.arange(y.shape[1], dtype=np.float64), y.shape), np.full((len(y), 2), np.nan)
    network = Network(names, y, years, _day_numbers(dates, y.shape), unknown, unknown[:, 0])
    options = Options(
        fit,
        method,
        power,
        detrend,
        days_apart,
        None,
        min_years,
        tuple(as_floats(periods, "periods").ravel().tolist()),
        nsim,
        seed,
    )
    result = examine(network, options, progress)
    if not result.records:
        raise InputError(f"No record can be fitted. Record {names[0]}: {result.skipped[0].reason}")
    return result


def _day_numbers(dates: ArrayLike | None, shape: tuple[int, ...]) -> FloatArray:
    if dates is None:
        return np.full(shape, np.nan)
    try:
        if np.asarray(dates).dtype.kind in "iuf":
            raise TypeError("plain numbers are no dates")
        days = np.broadcast_to(np.asarray(dates, dtype="datetime64[D]"), shape)
    except (TypeError, ValueError) as error:
        raise InputError(f"dates must be dates in the shape of maxima ({error}).") from None
    return np.where(np.isnat(days), np.nan, days.astype(np.int64))
