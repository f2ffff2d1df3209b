import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support import CONFIGS, ROOT, SAMPLES, monthly_rows, table, write
from tests.validation.decomposition import flow, rain, temperature
from xtrend_tui import decompose
from xtrend_tui.analyses import analysis_named
from xtrend_tui.analyses.decomposition import fits, pages, results
from xtrend_tui.analyses.starting import new_run
from xtrend_tui.charts.model import Chart
from xtrend_tui.core.decomposition.procedure import Procedure
from xtrend_tui.runs.workers import Workers


def test_the_samples_terms_are_found(cli):
    stations = {one["station"]: one for one in cli.json("run", CONFIGS / "network.toml")["stations"]}
    firm = {id: {claim for claim, p in one["claims"].items() if p < 0.005} for id, one in stations.items()}
    assert firm["steady-1"] == firm["steady-2"] == set()
    assert firm["wetter-1"] == firm["drier"] == {"trend_location"}
    assert (firm["wilder"], firm["winters"]) == ({"trend_scale"}, {"changing_cycle"})
    assert "episodic" in firm["episode"]
    assert stations["winters"]["change"]["upper"][0] > 0 > stations["winters"]["change"]["upper"][6]
    assert [event["date"] for event in stations["steady-2"]["extreme_events"]] == ["1954-07"]
    assert min(stations["drier"]["change"]["lower"]) > 0 > max(stations["drier"]["change"]["upper"])


def test_the_command_equals_the_function(cli):
    x = rain(0, 40, location_trend=20)
    (station,) = cli.json("decompose", monthly_rows({"A": x}))["stations"]
    found = decompose(x)
    assert (station["terms"], station["months"]) == (found.terms, 480)
    assert station["log_likelihood"] == pytest.approx(found.log_likelihood)
    assert station["change"]["upper"] == pytest.approx(found.change.upper)


def test_bad_stations_are_skipped_and_short_ones_get_no_change(cli):
    stations = {"A": rain(0, 40), "B": rain(1, 40), "late": np.append([np.nan] * 300, rain(2, 15))}
    stations |= {"empty": [np.nan] * 480, "flat": [5] * 480, "short": rain(3, 9)}
    result = cli.json("decompose", monthly_rows(stations))
    assert result["years"] == [1901, 1940]
    assert [(one["station"], one["change"] is None) for one in result["stations"]] == [
        ("A", False),
        ("B", False),
        ("late", True),
    ]
    assert [one["station"] for one in result["skipped"]] == ["empty", "flat", "short"]
    assert sum(result["network"]["upper"][key][0] for key in ("none", "rises", "falls")) == 2
    later = cli.json("decompose", "data.csv", "--years", 1926, 1940)
    assert [(one["months"], one["change"] is None) for one in later["stations"]] == [(180, False)] * 3


@pytest.mark.parametrize(("how", "flags"), [(np.sum, []), (np.mean, ["--aggregate", "mean"])])
def test_days_become_months_and_an_incomplete_month_is_missing(cli, how, flags):
    days = np.arange("1950-01-01", "1965-01-01", dtype="datetime64[D]")
    daily = np.maximum(np.random.default_rng(0).normal(1, 4, len(days)), 0).round(1)
    daily[40] = np.nan
    (station,) = cli.json("decompose", table("date,rain", days, daily), *flags)["stations"]
    months = days.astype("datetime64[M]")
    expected = decompose([how(daily[months == month]) for month in np.unique(months)])
    assert station["months"] == 179
    assert cli.json("decompose", "data.csv", "--complete", 0.9)["stations"][0]["months"] == 180
    assert station["log_likelihood"] == pytest.approx(expected.log_likelihood)


def test_decimal_years_and_a_bare_list_are_months_too(cli):
    x = rain(0, 20)
    expected = pytest.approx(decompose(x).log_likelihood)
    decimal = table("time,rain", (1901 + np.arange(240) / 12).round(3), x)
    assert cli.json("decompose", decimal)["stations"][0]["log_likelihood"] == expected
    assert "--start-year" in cli.error("decompose", table("rain", x))
    assert cli.json("decompose", "data.csv", "--start-year", 1901)["stations"][0]["log_likelihood"] == expected


def test_annual_values_are_refused(cli):
    assert "one value a year" in cli.error("decompose", table("year,rain", range(1700, 1940), rain(0, 20)))


def test_dry_months_are_warned_of_and_weibull_gives_their_chance(cli):
    x = np.floor(8 * np.random.default_rng(0).weibull(1.0, 600))
    file = monthly_rows({"A": x})
    warnings = " ".join(cli.json("decompose", file, "--model", "gumbel-scale")["warnings"])
    assert "months are zero" in warnings
    assert "negative" in warnings
    assert decompose(x, model="weibull").probability("lower").value.mean() == pytest.approx(np.mean(x == 0), abs=0.02)


