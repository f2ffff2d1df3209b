"""`occurrence_rate`: the rate of events at known times."""

import datetime
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.api.functions.common import has_labels, is_date, one_series, with_nan, wording_of
from xtrend_tui.api.kinds import Days, Moment, Pair
from xtrend_tui.core.arrays import FloatArray, as_series
from xtrend_tui.core.calendar import DAYS_PER_YEAR
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.occurrence import rate as engine
from xtrend_tui.core.occurrence.pseudodata import Rule
from xtrend_tui.core.occurrence.rate import Band, OccurrenceRate
from xtrend_tui.core.progress import Progress, silent


def occurrence_rate(
    times: ArrayLike,
    observed: Pair[Moment] | None = None,
    h: Days | None = None,
    rule: Rule = "reflection",
    band: Band = "calibrated",
    nsim: int = 2000,
    ngrid: int = 1024,
    seed: int = 0,
    *,
    alpha: float = 0.90,
    gaps: Iterable[Pair[Moment]] = (),
    hrelmax: float = 0.5,
    nhsrch: int = 400,
    poisson: bool | None = None,
    in_years: bool = False,
    progress: Progress = silent,
) -> OccurrenceRate:
    """Estimate how often events occur through time, with a confidence band and a test for a trend.

    Parameters
    ----------
    times : array_like, Series or DataArray
        The events' times, as numbers or as dates, which give a rate per year. Of peaks that are labelled with their
        times, the labels are taken, except where the value is missing or False.
    observed : pair of numbers or dates, optional
        When watching began and ended. By default the first and the last event.
    h : float or timedelta, optional
        The kernel's bandwidth, in the unit of time: years for dates. By default from cross-validation.
    rule : {"reflection", "twopoint", "threepoint"}, default "reflection"
        How events are continued past the bounds.
    band : {"calibrated", "simultaneous", "classic"}, default "calibrated"
        Right at each time, right for the whole curve, or as in [1]_.
    nsim : int, default 2000
        Simulations for the band. 0 leaves ``lower`` and ``upper`` NaN.
    ngrid : int, default 1024
        The number of times at which the rate is given.
    seed : int, default 0
        All randomness follows from it.
    alpha : float, default 0.9
        The confidence level.
    gaps : iterable of pairs, optional
        When nobody was watching.
    hrelmax : float, default 0.5
        h is searched up to this share of the events' span.
    nhsrch : int, default 400
        How many h are tried.
    poisson : bool, optional
        Take the events as independent, with no allowance for clusters. The classic band does so by default.
    in_years : bool, default False
        The numbers are years, so that seasons are not taken for clusters. Dates imply it.
    progress : callable, optional
        Called with a task and its finished share. It can raise `Cancelled` to stop.

    Returns
    -------
    OccurrenceRate
        The arrays ``time``, ``rate``, ``lower`` and ``upper``; the bandwidth ``h``; and the trend's ``verdict``,
        ``p_trend`` and ``ratio``. ``u`` and ``p`` are Cox and Lewis's test, which takes the events as independent.

    Raises
    ------
    InputError
        If an event lies outside the observed time, or a whole series is given in place of its peaks.

    See Also
    --------
    analyse : With "rate", it finds the events in a series first.

    References
    ----------
    .. [1] Mudelsee, M. (2001). XTREND: A computer program for estimating trends in the occurrence rate of extreme
           weather and climate events.

    Examples
    --------
    >>> import numpy as np, xtrend_tui
    >>> times = 1900 + 100 * np.sqrt(np.random.default_rng(0).random(150))
    >>> xtrend_tui.occurrence_rate(times, observed=(1900, 2000), nsim=200).verdict
    'rising'
    """
    wording = wording_of(occurrence_rate)
    with wording.in_errors():
        events, are_dated = _events(times)
        if isinstance(h, datetime.timedelta | np.timedelta64):
            h = float(np.timedelta64(h) / np.timedelta64(1, "D")) / DAYS_PER_YEAR
        found = engine.occurrence_rate(
            events,
            observed=_in_numbers(observed),
            h=h,
            rule=rule,
            band=band,
            nsim=nsim,
            ngrid=ngrid,
            seed=seed,
            alpha=alpha,
            gaps=map(_in_numbers, gaps),
            hrelmax=hrelmax,
            nhsrch=nhsrch,
            poisson=poisson,
            in_years=in_years or are_dated,
            progress=progress,
        )
    return replace(found, warnings=tuple(wording.all(found.warnings)))


def _events(times: Any) -> tuple[Any, bool]:
    """The times as numbers, and whether they were dates."""
    if has_labels(times):
        times = _labels_or_values(one_series(times, "times"))
    is_a_row = isinstance(times, list | tuple) or getattr(times, "ndim", 0) == 1
    if not is_a_row or not is_date(next(iter(times), None)):
        return with_nan(times), False
    years = _years(times)
    if np.isnan(years).any():
        raise InputError("times holds a missing date. Remove it.")
    return years, True


def _labels_or_values(series: Any) -> Any:
    from xtrend_tui.api.dates import are_dates
    from xtrend_tui.api.frames import is_named_as_time, look_like_years

    index = series.index
    if series.empty or is_date(series.iloc[0]) or are_dates(series):
        return series
    is_dated = are_dates(index) or is_date(index[0])
    is_in_years = look_like_years(index) and not series.is_monotonic_increasing
    if not (is_dated or is_in_years or is_named_as_time(index.name)):
        return series
    labels = _years(index) if is_dated else as_series(with_nan(index), "The index")
    values = as_series(with_nan(series), "times", missing=True)
    if (np.abs(values - labels) <= 1).all():
        return series  # The values are the same times, and may be the finer ones.
    is_event = values == 1 if series.dtype.kind == "b" else ~np.isnan(values)
    _refuse_a_whole_series(labels[is_event])
    return index[is_event]


def _refuse_a_whole_series(times: FloatArray) -> None:
    waits = np.diff(np.sort(times))
    # Months differ in length by a tenth.
    if len(waits) >= 10 and 0 < np.percentile(waits, 95) < 1.15 * np.percentile(waits, 5):
        raise InputError(
            "There is a value at every step of time, so this is a series and not its events. "
            'Give the peaks alone, or let `analyse("rate", …)` find them.'
        )


def _years(dates: Any) -> FloatArray:
    from xtrend_tui.api.dates import decimal_years

    try:
        return decimal_years(dates)
    except (TypeError, ValueError) as error:
        raise InputError(f"The dates can't be read: {error}") from None


def _in_numbers(interval: Any) -> Any:
    if not isinstance(interval, Iterable):
        return interval
    return tuple(float(_years([end])[0]) if is_date(end) else end for end in interval)
