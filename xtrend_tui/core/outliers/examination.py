"""Steps 2 to 6, for one kind of fit."""

import math
from dataclasses import replace

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.distributions.gev import Fits, lengths
from xtrend_tui.core.extremes.fitting import FitName, Fitter, detrended
from xtrend_tui.core.outliers.events import effective_count, leaders
from xtrend_tui.core.outliers.result import (
    Network,
    Options,
    OutlierTest,
    RecordFit,
    Skipped,
    period_key,
    variates_of,
    without_power,
)
from xtrend_tui.core.outliers.simulation import Envelope, envelope, simulated_delta_x, true_shapes
from xtrend_tui.core.outliers.verdict import FEWEST_EVENTS, RISK, Departure, Verdict, departure, is_overfitted
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import count


def examine(network: Network, options: Options, progress: Progress = silent) -> OutlierTest:
    """It may fit no record at all: each is then listed as skipped."""
    return judged(fitted(network, options, progress), options.nsim, options.seed, progress)


def judged(test: OutlierTest, nsim: int, seed: int, progress: Progress = silent) -> OutlierTest:
    """With the verdict of so many simulated networks."""
    options = replace(test.options, nsim=nsim, seed=seed)
    delta_x = np.array([own.delta_x for own in test.records])
    sizes = np.array([own.absorbed + 1 for own in test.records if own.kept], dtype=np.int64)
    verdict, shift, envelopes = _judge(delta_x, sizes, test.fits, test.fitted_years, options, progress)
    return replace(
        test,
        verdict=verdict,
        p=shift.p if shift else math.nan,
        departure=shift,
        envelope=envelopes[0],
        event_envelope=envelopes[1],
        options=options,
    )


def fitted(network: Network, options: Options, progress: Progress = silent) -> OutlierTest:
    """The fits and the events, as yet without a verdict."""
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
    levels = without_power(fits.values(variates_of(options.periods)), exponents, options.power).tolist()
    log_likelihood, notes, keys = fits.log_likelihood(y), fitter.doubts(fits, y), list(map(period_key, options.periods))
    maxima, periods = network.maxima[largest], n * np.exp(np.where(delta_x > 600, np.inf, delta_x))
    records = [
        RecordFit(
            record=network.names[row],
            n=int(n[i]),
            location=float(fits.location[i]),
            scale=float(fits.scale[i]),
            shape=float(fits.shape[i]),
            exponent=float(exponents[i]),
            log_likelihood=float(log_likelihood[i]),
            maximum=float(maxima[i]),
            date=None if math.isnan(days[i]) else network.date_text(days[i]),
            delta_x=float(delta_x[i]),
            return_period=float(periods[i]),
            kept=bool(sizes[i]),
            event=network.names[rows[leader[i]]],
            absorbed=max(int(sizes[i]) - 1, 0),
            return_levels=dict(zip(keys, levels[i], strict=True)),
            note=notes[i],
        )
        for i, row in enumerate(rows.tolist())
    ]
    return OutlierTest(
        fit=options.fit,
        power=options.power,
        events=int(np.count_nonzero(sizes)),
        effective=effective_count(sizes) if rows.size else 0.0,
        t_max=int(n[sizes > 0].sum()),
        verdict="undecided",
        p=math.nan,
        departure=None,
        records=records,
        skipped=[Skipped(name, reason) for name, reason in zip(network.names, reasons, strict=True) if reason],
        envelope=None,
        event_envelope=None,
        options=options,
        fits=fits,
        fitted_values=y,
        fitted_years=np.where(np.isnan(y), np.nan, network.years[rows]),
    )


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
    reasons[rows[is_negative]] = (
        f"It has negative values{' once detrended' if options.detrend else ''}, which the power transform can't take."
    )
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
    can_reject = 1 / (options.nsim + 1) < RISK
    return "overfitted" if overfitted else shift.verdict if can_reject else "undecided", shift, envelopes
