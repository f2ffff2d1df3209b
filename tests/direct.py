"""The methods as their formulas state them, slowly. The tests and the benchmarks compare the engine with these."""

import numpy as np
from scipy import optimize, stats


def window(x, k, i):
    start = min(max(i - k, 0), len(x) - 2 * k - 1)
    return start, x[start : start + 2 * k + 1]


def median_cv(x, k):
    errors = []
    for i in range(len(x)):
        start, values = window(x, k, i)
        errors.append(abs(x[i] - np.median(np.delete(values, i - start))))
    return np.mean(errors), np.sqrt(np.sum(np.square(errors))) / len(x), np.median(errors)


def background(x, k):
    windows = np.array([window(x, k, i)[1] for i in range(len(x))])
    median = np.median(windows, axis=1)
    return median, np.median(np.abs(windows - median[:, None]), axis=1)


def with_pseudodata(events, left, right, rule):
    def outward(distances):
        i = np.arange(1, len(distances) + 1)
        x1, x2, x3 = (np.interp(i * thirds / 3, np.append(0, i), np.append(0, distances)) for thirds in (1, 2, 3))
        out = {"reflection": x3, "twopoint": 9 * x1 - 2 * x3, "threepoint": 5 * x1 + 4 * x2 - 10 / 3 * x3}[rule]
        return out[out >= 0]

    return np.concatenate([left - outward(np.sort(events - left)), events, right + outward(np.sort(right - events))])


def rate(points, time, h):
    return np.exp(-0.5 * ((time[:, None] - points) / h) ** 2).sum(axis=1) / (h * np.sqrt(2 * np.pi))


def bandwidth_cv(events, points, time, h):
    left_out = rate(points, events, h) - 1 / (h * np.sqrt(2 * np.pi))
    return np.trapezoid(rate(points, time, h) ** 2, time) - 2 * left_out.sum()


def classic_band(points, time, h, nsim, alpha=0.9):
    rng = np.random.default_rng(0)
    rates = np.maximum([rate(rng.choice(points, len(points)), time, h) for _ in range(nsim)], 1e-12)
    mean = rates.mean(axis=0)
    reach = np.quantile(np.abs(rates - mean) / np.sqrt(rates), alpha) * np.sqrt(rate(points, time, h))
    return np.maximum(mean - reach, 0), mean + reach


def design(terms, months):
    """A column per coefficient of one parameter, from the terms' names."""
    t = np.arange(1, months + 1)
    columns = {0: np.ones(months)}
    for term in terms:
        if term[0] == "S":
            j, k = int(term[1]), int(term[3])
            for wave in (np.cos, np.sin)[: 1 if j == 6 else 2]:
                columns[term, wave] = (t / months) ** k * wave(2 * np.pi * j * t / 12)
        else:
            columns |= {i: (t / months) ** i for i in range(1 if term[0] == "V" else int(term[1]), int(term[1]) + 1)}
    return np.column_stack(list(columns.values()))


def _gumbel_distance(x, b, a):
    if b.min() <= 0:
        return 1e30
    z = (x - a) / b
    return np.sum(np.log(b) + z + np.exp(-z))


def _cold_start(x, scale, location):
    b = x.std() * np.sqrt(6) / np.pi
    return np.concatenate(
        [b * np.eye(scale.shape[1])[0], (x.mean() - np.euler_gamma * b) * np.eye(location.shape[1])[0]]
    )


def by_powell(x, scale, location):
    """The distance and the two curves of a gumbel-scale model with these designs."""
    n = scale.shape[1]
    start = _cold_start(x, scale, location)
    with np.errstate(over="ignore"):
        best = optimize.minimize(lambda c: _gumbel_distance(x, scale @ c[:n], location @ c[n:]), start, method="Powell")
    return best.fun, scale @ best.x[:n], location @ best.x[n:]


def by_fisher_scoring(x, scale, location):
    n, c = scale.shape[1], _cold_start(x, scale, location)
    distance, cross = _gumbel_distance(x, scale @ c[:n], location @ c[n:]), np.euler_gamma - 1
    for _ in range(100):
        b = scale @ c[:n]
        z = (x - location @ c[n:]) / b
        pull, s, m = 1 - np.exp(-z), scale / b[:, None], location / b[:, None]
        both = cross * (s.T @ m)
        information = np.block([[(np.pi**2 / 6 + cross**2) * (s.T @ s), both], [both.T, m.T @ m]])
        if b.min() < 1e-6 * b.max():
            return np.inf, None, None
        step = np.linalg.solve(information, np.concatenate([(z * pull - 1) @ s, pull @ m]))
        while (new := _gumbel_distance(x, scale @ (c + step)[:n], location @ (c + step)[n:])) > distance + 1e-9:
            step /= 2
        c, gain, distance = c + step, distance - new, new
        if gain < 1e-6:
            break
    return distance, scale @ c[:n], location @ c[n:]


def stepwise(x, fitter=by_fisher_scoring, episodic=False):
    """The terms of the scale and of the location by the per-term rule, fitting every candidate from a cold start."""
    known, fits = ~np.isnan(x), {}

    def fit(terms):
        if terms not in fits:
            designs = [design(sorted(own), len(x))[known] for own in terms]
            fits[terms] = fitter(x[known], *designs)[0], sum(own.shape[1] for own in designs)
        return fits[terms]

    def p(smaller, larger):
        (low, q), (high, size) = fit(smaller), fit(larger)
        return stats.f.sf(2 * (low - high) / (size - q), size - q, known.sum() - size) if size > q else 1

    def toggled(terms, own, term):
        return tuple(part ^ {term} if place == own else part for place, part in enumerate(terms))

    def add_best(terms, own, offered):
        p_values = {term: p(terms, toggled(terms, own, term)) for term in offered if term not in terms[own]}
        best = min(p_values, key=p_values.get, default=None)
        return toggled(terms, own, best) if best and p_values[best] < 0.05 else terms

    fixed, trends = [f"S{j},0" for j in range(1, 7)], [f"T{i}" for i in range(1, 6)]
    changing = [f"S{j},{k}" for j in range(1, 7) for k in (1, 2)]
    terms = (frozenset(), frozenset())
    for offered in ((fixed, fixed[:1]), (fixed + changing + trends, fixed[:1] + trends)):
        seen = set()
        while terms not in seen:
            seen.add(terms)
            for own in (0, 1):
                terms = add_best(terms, own, fixed[:1] if own and terms[1] & set(trends) else offered[own])
                settled = {term[:3] + "0" for term in terms[own] & set(changing)}
                p_values = {term: p(toggled(terms, own, term), terms) for term in terms[own] - settled}
                if p_values and max(p_values.values()) >= 0.05:
                    terms = toggled(terms, own, max(p_values, key=p_values.get))
    return add_best(terms, 0, ["V2", "V3", "V4", "V5"]) if episodic else terms
