"""Steps 1 and 2: which terms are significant."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import fdtrc

from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.terms import CONSTANT, EPISODIC, OFFERED, SIZE, Kind, Term, toggled
from xtrend_tui.core.progress import Progress, silent

Selection = Literal["per-term", "familywise", "printed"]

_MONTHS_PER_COEFFICIENT = 3
_NO_INFORMATION = 1e-10


@dataclass(frozen=True)
class Candidate:
    """A term that could be added. `places` are its new coefficients, and `statistic` is its score test."""

    term: Term
    places: list[int]
    statistic: float


@dataclass(frozen=True)
class Trial:
    """A fit with one term more or less, and that term's p-value."""

    p: float
    statistic: float
    fit: Fit

    @property
    def rank(self) -> tuple[float, float]:
        return self.p, -self.statistic


def candidates(likelihood: Likelihood, fit: Fit, parameter: int, terms: Sequence[Term]) -> list[Candidate]:
    """Those of the terms that the data can tell apart from the ones already fitted."""
    around, used = likelihood.around(fit), set(fit.used)
    room = len(likelihood.x) // _MONTHS_PER_COEFFICIENT - len(used)
    by_size: dict[int, dict[Term, list[int]]] = {}
    for term in terms:
        places = [place for row in term.rows if (place := parameter * SIZE + row) not in used]
        if 0 < len(places) <= room:
            by_size.setdefault(len(places), {})[term] = places
    found = []
    for alike in by_size.values():
        own = np.array(list(alike.values()))
        sizes, directions = np.linalg.eigh(around.left[own[:, :, None], own[:, None, :]])
        tests = np.sum(
            (around.score[own][:, None] @ directions)[:, 0] ** 2 / np.maximum(sizes, _NO_INFORMATION), axis=1
        )
        pairs = zip(alike.items(), tests.tolist(), sizes[:, 0] > _NO_INFORMATION, strict=True)
        found += [Candidate(term, places, test) for (term, places), test, is_distinct in pairs if is_distinct]
    return found


def _removable(terms: frozenset[Term]) -> list[Term]:
    """A fixed wave stays for as long as a changing one could stand in for it."""
    return sorted(terms - {Term("S", term.order) for term in terms if term.kind == "changing cycle"})


class Search:
    """Score and Wald tests screen the terms. Any that could decide a step is then fitted, and judged by likelihood."""

    def __init__(
        self,
        likelihood: Likelihood,
        selection: Selection = "per-term",
        level: float = 0.95,
        progress: Progress = silent,
    ) -> None:
        self._likelihood, self._selection, self._risk, self._progress = likelihood, selection, 1 - level, progress
        self.failed: set[tuple[int, Term]] = set()
        """The terms that looked significant, but whose fit did not converge."""

    def cycle_and_trends(self) -> Fit:
        fit = self._likelihood.fit(CONSTANT)
        if not fit.converged:
            return fit
        fit = self._stepwise(fit, ["fixed cycle"])
        return self._stepwise(fit, ["fixed cycle", "changing cycle", "trend"])

    def episodic(self, fit: Fit) -> Fit:
        trial = self._best_addition(fit, 0, EPISODIC) if fit.converged else None
        return trial.fit if trial else fit

    def _best_addition(self, fit: Fit, parameter: int, terms: Sequence[Term]) -> Trial | None:
        """The term with the smallest p-value, if that one is significant."""
        hopes = []
        for candidate in candidates(self._likelihood, fit, parameter, terms):
            hope, added = 1.3 * candidate.statistic + 0.5, len(candidate.places)
            hopes.append(
                (self._p(hope, added, len(fit.used) + added, parameter, candidate.term), -hope, candidate.term)
            )
        best = None
        for hoped, negative, term in sorted(hopes):
            if hoped >= self._risk or (best and (hoped, negative) > best.rank):
                break
            larger = self._likelihood.fit(toggled(fit.terms, parameter, term), fit)
            trial = self._trial(fit, larger, parameter, term, larger)
            if trial.p < self._risk and not larger.converged:
                self.failed.add((parameter, term))
            elif trial.p < self._risk and (best is None or trial.rank < best.rank):
                best = trial
        return best

    def _stepwise(self, fit: Fit, kinds: Collection[Kind]) -> Fit:
        seen = set()
        while fit.terms not in seen:
            seen.add(fit.terms)
            for parameter in (0, 1):
                self._progress("Searching terms", 0.0)
                is_full = parameter == 1 and any(term.kind == "trend" for term in fit.terms[1])
                offered = [t for t in OFFERED[parameter] if t.kind in kinds and not (is_full and t.kind == "trend")]
                if added := self._best_addition(fit, parameter, offered):
                    fit = added.fit
                if dropped := self._weakest(fit, parameter, _removable(fit.terms[parameter])):
                    fit = dropped.fit
        return fit

    def _weakest(self, fit: Fit, parameter: int, terms: Sequence[Term]) -> Trial | None:
        """The fit without the term that has the largest p-value, if that one is not significant."""
        trials = []
        for term in terms:
            places = [fit.used.index(parameter * SIZE + row) for row in term.rows]
            own = fit.coefficients[parameter, term.rows]
            wald = float(own @ np.linalg.solve(self._likelihood.around(fit).covariance[places][:, places], own))
            if self._p(wald / 2, len(places), len(fit.used), parameter, term) >= self._risk:
                smaller = self._likelihood.fit(toggled(fit.terms, parameter, term), fit)
                trials.append(self._trial(smaller, fit, parameter, term, smaller))
        idle = [trial for trial in trials if trial.p >= self._risk and trial.fit.converged]
        return max(idle, key=lambda trial: trial.rank, default=None)

    def _trial(self, smaller: Fit, larger: Fit, parameter: int, term: Term, new: Fit) -> Trial:
        statistic = max(2 * (larger.log_likelihood - smaller.log_likelihood), 0)
        added = len(larger.used) - len(smaller.used)
        return Trial(self._p(statistic, added, len(larger.used), parameter, term), statistic, new)

    def _p(self, statistic: float, added: int, coefficients: int, parameter: int, term: Term) -> float:
        """`statistic` is twice the gain in log-likelihood. The papers print half of it."""
        f = statistic / added / (2 if self._selection == "printed" else 1)
        p = float(fdtrc(added, len(self._likelihood.x) - coefficients, f))
        if self._selection == "familywise":
            p *= sum(other.kind == term.kind for other in OFFERED[parameter])
        return p
