"""The distributions that a month's value can come from."""

from typing import Literal

from xtrend_tui.core.distributions.family import Family
from xtrend_tui.core.distributions.gauss import Gauss
from xtrend_tui.core.distributions.gumbel import GumbelLocation, GumbelScale
from xtrend_tui.core.distributions.weibull import Weibull

Model = Literal["gumbel-scale", "gumbel-location", "gauss", "weibull", "best"]

FAMILIES: dict[str, type[Family]] = {
    "gumbel-scale": GumbelScale,
    "gumbel-location": GumbelLocation,
    "gauss": Gauss,
    "weibull": Weibull,
}
