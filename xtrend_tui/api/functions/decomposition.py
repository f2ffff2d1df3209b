"""`decompose`: how the distribution of monthly values changes."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.api.functions.common import has_labels, is_date, one_series, with_nan, wording_of
from xtrend_tui.core import calendar, limits
from xtrend_tui.core.arrays import FloatArray, IntArray, as_series
from xtrend_tui.core.decomposition import monthly
from xtrend_tui.core.decomposition import station as engine
from xtrend_tui.core.decomposition.families import Model
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.decomposition.search import Selection
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent

_USUAL_START = 1901


def decompose(
    values: ArrayLike,
    start_year: int | None = None,
    model: Model = "gumbel-scale",
    selection: Selection = "per-term",
    seed: int = 0,
    *,
    level: float = 0.95,
    event_risk: float = 0.05,
    origin: float = 0.0,
    min_years: int = 10,
    station: str = "",
    progress: Progress = silent,
) -> Decomposition:
    """Find how the distribution of monthly values changes with time, and so the chance of an extreme month.

    Parameters
    ----------
    values : array_like, Series or DataArray
        One value a month. NaN and masked values are missing. Without labels of time, they run on from a January.
        With them, they may begin in any month, and skip some.
    start_year : int, optional
        The year of the first value. By default that of its label, or else 1901.
    model : str, default "gumbel-scale"
        The distribution: "gumbel-scale", "gumbel-location", "gauss", "weibull", "box-cox", or the "best" of them.
    selection : {"per-term", "familywise", "printed"}, default "per-term"
        Test each term alone, allow for the others of its kind, or use the F of [1]_.
    seed : int, default 0
        All randomness follows from it.
    level : float, default 0.95
        Terms must be significant at this level.
    event_risk : float, default 0.05
        A value is an extreme event if the chance that any lies so far out is under this. 0 looks for none.
    origin : float, default 0
        The lower end of the Weibull model.
    min_years : int, default 10
        A series with fewer years' worth of months is refused.
    station : str, optional
        A name for the result.
    progress : callable, optional
        Called with a task and its finished share. It can raise `Cancelled` to stop.

    Returns
    -------
    Decomposition
        With the ``terms`` that were found, the p-values of the ``claims``, and the ``change`` in the chance of a
        month beyond the 95th and the 5th percentile. ``probability`` and ``change_of`` take any threshold.

    Raises
    ------
    InputError
        If there are too few values, or several in a month, which might be meant as a sum or as a mean.

    See Also
    --------
    analyse : With "decompose", it chooses the model, and takes daily values and networks.

    References
    ----------
    .. [1] Trömel, S. and Schönwiese, C.-D. (2005). A generalized method of time series decomposition into
           significant components.

    Examples
    --------
    >>> import numpy as np, pandas as pd, xtrend_tui
    >>> months = pd.period_range("1950-10", periods=720, freq="M")
    >>> rain = pd.Series(np.random.default_rng(0).gumbel(np.linspace(35, 60, 720), 20), months)
    >>> found = xtrend_tui.decompose(rain)
    >>> found.start_year, bool(found.claims["trend_location"] < 0.01)
    (1950, True)
    """
    wording = wording_of(decompose)
    with wording.in_errors():
        series, first_year = _from_january(values) if has_labels(values) else (with_nan(values), _USUAL_START)
        found = engine.decompose(
            series,
            start_year=first_year if start_year is None else start_year,
            model=model,
            selection=selection,
            seed=seed,
            level=level,
            event_risk=event_risk,
            origin=origin,
            min_years=min_years,
            station=station,
            progress=progress,
        )
    return replace(found, warnings=wording.all(found.warnings))


def _from_january(data: Any) -> tuple[FloatArray, int]:
    series = one_series(data, "values")
    values = as_series(with_nan(series), "values", missing=True)
    months = _month_numbers(series.index) if len(series) else None
    if months is None:
        return values, _USUAL_START
    distinct, counts = np.unique(months, return_counts=True)
    if (counts > 1).any():
        year, month = divmod(int(distinct[np.argmax(counts > 1)]), 12)
        raise InputError(
            f"There are several values for {calendar.MONTHS[month]} {year}. Give one a month, as "
            '.resample("MS").sum() or .mean() does, or let `analyse("decompose", …)` form the months.'
        )
    if len(months) > 1 and len(np.unique(months % 12)) == 1:
        raise InputError("There is one value a year, and the decomposition needs months.")
    years = int(distinct[0] // 12), int(distinct[-1] // 12)
    limits.check_count("The number of years", years[1] - years[0], 0, limits.YEARS)
    return monthly.on_calendar(months, values, years), years[0]


def _month_numbers(index: Any) -> IntArray | None:
    """12·year + month − 1, from dates, from levels of years and months, or from years with their fractions."""
    from xtrend_tui.api.dates import are_dates, decimal_years
    from xtrend_tui.api.frames import look_like_years

    if index.nlevels == 2 and all(level.dtype.kind in "iu" for level in index.levels):
        year, month = (index.get_level_values(level).to_numpy(np.int64) for level in range(2))
        return np.asarray(12 * year + month - 1) if 1 <= month.min() <= month.max() <= 12 else None
    if are_dates(index) or is_date(index[0]):
        years = decimal_years(index)
        if np.isnan(years).any():
            raise InputError("A value has no date. Remove it.")
        return calendar.month_numbers(calendar.to_days(years))
    if index.dtype.kind == "f" and look_like_years(index) and abs(12 * np.median(np.diff(index)) - 1) < 0.15:
        # 1901.083 is February, though it falls a few hours short of it.
        return np.asarray(np.floor(12 * index.to_numpy() + 0.1), dtype=np.int64)
    return None
