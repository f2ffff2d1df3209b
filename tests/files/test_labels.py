import re

import numpy as np
import pytest

from tests.support import reading, table


@pytest.mark.parametrize(
    ("header", "time", "value"),
    [
        ("age_mid_yrBP,NO3_ppb", "Age [yr BP]", "NO3 [ppb]"),
        ("year_CE,S_ug_per_kg", "Year CE", "S [ug/kg]"),
        ("Age_ka,CHAR_per_cm2_yr", "Age [ka]", "CHAR [per cm2 yr]"),
        ("year,daily_rain_mm", "Year", "daily rain [mm]"),
        ("t_obs,flow_in", "t_obs", "flow_in"),
        ("year,prec_in", "Year", "prec [in]"),
    ],
)
def test_units_that_are_joined_to_a_heading_reach_the_labels(header, time, value):
    found = reading(f"{header}\n1,2.5\n2,3.5\n3,1.5\n")
    assert (found.axis.label, found.value_label) == (time, value)


@pytest.mark.parametrize("analysis", ["rate", "levels", "decompose", "outliers"])
def test_a_number_does_not_run_into_a_unit_that_begins_with_one(cli, analysis):
    days = np.datetime64("1980-01-01") + np.arange(25 * 365)
    file = table("date,rain [0.1 mm]", days, np.random.default_rng(0).gamma(0.5, 40, len(days)).round())
    found = cli.json(analysis, file)
    text = " ".join([found["headline"], *found["summary"]])
    assert re.search(r"\d × 0\.1 mm", text)
    assert not re.search(r"\d 0\.1 mm", text)
