"""The whole test, for one kind of fit."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.core import calendar, limits
from xtrend_tui.core.arrays import FloatArray, IntArray, as_floats, as_series, batches
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.outliers import intervals
from xtrend_tui.core.outliers.events import effective_count, leaders
from xtrend_tui.core.outliers.fitting import BATCH, FitName, Fitter, Method, detrended
from xtrend_tui.core.outliers.gev import Fits, lengths, period_variate
from xtrend_tui.core.outliers.simulation import Envelope, envelope, simulated_delta_x, true_shapes
from xtrend_tui.core.outliers.verdict import FEWEST_EVENTS, Departure, Verdict, departure, is_overfitted
from xtrend_tui.core.progress import Progress, silent, tracked
from xtrend_tui.core.wording import count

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

    def levels(self, periods: ArrayLike, records: slice = slice(None)) -> FloatArray:
        """Return levels, with a row per record and a column per period."""
        return self.in_units(self.fits[records].values(_variates(periods)), records)

    def intervals(
        self, periods: ArrayLike, level: float = 0.9, records: slice = slice(None), progress: Progress = silent
    ) -> FloatArray:
        """The lower and the upper ends of those levels' intervals. They take the family, k and any trend as given."""
        limits.check_share("level", level)
        y, fits, variates = self.fitted_values[records], self.fits[records], _variates(periods)
        own, ends = self.fit == "gev", [np.empty((2, 0, len(variates)))]
        for part in tracked(batches(len(y), BATCH // 3 // y.shape[1]), "Intervals of return levels", progress):
            if self.options.method == "ml":
                ends.append(intervals.by_likelihood(y[part], fits[part], variates, level, own_shape=own))
            else:
                ends.append(
                    intervals.by_simulation(y[part], fits[part], variates, level, own_shape=own, seed=self.options.seed)
                )
        return self.in_units(np.concatenate(ends, axis=1), records)

    def in_units(self, values: FloatArray, records: slice = slice(None)) -> FloatArray:
        return _undone(values, np.array([one.exponent for one in self.records[records]]), self.power)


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
    if isinstance(power, str) or (power is not None and not 0 < power <= 20) or not days_apart >= 0:
        raise InputError("power must be a number above 0 and at most 20, and days_apart must not be negative.")
    y = np.atleast_2d(as_floats(maxima, "maxima", missing=True))
    if y.ndim != 2 or not y.size:
        raise InputError(f"maxima must have a row per record and a column per year, but has shape {y.shape}.")
    names = [str(name) for name in (range(1, len(y) + 1) if names is None else names)]
    if len(names) != len(y):
        raise InputError(f"There are {count(len(names), 'name')} for {count(len(y), 'record')}.")
    years, unknown = np.broadcast_to(np.arange(y.shape[1], dtype=np.float64), y.shape), np.full((len(y), 2), np.nan)
    network = Network(names, y, years, _day_numbers(dates, y.shape), unknown, unknown[:, 0])
    options = Options(fit, method, power, detrend, days_apart, None, min_years, tuple(periods), nsim, seed)
    result = examine(network, options, progress)
    if not result.records:
        raise InputError(f"No record can be fitted. Record {names[0]}: {result.skipped[0].reason}")
    return result


def examine(network: Network, options: Options, progress: Progress = silent) -> OutlierTest:
    """As `outlier_test`, on checked input. It may fit no record at all."""
    fitter = Fitter(options.fit, options.method)
    reasons = np.full(len(network.names), "", dtype=object)
    rows, y, exponents = _prepared(network, options, fitter, reasons)
    empty = np.empty(0)
    fits = fitter(y, progress=progress) if rows.size else Fits(empty, empty, empty, empty, empty.astype(object))
    reasons[rows] = fits.failure
    rows, y, exponents, fits = rows[fits.good], y[fits.good], exponents[fits.good], fits[fits.good]

    n, delta_x, largest = lengths(y), fits.delta_x(y), (rows, np.argmax(np.nan_to_num(y, nan=-np.inf), axis=1))
    days = network.days[largest]
    leader = leaders(delta_x, days, options.days_apart, network.lon_lat[rows], options.distance, progress)
    sizes = np.bincount(leader, minlength=len(rows))
    levels = _undone(fits.values(_variates(options.periods)), exponents, options.power).tolist()
    columns = (
        [network.names[row] for row in rows],
        *(column.tolist() for column in (n, fits.location, fits.scale, fits.shape, exponents, fits.log_likelihood(y))),
        network.maxima[largest].tolist(),
        [None if math.isnan(day) else network.date_text(day) for day in days],
        *(column.tolist() for column in (delta_x, n * np.exp(np.where(delta_x > 600, np.inf, delta_x)), sizes > 0)),
        [network.names[row] for row in rows[leader]],
        np.maximum(sizes - 1, 0).tolist(),
        [dict(zip(map(period_key, options.periods), own, strict=True)) for own in levels],
        fitter.doubts(fits, y),
    )
    years = np.where(np.isnan(y), np.nan, network.years[rows])
    verdict, shift, envelopes = _judge(delta_x, sizes[sizes > 0], fits, years, options, progress)
    return OutlierTest(
        fit=options.fit,
        power=options.power,
        events=int(np.count_nonzero(sizes)),
        effective=effective_count(sizes) if rows.size else 0.0,
        t_max=int(n[sizes > 0].sum()),
        verdict=verdict,
        p=shift.p if shift else math.nan,
        departure=shift,
        records=[RecordFit(*row) for row in zip(*columns, strict=True)],
        skipped=[Skipped(name, reason) for name, reason in zip(network.names, reasons, strict=True) if reason],
        envelope=envelopes[0],
        event_envelope=envelopes[1],
        options=options,
        fits=fits,
        fitted_values=y,
    )


def period_key(period: float) -> str:
    return f"{period:.10g}"


def _prepared(
    network: Network, options: Options, fitter: Fitter, reasons: np.ndarray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """The rows that can be fitted, their values and their exponents. The others get their reason."""
    n, fewest = lengths(network.maxima), max(options.min_years, 3)
    for row in np.flatnonzero(n < fewest):
        reasons[row] = f"It has {count(n[row], 'maximum', 'maxima')}, fewer than {fewest} (--min-years)."
    rows = np.flatnonzero(n >= fewest)
    y = detrended(network.maxima[rows], network.years[rows]) if options.detrend else network.maxima[rows]
    exponents = network.weibull[rows] if options.power == "weibull" else np.full(len(rows), float(options.power or 1))
    is_negative = (y < 0).any(axis=1) & bool(options.power)
    if options.power:
        with np.errstate(over="ignore"):
            y = np.minimum(np.abs(y) ** exponents[:, None], 1e300)
    reasons[rows] = fitter.unfit(y)
    reasons[rows[np.isnan(exponents)]] = (
        "Its Weibull shape can't be estimated: too few values are positive and distinct."
    )
    reasons[rows[is_negative]] = "It has negative values, which the power transform can't take."
    usable = reasons[rows] == ""
    return rows[usable], y[usable], exponents[usable]


def _judge(
    delta_x: FloatArray, sizes: IntArray, fits: Fits, years: FloatArray, options: Options, progress: Progress
) -> tuple[Verdict, Departure | None, tuple[Envelope | None, Envelope | None]]:
    if not options.nsim or len(sizes) < FEWEST_EVENTS:
        return "undecided", None, (None, None)
    rng, effective = np.random.default_rng([options.seed, 1]), effective_count(sizes)

    def pool_of(fit: FitName, shapes: FloatArray) -> FloatArray:
        return simulated_delta_x(Fitter(fit, options.method), shapes, years, options.detrend, rng, progress)

    pool = pool_of(options.fit, true_shapes(fits))
    shift = departure(delta_x, pool, effective, options.nsim, rng, progress)
    overfitted = options.fit == "gev" and is_overfitted(pool, pool_of("gumbel", np.zeros(len(years))))
    envelopes = envelope(pool, max(round(effective), 2)), envelope(pool, len(sizes), sizes)
    return "overfitted" if overfitted else shift.verdict, shift, envelopes


def _variates(periods: ArrayLike) -> FloatArray:
    years = as_series(np.atleast_1d(periods), "periods")
    if (years <= 1).any():
        raise InputError("Return periods must be longer than 1 year.", "periods")
    return period_variate(years)


def _undone(values: FloatArray, exponents: FloatArray, power: Power) -> FloatArray:
    with np.errstate(over="ignore"):
        return np.maximum(values, 0) ** (1 / exponents[:, None]) if power else values


def _day_numbers(dates: ArrayLike | None, shape: tuple[int, ...]) -> FloatArray:
    if dates is None:
        return np.full(shape, np.nan)
    try:
        days = np.broadcast_to(np.asarray(dates, dtype="datetime64[D]"), shape)
    except (TypeError, ValueError) as error:
        raise InputError(f"dates must be dates in the shape of maxima ({error}).") from None
    return np.where(np.isnat(days), np.nan, days.astype(np.int64))
