"""The distributions that a month's value can come from."""

from typing import Literal

from xtrend_tui.core.distributions.box_cox import BoxCox
from xtrend_tui.core.distributions.family import Family
from xtrend_tui.core.distributions.gauss import Gauss
from xtrend_tui.core.distributions.gumbel import GumbelLocation, GumbelScale
from xtrend_tui.core.distributions.weibull import Weibull

FamilyName = Literal["gumbel-scale", "gumbel-location", "gauss", "weibull", "box-cox"]
Model = Literal[FamilyName, "best"]

FAMILIES: dict[FamilyName, type[Family]] = {
    "gumbel-scale": GumbelScale,
    "gumbel-location": GumbelLocation,
    "gauss": Gauss,
    "weibull": Weibull,
    "box-cox": BoxCox,
}