def opened(file, **settings):
    return new_run(analysis_named("decompose"), [file], settings)


def lognormal(seed, spread, years=60):
    return np.random.default_rng(seed).lognormal(4, spread, 12 * years)


@pytest.mark.parametrize(
    ("values", "model", "reason"),
    [
        (rain(0, 40), "gumbel-scale", "don't clearly reject"),
        (temperature(0, 15) - 5, "gauss", "below zero"),
        (temperature(0, 15) + 273.15, "gauss", "vary too little"),
        (np.where(np.arange(480) == 77, 99.9, temperature(0, 40) + 10), "gauss", "vary too little"),
        (lognormal(0, 1.2), "box-cox", "clearly reject it (p"),
        (flow(0, 20), "box-cox", "follows the last"),
    ],
    ids=["rain", "celsius", "kelvin", "a wild value", "skewed", "river"],
)
def test_the_default_model_suits_the_data_and_keeps_the_usual_keys(cli, values, model, reason):
    found = cli.json("decompose", monthly_rows({"A": values}))
    (station,) = found["stations"]
    assert found["model"] == station["model"] == model
    assert reason in found["choices"][0]
    assert {"location", "scale"} <= station["terms"].keys()
    assert {"trend_location", "trend_scale"} <= station["claims"].keys()
    assert model != "gauss" or station["claims"]["trend_location"] == station["claims"]["trend_mean"]


def test_a_network_gets_one_model_that_holds_every_station(cli):
    skewed = {f"s{seed}": lognormal(seed, 1.2, 40) for seed in range(3)}
    found = cli.json("decompose", monthly_rows(skewed | {"rain": np.abs(rain(0, 40))}))
    assert {station["model"] for station in found["stations"]} == {"box-cox"}
    found = cli.json("decompose", monthly_rows(skewed | {"below": rain(0, 40) - 20}))
    assert (len({station["model"] for station in found["stations"]}), found["skipped"]) == (1, [])


def test_a_better_family_is_named_where_only_the_calibrated_test_objects(cli):
    found = cli.json("decompose", monthly_rows({"A": lognormal(1, 0.6)}))
    tests = found["stations"][0]["residual_tests"]
    assert tests["calibrated"] < 0.1 < tests["distribution"]
    assert (found["model"], found["better_model"]) == ("gumbel-scale", "box-cox")
    assert "--model box-cox" in found["warnings"][0]


def test_a_wrong_model_of_the_users_is_kept_and_warned_of_first(cli):
    found = cli.json("decompose", monthly_rows({"A": temperature(0)}), "--model", "gumbel-scale")
    assert (found["model"], found["choices"]) == ("gumbel-scale", [])
    assert "clearly reject" in found["warnings"][0]
    assert "--model gauss" in found["warnings"][0]


def test_the_model_in_use_is_compared_even_if_the_others_allowed_cannot_hold_the_data():
    run = opened(monthly_rows({"A": temperature(0, 20) - 8}), model="gauss", among="box-cox")
    assert [(one.model, bool(one.reason)) for one in fits.comparison(run)] == [("gauss", False), ("box-cox", True)]


def test_a_config_of_format_1_keeps_its_model(cli):
    x = lognormal(0, 1.2)
    monthly_rows({"A": x})
    config = 'format = 1\nanalysis = "decompose"\ndata = "data.csv"\n'
    found = cli.json("run", write(config, "old.toml"))
    assert found["stations"][0]["log_likelihood"] == pytest.approx(decompose(x).log_likelihood)
    assert any("would now choose box-cox" in warning for warning in found["warnings"])
    found = cli.json("run", write(config + 'model = "best"\n', "old.toml"))
    assert [one["model"] for one in found["stations"][0]["comparison"]][-1] == "weibull"
    assert any("leaves box-cox out" in warning for warning in found["warnings"])


def test_the_tails_are_counted_on_the_users_own_values(cli):
    x = rain(0)
    x[500] = 2000
    scale, location = decompose(x).fit.p
    below = stats.gumbel_r.cdf(x, location, scale)
    expected = [(np.sum(own < chance), 1200 * chance) for own in (1 - below, below) for chance in (0.05, 0.01, 0.002)]
    found = cli.json("decompose", monthly_rows({"A": x}))
    assert [(own["observed"], own["expected"]) for own in found["stations"][0]["tails"]] == expected


def test_a_threshold_is_warned_of_only_where_the_model_is_off(cli):
    def warned(file, upper):
        warnings = cli.json("decompose", file, "--model", "gauss", "--upper", upper)["warnings"]
        return " ".join(warning for warning in warnings if "--upper" in warning)

    assert "too rare: 12 occurred" in warned(monthly_rows({"A": rain(0)}), "99%")
    assert not warned(monthly_rows({"A": temperature(0)}), "99%")
    assert "model alone" in warned("data.csv", 30)


