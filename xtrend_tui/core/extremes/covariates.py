"""How the location and the scale follow covariates c.

θ holds the location μ₀, ln σ₀ and the shape, then the slopes: those of the location before those of the scale.

    location       μ = μ₀ + β·c
    scale          ln σ = ln σ₀ + γ·c
    both           both of these
    proportional   μ and σ are both multiplied by exp(α·c)
"""

from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import FloatArray

Varies = Literal["location", "scale", "both", "proportional"]


def slope_count(varies: Varies, covariates: int) -> int:
    return 2 * covariates if varies == "both" else covariates


def location_slopes(varies: Varies, covariates: int) -> slice:
    """Where θ holds β."""
    return slice(3, 3 + covariates if varies in ("location", "both") else 3)


def scale_slopes(varies: Varies, covariates: int) -> slice:
    """Where θ holds γ or α."""
    return slice(location_slopes(varies, covariates).stop, 3 + slope_count(varies, covariates))


def location_and_log_scale(
    theta: FloatArray, covariates: FloatArray, varies: Varies, zero: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """θ and the covariates run along their last axes. `zero` is where the data's own 0 lies on the location's axis."""
    location, log_scale, count = theta[..., 0], theta[..., 1], covariates.shape[-1]
    if not count:
        return location, log_scale

    def effect(slopes: slice) -> FloatArray:
        return np.asarray(sum(theta[..., slopes.start + k] * covariates[..., k] for k in range(count)))

    if varies in ("location", "both"):
        location = location + effect(location_slopes(varies, count))
    if varies != "location":
        growth = effect(scale_slopes(varies, count))
        log_scale = log_scale + growth
        if varies == "proportional":
            location = zero + (location - zero) * np.exp(growth)
    return location, log_scale
