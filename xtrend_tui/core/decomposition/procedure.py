"""Steps 1 to 4, for one series and one family."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition import probabilities
from xtrend_tui.core.decomposition.claims import claim_p_values, is_change_untested
from xtrend_tui.core.decomposition.extreme_events import ExtremeEvent, replace_extremes
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.outline import outline
from xtrend_tui.core.decomposition.power import with_best_power
from xtrend_tui.core.decomposition.residuals import residual_tests, standardized
from xtrend_tui.core.decomposition.result import USUAL_PERCENTILES, Comparison, Decomposition
from xtrend_tui.core.decomposition.sandwich import uncertainty
from xtrend_tui.core.decomposition.search import Search, Selection
from xtrend_tui.core.decomposition.suitability import goes_below_zero
from xtrend_tui.core.decomposition.tails import beyond_quantiles
from xtrend_tui.core.distributions.family import Family
from xtrend_tui.core.distributions.gumbel import GumbelLocation
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.named import Named
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import listing, percent

_ROUNDS = 20
_MANY_ZEROS = 0.05
_REAL_CHANCE = 0.02
_KINDS = {"fixed cycle": "seasonal swing", "changing cycle": "changing swing", "trend": "trend", "episodic": "episode"}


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
        if family.power is not None:
            family = outline(family, values).family
        cleaned, events, warnings = values.copy(), dict[int, ExtremeEvent](), []
        for rounds_left in reversed(range(_ROUNDS)):
            likelihood, search, fit = self._searched(family, cleaned)
            family = fit.family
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
        left_out = {
            f"the {family.parameters[own].replace('_', ' ')}'s {_KINDS[term.kind]}": None
            for own, term in sorted(search.failed)
            if term not in fit.terms[own]
        }
        if left_out:
            warnings.append(
                f"Left out terms for {listing(list(left_out), 3)}: the fit did not converge, "
                "as the spread would vanish."
            )
        residuals, known = standardized(fit, cleaned, rng), values[~np.isnan(values)]
        as_observed = standardized(fit, values, rng) if events else residuals
        claims = claim_p_values(likelihood, fit, self.seed)
        size, deviance = fit.size, -2 * unreplaced.log_likelihood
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
            claims=claims,
            residual_tests=residual_tests(family, residuals, self.seed),
            tails=beyond_quantiles(family, as_observed),
            untested_change=is_change_untested(fit, claims, search.failed),
            comparison=[
                Comparison(
                    family.name, -deviance / 2, size, deviance + 2 * size, deviance + size * math.log(len(known))
                )
            ],
            thresholds=Named((tail, float(np.percentile(known, own))) for tail, own in USUAL_PERCENTILES.items()),
            warnings=warnings + _family_warnings(fit, known),
            values=values,
            residuals=residuals,
            fit=fit,
            uncertainty=uncertainty(fit, cleaned),
        )

    def _searched(self, family: Family, values: FloatArray) -> tuple[Likelihood, Search, Fit]:
        """The terms are picked at the family's power, if it has one. That is then fitted to them."""
        likelihood = Likelihood(family, values)
        search = Search(likelihood, self.selection, self.level, self.progress)
        fit = with_best_power(search.episodic(search.cycle_and_trends()), values)
        if family.power and not fit.converged:
            return self._searched(replace(family, power=0.0), values)
        return likelihood if fit.family == family else Likelihood(fit.family, values), search, fit

    def _on_unreplaced(self, fit: Fit, values: FloatArray) -> Fit:
        likelihood = Likelihood(fit.family, values)
        # A wild value can make the fit without it a hopeless place to start from.
        with np.errstate(over="ignore", invalid="ignore"):
            warm = likelihood.fit(fit.terms, fit)
        best = warm if warm.converged else max(warm, likelihood.fit(fit.terms), key=lambda one: one.log_likelihood)
        return with_best_power(best, values)


def _family_warnings(fit: Fit, known: FloatArray) -> list[str]:
    if known.min() < 0:
        is_for_rain = isinstance(fit.family, GumbelLocation) and goes_below_zero(known)
        return ["Values go below zero, so this is no rain. For temperature, try --model gauss."] if is_for_rain else []
    warnings = []
    if (zeros := float(np.mean(known == 0))) >= _MANY_ZEROS:
        how = "The model censors them." if fit.family.lower_end == 0 else "Try --model box-cox or weibull."
        warnings.append(f"{percent(zeros)} of the months are zero, so the lower tail is not to be trusted. {how}")
    negative = probabilities.chance(fit, fit.p, "lower", 0).reshape(-1, 12).mean(axis=0).max()
    if negative >= _REAL_CHANCE and isinstance(fit.family, GumbelLocation):
        warnings.append(
            f"The Gumbel model gives a negative value a chance of up to {percent(negative)} in a calendar month. "
            "For rain, that makes the lower tail doubtful: try --model box-cox or weibull."
        )
    return warnings