def test_the_headline_gives_the_answer_in_plain_words(cli):
    x = rain(0, location_trend=25)
    found = cli.json("decompose", monthly_rows({"A": x}))
    assert found["headline"].startswith("A, 1901–2000: the record shows a rise in the typical value. A")
    assert found["headline"].split(". ")[1] not in " ".join(found["summary"])
    assert "a seasonal swing and a linear trend" in found["summary"][0]
    assert "no change" in cli.json("decompose", monthly_rows({"A": rain(1)}))["headline"]


def test_an_episode_that_may_be_chance_is_warned_of(cli):
    found = cli.json("run", ROOT / "tests" / "saved" / "decompose-2.toml")
    (station,) = found["stations"]
    assert station["terms"]["mean"][-1].startswith("V")
    assert station["claims"]["episodic"] > 0.05
    assert any("slow episode that may well be chance" in warning for warning in found["warnings"])


def test_a_change_that_could_not_be_computed_is_not_called_none(cli):
    found = cli.json("decompose", monthly_rows({"A": rain(0, 30), "B": rain(1, 30)}), "--years", 1890, 1930)
    assert not any("as likely" in text for text in [found["headline"], *found["summary"]])
    assert any("could not be computed" in text for text in found["summary"])

    # The spread falls to nothing, so that no trend in it can be fitted.
    fading = 50 + np.maximum(np.linspace(30, -10, 360), 0) * np.random.default_rng(0).normal(size=360)
    found = cli.json("decompose", monthly_rows({"A": fading}), "--model", "gauss", "--event-risk", 0)
    (station,) = found["stations"]
    assert "could not be computed" in found["headline"]
    assert station["claims"]["trend_standard_deviation"] != 1
    assert station["change"]["upper"] == [None] * 12


def test_sentences_and_legends_have_no_symbols_and_rising_is_red():
    run = opened(SAMPLES / "network.csv", stations=str(SAMPLES / "network_stations.csv"), focus="winters")
    finding, views = results.finding(run), results.views(run)
    layers = [layer for view in views if isinstance(view.content, Chart) for layer in view.content.layers]
    texts = [finding.headline, *finding.summary, *finding.warnings, *(layer.label for layer in layers)]
    texts += [view.caption for view in views if view.name != "terms"]
    assert not [text for text in texts if re.search(r"μ|\bfirm|H[°⁺⁻]|\bS\d,\d|\b[TV]\d\b", text)]
    colours = {(layer.marker, layer.colour) for layer in layers if getattr(layer, "marker", "") in ("up", "down")}
    assert colours == {("up", "red"), ("down", "blue")}


def test_a_tiny_p_reads_the_same_in_the_table_and_its_caption():
    run = opened(monthly_rows({"A": rain(0, location_trend=150)}))
    (view,) = [view for view in pages.model(run).views if view.name == "claims"]
    assert "p < 1e-15" in view.caption
    assert view.content.texts()[2][2] == "< 1e-15"


def test_no_station_is_fitted_twice(monkeypatch):
    fitted, carry_out = [], Procedure.carry_out

    def counting(procedure, values, start_year, station):
        fitted.append((station, procedure.family.name))
        return carry_out(procedure, values, start_year, station)

    monkeypatch.setattr(Procedure, "carry_out", counting)
    run = replace(opened(monthly_rows({"A": rain(0, 20), "B": rain(1, 20)})), workers=Workers(jobs=1))
    pages.network(run)
    for focus in "AB":
        results.views(run.changed(focus=focus))
    assert len(fitted) == len(set(fitted)) == 10
    pages.network(run.changed(selection="printed"))
    assert len(fitted) == 12


def test_the_month_that_the_headline_names_has_a_figure(cli):
    result = cli.json("decompose", monthly_rows({"a": rain(0, changing=14)}), "--month", "April", "--out", "out")
    month = re.search(r"\b(June|July|August|December|January|February)\b", result["headline"])[1]
    assert Path(f"out/probability-upper-{month.lower()}.png").exists()


def test_snow_is_sent_to_another_analysis(cli):
    is_summer = np.isin(np.arange(240) % 12, range(4, 9))
    file = monthly_rows({f"s{seed}": np.where(is_summer, 0, rain(seed, 20).clip(0)) for seed in range(3)})
    assert re.match("The change could not be computed at .* never vary", cli.json("decompose", file)["headline"])


def test_the_networks_files_keep_the_layout_that_programs_read(cli):
    rises = cli.json("decompose", SAMPLES / "network.csv", "--out", "out")["network"]["upper"]["rises"]
    written = pd.read_csv("out/network-upper.csv", index_col="row")
    assert list(written.index) == ["H°", "H⁺", "H⁻", "A⁺", "A⁻", "μ_A"]
    assert written.loc["H⁺"].tolist() == rises
    assert list(pd.read_csv("out/counts.csv")) == ["found", "stations", "firm", "chance"]
