"""What the outlier test is given, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.core import calendar, limits
from xtrend_tui.core.arrays import FloatArray, as_series, batches
from xtrend_tui.core.distributions.gev import Fits, period_variate
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes import intervals
from xtrend_tui.core.extremes.fitting import BATCH, FitName, Method
from xtrend_tui.core.outliers.simulation import Envelope
from xtrend_tui.core.outliers.verdict import Departure, Verdict
from xtrend_tui.core.progress import Progress, silent, tracked

Power = Literal["weibull"] | float | None
PERIODS = (2.0, 10.0, 100.0, 1000.0, 10000.0)


@dataclass(frozen=True)
class Network:
    """A row per record, padded with NaN. `days` are day numbers, and `weibull` each record's k, where known."""

    names: Sequence[str]
    maxima: FloatArray
    years: FloatArray
    days: FloatArray
    lon_lat: FloatArray
    weibull: FloatArray
    date_text: Callable[[float], str] = calendar.iso_date


@dataclass(frozen=True)
class Options:
    fit: FitName = "gumbel"
    method: Method = "ml"
    power: Power = None
    detrend: bool = False
    days_apart: float = 3
    distance: float | None = None
    min_years: int = 15
    periods: tuple[float, ...] = PERIODS
    nsim: int = 999
    seed: int = 0


@dataclass(frozen=True)
class RecordFit:
    """The parameters and `log_likelihood` are those of y^`exponent`; `maximum` and the levels are in the data's units.

    `event` is the kept record that stands for this one. A kept record stands for `absorbed` others.
    """

    record: str
    n: int
    location: float
    scale: float
    shape: float
    exponent: float
    log_likelihood: float
    maximum: float
    date: str | None
    delta_x: float
    return_period: float
    kept: bool
    event: str
    absorbed: int
    return_levels: dict[str, float]
    note: str


@dataclass(frozen=True)
class Skipped:
    record: str
    reason: str


@dataclass(frozen=True, eq=False)
class OutlierTest:
    """`p` is NaN, and there is no envelope, if nothing was simulated. `effective` counts independent records.

    `envelope` belongs to the ΔX of all records, and `event_envelope` to those of the kept ones.
    """

    fit: FitName
    power: Power
    events: int
    effective: float
    t_max: int
    verdict: Verdict
    p: float
    departure: Departure | None
    records: list[RecordFit] = field(repr=False)
    skipped: list[Skipped] = field(repr=False)
    envelope: Envelope | None = field(repr=False)
    event_envelope: Envelope | None = field(repr=False)
    options: Options = field(repr=False)
    fits: Fits = field(repr=False)
    fitted_values: FloatArray = field(repr=False)
    fitted_years: FloatArray = field(repr=False, default_factory=lambda: np.empty((0, 0)))

    def levels(self, periods: ArrayLike, records: slice = slice(None)) -> FloatArray:
        """Return levels, with a row per record and a column per period."""
        return self.in_units(self.fits[records].values(variates_of(periods)), records)

    def intervals(
        self, periods: ArrayLike, level: float = 0.9, records: slice = slice(None), progress: Progress = silent
    ) -> FloatArray:
        """The lower and the upper ends of those levels' intervals. They take the family, k and any trend as given."""
        limits.check_share("level", level)
        y, fits, variates = self.fitted_values[records], self.fits[records], variates_of(periods)
        own, ends = self.fit == "gev", [np.empty((2, 0, len(variates)))]
        for part in tracked(_batches(y), "Intervals of return levels", progress):
            if self.options.method == "ml":
                ends.append(intervals.by_likelihood(y[part], fits[part], variates, level, own_shape=own))
            else:
                ends.append(
                    intervals.by_simulation(y[part], fits[part], variates, level, own_shape=own, seed=self.options.seed)
                )
        return self.in_units(np.concatenate(ends, axis=1), records)

    def parts(self) -> list["OutlierTest"]:
        """Its records in the batches that `intervals` takes, each small enough to send to a worker."""
        bare = replace(self, skipped=[], envelope=None, event_envelope=None, fitted_years=np.empty((0, 0)))
        return [
            replace(bare, records=self.records[part], fits=self.fits[part], fitted_values=self.fitted_values[part])
            for part in _batches(self.fitted_values)
        ]

    def in_units(self, values: FloatArray, records: slice = slice(None)) -> FloatArray:
        return without_power(values, np.array([one.exponent for one in self.records[records]]), self.power)


def _batches(y: FloatArray) -> list[slice]:
    return batches(len(y), BATCH // 3 // y.shape[1])


def period_key(period: float) -> str:
    return f"{period:.10g}"


def variates_of(periods: ArrayLike) -> FloatArray:
    years = as_series(np.atleast_1d(periods), "periods")
    if (years <= 1).any():
        raise InputError("Return periods must be longer than 1 year.", "periods")
    return period_variate(years)


def without_power(values: FloatArray, exponents: FloatArray, power: Power) -> FloatArray:
    with np.errstate(over="ignore"):
        return np.maximum(values, 0) ** (1 / exponents[:, None]) if power else values
