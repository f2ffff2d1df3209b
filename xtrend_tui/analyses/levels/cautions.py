"""What to beware of: the warnings about this run, and the caveats of any like it."""

from collections.abc import Iterator

import numpy as np

from xtrend_tui.analyses.levels import extremes, fits
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.distributions.gev import SHAPE_SIGN
from xtrend_tui.core.levels import pooling
from xtrend_tui.core.levels.fitting import SHORT
from xtrend_tui.core.levels.predictive import has_converged
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.wording import count, listing
from xtrend_tui.runs import networks

_HEAVY, _VERY_HEAVY, _IRREGULAR = 0.25, 0.6, -0.5
_MANY_MISSING = 0.3
_FURTHEST_PREDICTED = 1000


def warnings(run: LevelRun) -> list[str]:
    return [*fit_warnings(run), *extremes.warnings(run)]


def fit_warnings(run: LevelRun) -> list[str]:
    """The gravest first."""
    skipped = networks.skipped_warnings(fits.results(run).skipped, "record")
    return [*_of_the_fits(run), *_of_the_samples(run), *skipped, *_unused_settings(run)]


def _where(run: LevelRun, which: BoolArray, text: str) -> list[str]:
    ids = [place.id for place, is_meant in zip(fits.results(run).places, which, strict=True) if is_meant]
    if not ids or not fits.is_network(run):
        return [text] if ids else []
    return [f"At {count(len(ids), 'record')} ({listing(ids, 3)}): {text}"]


def _of_the_fits(run: LevelRun) -> Iterator[str]:
    estimates, settings = fits.results(run).estimates, run.settings
    if not fits.is_network(run):
        remedy = {
            "gev": "--fit gpd, or --months for one kind of event",
            "gumbel": "--fit gev",
            "gpd": "another --threshold",
        }
        yield from _where(
            run,
            estimates.p_fit <= fits.RISK,
            f"The data depart from the fit, so its levels are in doubt. See the Q–Q plot, "
            f"and try {remedy[settings.fit]}.",
        )
    can_pool = len(estimates.shape) >= pooling.FEWEST_RECORDS and not settings.pool
    yield from _where(
        run,
        estimates.shape > _VERY_HEAVY,
        "The fitted tail is so heavy that levels beyond the record are hardly known, and the fitted ones may be absurd."
        + " --pool steadies them." * can_pool,
    )
    yield from _where(run, estimates.shape < _IRREGULAR, "The shape is below −0.5, where the intervals don't hold.")
    yield from _where(
        run,
        ~has_converged(estimates.draws),
        "The predictive levels did not converge. Try another --seed to see how far they move.",
    )


def _of_the_samples(run: LevelRun) -> Iterator[str]:
    cases, settings = fits.results(run).cases, run.settings
    if not extremes.of_peaks(run) and settings.threshold is None:
        missing = np.array([1 - own.sample.length / (np.ptp(own.sample.years) + 1) for own in cases])
        yield from _where(
            run,
            missing > _MANY_MISSING,
            "Many years have no value. If only large events were written down in them, every level is too high: "
            "give --historic or --threshold.",
        )
    if extremes.of_peaks(run):
        dependent = {
            place.id
            for place, own in zip(extremes.places(run), extremes.peaks(run), strict=True)
            if not own.looks_independent
        }
        yield from _where(
            run,
            np.array([own.sample.name in dependent for own in cases]),
            "The peaks still come in clusters, so the intervals are too narrow. Try a longer --separation.",
        )
    if covariates(run):
        yield from _where(
            run,
            np.array([_is_extrapolated(own.sample.compared, own.sample.covariates) for own in cases]),
            "A year that is compared lies well outside the covariates' range in the record, so its levels are "
            "extrapolated.",
        )
    if unmatched := sorted({year for own in cases for year in own.unmatched}):
        yield f"Left out {count(len(unmatched), 'year')} without a value of the covariate: {listing(unmatched, 4)}."
    if settings.event is not None or settings.event_year is not None:
        yield from _where(
            run,
            np.array([_is_the_last(own.sample) for own in cases]),
            "The event is the record's last. If the record was analysed because of it, its chance is overstated: "
            "compare with --years that end before it.",
        )
        yield from _where(
            run, np.array([np.isnan(own.sample.event) for own in cases]), "The event's year has no extreme."
        )
        yield from _where(
            run,
            np.array(
                [
                    extremes.of_peaks(run)
                    and own.sample.event < own.sample.floors.min(where=own.sample.is_seen, initial=np.inf)
                    for own in cases
                ]
            ),
            "The event falls short of the threshold, where the fit says little about its chance.",
        )


def _is_extrapolated(compared: FloatArray, covariates: FloatArray) -> bool:
    margin = 0.1 * np.ptp(covariates, axis=0)
    return bool(((compared < covariates.min(axis=0) - margin) | (compared > covariates.max(axis=0) + margin)).any())


def _is_the_last(sample: Sample) -> bool:
    return bool((sample.values[sample.is_seen & (sample.years == sample.years.max())] == sample.event).any())


def _unused_settings(run: LevelRun) -> Iterator[str]:
    settings = run.settings
    if not covariates(run) and (settings.year, settings.versus_year) != (None, None):
        yield "Without a --covariate the levels are the same in every year, so --year and --versus-year do nothing."
    if settings.smooth and all(own.is_time for own in covariates(run)):
        yield "--smooth does nothing without a --covariate from a column or a file."
    if settings.separation is not None and not extremes.of_peaks(run):
        yield "--separation does nothing without --fit gpd."
    if settings.aggregate == "sum" and not settings.window:
        yield "--aggregate does nothing without a --window."
    if settings.pool and settings.fit == "gumbel":
        yield "Gumbel has no shape, so --pool does nothing."


def caveats(run: LevelRun) -> list[str]:
    texts = [
        "A return period is one over the chance in that year's climate. A covariate that goes with a change need not "
        "be its cause."
        if covariates(run)
        else "The levels assume that the climate of the extremes stays the same. --covariate lets it change."
    ]
    found = fits.results(run)
    if np.median(found.estimates.shape) > _HEAVY and np.median([own.sample.length for own in found.cases]) < SHORT:
        texts.append(
            "With so heavy a tail and so few years, even the predictive level may be passed about 1.3 times as often "
            "as it claims."
        )
    if fits.periods(run)[-1] > _FURTHEST_PREDICTED:
        texts.append("Beyond 1,000 years, predictive levels rest mostly on the prior, and move with the --seed.")
    if fits.model(run).shape_prior:
        texts.append(
            "Pooled predictive levels are less well calibrated: in two real networks they were "
            "passed 0.7 and 1.3 times as often as claimed."
        )
    if any(own.sample.dry_years.size for own in found.cases):
        texts.append("The intervals take the share of years at 0 as known.")
    return texts if run.settings.fit == "gumbel" else [*texts, SHAPE_SIGN]
