import pytest

from tests.support import reading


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
