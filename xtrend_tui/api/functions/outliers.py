"""`outlier_test`: whether a fit can be trusted far beyond the records."""

from collections.abc import Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from xtrend_tui.api.functions.common import has_labels, with_nan, wording_of
from xtrend_tui.core.extremes.fitting import FitName, Method
from xtrend_tui.core.outliers import network as engine
from xtrend_tui.core.outliers.result import PERIODS, OutlierTest
from xtrend_tui.core.progress import Progress, silent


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
    """Test whether a fit can be trusted beyond the records, from how far each record's largest value lies out.

    Parameters
    ----------
    maxima : array_like, Series, DataFrame or DataArray
        Annual maxima with a row per record, where NaN and masked values are missing. With an index or a dimension
        of times, each column or point is a record instead. Values that are finer than years then give the maximum
        and its date for each calendar year with 80 % of the usual cover.
    fit : {"gumbel", "gev", "gev-shared"}, default "gumbel"
        The distribution. "gev-shared" has one shape for all records.
    nsim : int, default 999
        Simulated networks behind the p-value. 0 gives the fits alone, with a ``p`` of NaN.
    seed : int, default 0
        All randomness follows from it.
    method : {"ml", "lmoments"}, default "ml"
        Maximum likelihood, or L-moments.
    power : float, optional
        Fit this power of the values.
    detrend : bool, default False
        Remove each record's linear trend. Levels then hold for its last year.
    dates : array_like, optional
        Those of the maxima and in their shape, as dates or ISO text. They tell which outliers are one event.
    days_apart : float, default 3
        Outliers further apart than this are different events.
    names : sequence of str, optional
        The records' names. By default the labels of the columns or points beside a time axis, and else 1, 2, …
    min_years : int, default 15
        A record with fewer maxima is skipped.
    periods : sequence of float, optional
        The return periods of each record's ``return_levels``, in years.
    progress : callable, optional
        Called with a task and its finished share. It can raise `Cancelled` to stop.

    Returns
    -------
    OutlierTest
        With the ``verdict`` and its ``p``, the fitted ``records``, and those that were ``skipped``. ``levels`` and
        ``intervals`` take any return periods.

    Raises
    ------
    InputError
        If no record can be fitted, or the labels don't tell the years from the records.

    See Also
    --------
    analyse : With "outliers", it compares fits, takes other years than the calendar's, and says what it left out.

    References
    ----------
    .. [1] van den Brink, H. W. and Können, G. P. (2008). The statistical distribution of meteorological outliers.
           Geophysical Research Letters 35, L23702.

    Examples
    --------
    >>> import numpy as np, pandas as pd, xtrend_tui
    >>> winds = pd.DataFrame(np.random.default_rng(0).gumbel(25, 3, (44, 3)), range(1981, 2025), ["A", "B", "C"])
    >>> [(one.record, one.n) for one in xtrend_tui.outlier_test(winds, nsim=0).records]
    [('A', 44), ('B', 44), ('C', 44)]
    """
    wording = wording_of(outlier_test)
    with wording.in_errors():
        if has_labels(maxima) or has_labels(dates):
            from xtrend_tui.api.functions.maxima import by_record

            maxima, dates, labels = by_record(maxima, dates, progress)
            names = labels if names is None else names
        found = engine.outlier_test(
            with_nan(maxima),
            fit=fit,
            nsim=nsim,
            seed=seed,
            method=method,
            power=power,
            detrend=detrend,
            dates=dates,
            days_apart=days_apart,
            names=names,
            min_years=min_years,
            periods=periods,
            progress=progress,
        )
    return replace(found, skipped=[replace(own, reason=wording(own.reason)) for own in found.skipped])
