"""What a newcomer meets: the first screen, the analysis that we propose, saved work, and small terminals."""

from pathlib import Path

import numpy as np
import pytest
from textual_fspicker.parts import DirectoryNavigation

from tests.analyses.test_rate_defaults import DAYS, FLOW, QUICK, daily_file
from tests.app.driving import in_event_loop, opened
from tests.support import SAMPLES, table, write, write_grid

LONG_NAME = "usgs_tippecanoe_daily_03331500_discharge"


@in_event_loop
async def test_enter_alone_leads_from_the_first_screen_to_an_answer():
    async with opened() as user:
        await user.press(*["enter"] * 9)
        assert user.stage == "Summary"
        assert "became more frequent" in user.session.page.views[0].content.headline


@pytest.mark.parametrize(
    ("sample", "analysis"),
    [("network", "decompose"), ("floods", "levels"), ("storms", "levels"), ("ordinary", "rate"), ("extreme", "rate")],
)
@in_event_loop
async def test_a_file_opens_in_the_analysis_that_suits_it(sample, analysis):
    async with opened(SAMPLES / f"{sample}.csv") as user:
        assert (user.session.analysis.name, user.session.error) == (analysis, None)
        assert ("Press a for" in user.screen) == (analysis != "rate")


@pytest.mark.parametrize(("days", "analysis"), [(30, "decompose"), (360, "levels")])
@in_event_loop
async def test_a_grid_opens_in_the_analysis_that_suits_it(days, analysis):
    write_grid(file := Path("a.nc"), np.random.default_rng(0).gumbel(40, 9, (360, 2, 2)), calendar="360_day", step=days)
    async with opened(file) as user:
        assert (user.session.analysis.name, user.session.error) == (analysis, None)


@in_event_loop
async def test_another_analysis_reads_the_file_alike_and_the_first_keeps_its_place():
    file = table("date,stage,flow", DAYS.astype(int).astype("datetime64[D]"), 1 + FLOW / 9, FLOW)
    async with opened(file) as user:
        await user.choose("Columns…")
        await user.press("down")
        await user.enter("stage")
        await user.press("4", "a", "enter")
        assert (user.session.analysis.name, user.session.run.chosen.value) == ("levels", "stage")
        await user.press("q")
        assert "Occurrence rate" in user.screen
        await user.press("enter", "a", "enter")
        assert user.stage == "4 Rate"


@in_event_loop
async def test_a_saved_config_opens_at_its_result_and_follows_a_grown_file_on_one_key(cli):
    cli.text("rate", daily_file(DAYS[:4000], FLOW[:4000]), *QUICK, "--out", "out")
    async with opened(Path("out/xtrend.toml")) as user:
        assert user.stage == "Summary"
        await user.press("2")
        assert user.stage == "2 Detect"
    daily_file(DAYS[:4400], FLOW[:4400])
    async with opened(Path("out/xtrend.toml")) as user:
        assert user.session.error
        await user.press("enter")
        assert ("Points n1", "4,400") in user.session.page.facts


@in_event_loop
async def test_a_name_longer_than_its_field_is_visible_and_paths_complete():
    Path("finished").mkdir()
    async with opened(write((SAMPLES / "times.csv").read_bytes(), f"{LONG_NAME}.csv")) as user:
        await user.press("ctrl+s")
        assert "discharge.toml" in user.screen
        await user.press("end", "ctrl+u", *"fin", "right", *"/a", "enter")
    assert Path("finished/a.toml").exists()


@in_event_loop
async def test_the_picker_keeps_the_files_that_match_what_is_typed():
    for name in ("rhine.csv", "elbe.csv", "upper-rhine.csv"):
        write("", name)
    async with opened() as user:
        await user.press("enter", *"rhi")
        shown = [option.location.name for option in user.app.screen.query_one(DirectoryNavigation).options]
        assert shown == ["..", "rhine.csv", "upper-rhine.csv"]


@in_event_loop
async def test_a_long_warning_keeps_its_advice_on_a_small_screen():
    x = np.repeat(np.random.default_rng(0).normal(size=400) ** 3, 5) + np.random.default_rng(1).normal(size=2000) / 9
    async with opened(table("t,x", np.arange(2000), x), size=(50, 24)) as user:
        await user.press("2")
        await user.choose("Fixed threshold…")
        await user.enter("95%")
        assert "Count each cluster once with “Separation”" in " ".join(user.screen.split())
