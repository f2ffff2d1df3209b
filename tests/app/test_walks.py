import json
from pathlib import Path

import numpy as np
import pytest

from tests.app.driving import in_event_loop, opened
from tests.support import CONFIGS, SAMPLES, table, write, write_grid
from xtrend_tui.app.screens.form import Form
from xtrend_tui.app.screens.question import Question
from xtrend_tui.app.screens.reader import Reader


@pytest.mark.parametrize(
    ("sample", "analysis", "stages"),
    [
        ("ordinary", "rate", "0 1 2 3 4 5 Check Summary"),
        ("segmented", "rate", "0 1 2 3 4 5 Check Summary"),
        ("extreme", "rate", "0 1 3 4 5 Check Summary"),
        ("times", "rate", "0 1 4 5 Check Summary"),
        ("network", "decompose", "Data Model Network Terms Residuals Probability Summary"),
        ("floods", "levels", "Data Fit Levels Change Summary"),
        ("storms", "outliers", "Data Fits Test Events Record Summary"),
    ],
)
@in_event_loop
async def test_enter_alone_reaches_the_commands_result_and_every_screen_has_help(cli, sample, analysis, stages):
    async with opened(SAMPLES / f"{sample}.csv", analysis) as user:
        for place, stage in enumerate(stages.split()):
            await user.press(*["enter"] * bool(place))
            assert user.stage.split()[0] == stage
            await user.press("question_mark")
            assert isinstance(user.app.screen, Reader)
            assert user.session.stage.name in user.screen
            await user.press("escape")
        summary = user.session.page.views[0].content.paragraphs
    assert summary == cli.json(analysis, SAMPLES / f"{sample}.csv")["summary"]


@in_event_loop
async def test_a_bad_entry_is_explained_and_going_back_keeps_the_choices():
    async with opened(SAMPLES / "ordinary.csv") as user:
        await user.go_to("2 Detect")
        await user.choose("k")
        for text, message in (("abc", "whole number"), ("900", "window")):
            await user.enter(text)
            assert isinstance(user.app.screen, Form)
            assert message in user.screen
            assert text in user.screen
        await user.enter("21")
        await user.point_at("z")
        await user.press("right")
        await user.go_to("4 Rate")
        await user.press("escape", "escape")
        assert "21, 4" in user.screen


@in_event_loop
async def test_the_check_of_the_choices_can_be_switched_off():
    async with opened(SAMPLES / "times.csv") as user:
        await user.go_to("4 Rate")
        await user.choose("Search and grid…")
        await user.press("down", "down", "down", "right", "enter")
        assert user.session.run.settings.sensitivity is False
        await user.go_to("5 Bands")
        await user.choose(user.session.menu[0].label)
        assert user.stage == "Summary"


@in_event_loop
async def test_a_saved_config_reopens_and_repeats_with_the_same_numbers(cli):
    async with opened(SAMPLES / "extreme.csv") as user:
        await user.go_to("3 Classify")
        await user.point_at("Classes")
        await user.press("right")
        await user.go_to("Summary")
        await user.press("ctrl+s", "enter", "e", "enter")
        await user.press("ctrl+s", "enter")
        assert isinstance(user.app.screen, Question)
    exported = json.loads(Path("extreme-rate/result.json").read_text())
    assert cli.json("run", "extreme.toml")["classes"] == exported["classes"]
    async with opened(Path("extreme.toml")) as user:
        await user.go_to("Summary")
        assert user.session.page.views[0].content.paragraphs == exported["summary"]
        assert not user.session.has_unsaved_work


@in_event_loop
async def test_one_can_leave_before_the_bootstrap_and_a_failed_export_loses_nothing():
    write("", "taken")
    async with opened(SAMPLES / "times.csv") as user:
        await user.go_to("4 Rate")
        await user.press("e")
        await user.enter("taken/out")
        assert "Can't write" in user.screen
        await user.enter("out")
    assert json.loads(Path("out/result.json").read_text())["classes"][0]["nsim"] == 0


@in_event_loop
async def test_long_work_shows_progress_and_can_be_cancelled():
    async with opened(SAMPLES / "times.csv") as user:
        await user.go_to("5 Bands")
        await user.choose("Simulations, seed…")
        await user.pilot.press("end", "ctrl+u", *"10000000", "enter")
        while "Bootstrap" not in user.screen:
            await user.pilot.pause(0.05)
        await user.press("escape")
        assert user.session.run.chosen.nsim == (2000,)
        await user.app.workers.wait_for_complete()


@in_event_loop
async def test_an_analysis_that_was_only_looked_at_is_no_unsaved_work():
    async with opened(SAMPLES / "floods.csv", "rate") as user:
        await user.press("enter", "a", "enter")
        assert user.session.analysis.name == "levels"
        await user.pilot.press("q")
        assert user.app.return_code == 0


@in_event_loop
async def test_quitting_with_unsaved_work_asks_first():
    async with opened(SAMPLES / "times.csv") as user:
        await user.press("enter", "q")
        assert "not saved" in user.screen
        await user.press("enter")
        assert user.stage == "1 Interval"
        await user.pilot.press("q", "down", "down", "enter")
        await user.pilot.pause()
        assert user.app.return_code == 0


@in_event_loop
async def test_a_bad_file_never_closes_the_app_and_an_ambiguous_one_can_be_settled():
    async with opened(write(b"\0\1\2" * 50)) as user:
        assert "binary" in user.screen
    days = [f"{1 + n % 12:02d}/{1 + n % 11:02d}/{1950 + n}" for n in range(40)]
    async with opened(table("date", days)) as user:
        assert user.session.error
        await user.press("enter", "enter")
        assert user.stage == "1 Interval"


@in_event_loop
async def test_a_station_opens_from_the_list_and_its_chance_follows_the_keys():
    async with opened(CONFIGS / "network.toml") as user:
        await user.go_to("Network")
        await user.press("tab", "tab", "tab", "s", "t", "enter")
        assert (user.stage, user.session.run.chosen.focus) == ("Terms", "drier")
        await user.go_to("Probability")
        await user.choose("Threshold")
        await user.enter("128")
        await user.point_at("Month")
        await user.press("left", "down", "left")
        assert user.walk.pane.view.caption.startswith("A December above 128 mm had a")
        assert user.walk.pane.view.caption.endswith("in 1999.")


@in_event_loop
async def test_a_typed_path_opens_from_the_start_screen():
    write((SAMPLES / "times.csv").read_bytes(), "my.events.csv")
    async with opened() as user:
        await user.press("enter", *"my.events.csv", "enter")
        assert user.stage == "0 Start"


@in_event_loop
async def test_a_grid_is_walked_through_the_outlier_test():
    async with opened(Path(write_grid("a.nc", np.random.default_rng(0).weibull(2, (6000, 4, 4)))), "outliers") as user:
        await user.go_to("Summary")
        assert "Gumbel" in user.screen


@pytest.mark.parametrize("name", ["[/]", "[b]x", "a\x1b[31mb"])
@in_event_loop
async def test_a_name_is_no_markup(name):
    rng = np.random.default_rng(0)
    async with opened(table(f"year,{name},B", np.arange(1950, 1990), *rng.gumbel(size=(2, 40))), "outliers") as user:
        for _ in range(5):
            assert name.replace("\x1b", "\\x1b") in user.screen or user.stage in ("Test", "Summary")
            await user.press("enter")
