"""`median_cv`: the width of the running median."""

from typing import Any

from numpy.typing import ArrayLike

from xtrend_tui.api.functions.common import has_labels, one_series, with_nan
from xtrend_tui.core.occurrence import median_cv as engine
from xtrend_tui.core.occurrence.median_cv import MedianCV
from xtrend_tui.core.progress import Progress, silent


def median_cv(x: ArrayLike, krel: float = 0.25, *, progress: Progress = silent) -> MedianCV:
    """Cross-validate the running median: how well the median of its 2k neighbours predicts each point.

    Parameters
    ----------
    x : array_like, Series or DataArray
        One series without missing values. With dates as labels, it is put in their order.
    krel : float, default 0.25
        k is searched up to this share of the points, which is at most 0.5.
    progress : callable, optional
        Called with a task and its finished share. It can raise `Cancelled` to stop.

    Returns
    -------
    MedianCV
        The arrays ``k``, ``cv1``, ``cv2`` and ``cvm``, with their ``minima`` and our ``proposal``.

    Raises
    ------
    InputError
        If a value is missing, or there are too few.

    Notes
    -----
    Trying every k is quadratic in the length. A long series gets every small k, a geometric set above, and more
    around the minima, and ``exhaustive`` is then false. The value at each k is exact either way.

    References
    ----------
    .. [1] Mudelsee, M. (2001). XTREND: A computer program for estimating trends in the occurrence rate of extreme
           weather and climate events.

    Examples
    --------
    >>> import numpy as np, xtrend_tui
    >>> noise = np.random.default_rng(0).normal(0, 0.5, 500)
    >>> 5 < xtrend_tui.median_cv(np.sin(np.arange(500) / 30) + noise).proposal < 40
    True
    """
    return engine.median_cv(with_nan(_in_order(x) if has_labels(x) else x), krel, progress=progress)


def _in_order(data: Any) -> Any:
    from xtrend_tui.api.dates import are_dates

    series = one_series(data, "x")
    return series.sort_index(kind="stable") if are_dates(series.index) else series
