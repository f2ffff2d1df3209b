"""Steps 1 to 4, for one series and one family."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition import probabilities
from xtrend_tui.core.decomposition.claims import claim_p_values
from xtrend_tui.core.decomposition.extreme_events import ExtremeEvent, replace_extremes
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.probabilities import TAILS
from xtrend_tui.core.decomposition.residuals import residual_tests, standardized
from xtrend_tui.core.decomposition.result import Comparison, Decomposition
from xtrend_tui.core.decomposition.search import Search, Selection
from xtrend_tui.core.distributions.family import Family
from xtrend_tui.core.distributions.gumbel import GumbelLocation
from xtrend_tui.core.distributions.weibull import Weibull
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.named import Named
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import listing, percent

_ROUNDS = 20
_MANY_ZEROS = 0.05
_REAL_CHANCE = 0.02


@dataclass(frozen=True)
class Procedure:
    family: Family
    selection: Selection
    level: float
    event_risk: float
    seed: int
    progress: Progress

    def carry_out(self, values: FloatArray, start_year: int, station: str) -> Decomposition:
        family, rng = self.family, np.random.default_rng(self.seed)
        cleaned, events, warnings = values.copy(), dict[int, ExtremeEvent](), []
        for rounds_left in reversed(range(_ROUNDS)):
            likelihood = Likelihood(family, cleaned)
            search = Search(likelihood, self.selection, self.level, self.progress)
            fit = search.episodic(search.cycle_and_trends())
            if not fit.converged:
                raise InputError(f"The {family.name} fit did not converge, even without terms. Try another --model.")
            found = replace_extremes(fit, cleaned, start_year, self.event_risk, rng)
            if not found or not rounds_left:
                break
            for place, event in found.items():
                # A draw can itself be replaced later. The event keeps the user's value.
                events[place] = replace(events.get(place, event), replacement=event.replacement)
                cleaned[place] = event.replacement
        if found:
            warnings.append(f"Extreme events were still found after {_ROUNDS} rounds: the model doesn't suit the data.")

        unreplaced = self._on_unreplaced(fit, values) if events else fit
        if not unreplaced.converged:
            warnings.append("The fit to the unreplaced data did not converge: its likelihood is a lower bound.")
        if failed := [
            f"{term.name} in {family.parameters[own]}"
            for own, term in sorted(search.failed)
            if term not in fit.terms[own]
        ]:
            warnings.append(f"Left out {listing(failed, 3)}: the fit did not converge, as the spread would vanish.")
        residuals, known = standardized(fit, cleaned, rng), values[~np.isnan(values)]
        size, deviance = len(fit.used), -2 * unreplaced.log_likelihood
        return Decomposition(
            station=station,
            months=len(known),
            start_year=start_year,
            model=family.name,
            terms=Named(
                (name, [t.name for t in sorted(own)]) for name, own in zip(family.parameters, fit.terms, strict=True)
            ),
            log_likelihood=unreplaced.log_likelihood,
            converged=unreplaced.converged and not found,
            extreme_events=[events[place] for place in sorted(events)],
            claims=claim_p_values(likelihood, fit, self.seed),
            residual_tests=residual_tests(family, residuals, self.seed),
            comparison=[
                Comparison(
                    family.name, -deviance / 2, size, deviance + 2 * size, deviance + size * math.log(len(known))
                )
            ],
            thresholds=Named(zip(TAILS, np.percentile(known, [95, 5]).tolist(), strict=True)),
            warnings=warnings + _family_warnings(fit, known),
            values=values,
            residuals=residuals,
            fit=fit,
            covariance=likelihood.around(fit).covariance,
        )

    def _on_unreplaced(self, fit: Fit, values: FloatArray) -> Fit:
        likelihood = Likelihood(self.family, values)
        # A wild value can make the fit without it a hopeless place to start from.
        with np.errstate(over="ignore", invalid="ignore"):
            warm = likelihood.fit(fit.terms, fit)
        return warm if warm.converged else max(warm, likelihood.fit(fit.terms), key=lambda one: one.log_likelihood)


def _family_warnings(fit: Fit, known: FloatArray) -> list[str]:
    if known.min() < 0:
        is_for_rain = isinstance(fit.family, GumbelLocation) and np.mean(known < 0) > 0.01
        return ["Values go below zero, so this is no rain. For temperature, try --model gauss."] if is_for_rain else []
    warnings = []
    if (zeros := float(np.mean(known == 0))) >= _MANY_ZEROS:
        how = "The Weibull model censors them." if isinstance(fit.family, Weibull) else "Try --model weibull."
        warnings.append(f"{percent(zeros)} of the months are zero, so the lower tail is not to be trusted. {how}")
    negative = probabilities.chance(fit, fit.p, "lower", 0).reshape(-1, 12).mean(axis=0).max()
    if negative >= _REAL_CHANCE and isinstance(fit.family, GumbelLocation):
        warnings.append(
            f"The Gumbel model gives a negative value a chance of up to {percent(negative)} in a calendar month. "
            "For rain, that makes the lower tail doubtful: try --model weibull."
        )
    return warnings
