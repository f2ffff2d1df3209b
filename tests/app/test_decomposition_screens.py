import numpy as np

from tests.app.driving import SIZES, check_screens, in_event_loop, opened
from tests.support import CONFIGS, monthly_rows
from tests.validation.decomposition import rain
from xtrend_tui.core.calendar import MONTHS


@SIZES
@in_event_loop
async def test_stages(snapshot, size):
    await check_screens(snapshot, CONFIGS / "network.toml", size)


@in_event_loop
async def test_the_networks_table_shows_twelve_months_and_its_sentence_follows_the_month():
    async with opened(CONFIGS / "network.toml") as user:
        await user.go_to("Network")
        await user.point_at("Month")
        await user.press("left")
        assert user.walk.pane.view.caption.startswith("A December above")
        assert user.walk.pane.table.max_scroll_x == user.walk.pane.table.max_scroll_y == 0
        await user.press("tab", "tab")
        assert (user.walk.pane.view.name, user.walk.pane.table.max_scroll_x) == ("counts", 0)
        await user.go_to("Probability")
        await user.press("shift+tab")
        assert user.walk.pane.view.name == "station-changes"
        assert user.walk.pane.table.max_scroll_x == user.walk.pane.table.max_scroll_y == 0


@in_event_loop
async def test_a_better_family_is_one_key_away():
    file = monthly_rows({"A": np.random.default_rng(1).lognormal(4, 0.6, 720)})
    async with opened(file, "decompose") as user:
        await user.go_to("Model")
        assert "box-cox fits better" in user.screen
        await user.choose("Switch to box-cox")
        assert "Model ‹ box-cox ›" in user.screen
        await user.go_to("Summary")
        assert "In the box-cox model" in user.screen


@in_event_loop
async def test_the_month_that_changed_most_is_one_key_away():
    async with opened(monthly_rows({"a": rain(0, changing=14)})) as user:
        await user.go_to("Probability")
        await user.point_at("Month")
        await user.press("right", "right", "right")
        (offer,) = [decision.label for decision in user.session.menu if decision.label.startswith("Largest change")]
        await user.choose(offer)
        month = MONTHS[user.session.run.chosen.month - 1]
        assert month in user.session.analysis.conclude(user.session.run).headline
        assert "Largest change" not in user.screen
