from tests.analyses.test_levels import DAYS, FLOW
from tests.app.driving import SIZES, check_screens, in_event_loop, opened
from tests.support import CONFIGS, table


@SIZES
@in_event_loop
async def test_stages(snapshot, size):
    await check_screens(snapshot, CONFIGS / "floods.toml", size)


@in_event_loop
async def test_peaks_bring_a_threshold_that_can_be_moved_and_does_not_outlive_them():
    async with opened(table("date,flow", DAYS, FLOW), "levels") as user:
        await user.point_at("Fit")
        await user.press("left")
        await user.go_to("Threshold")
        proposed = dict(user.session.page.facts)
        await user.point_at("Threshold")
        await user.press("right")
        assert int(dict(user.session.page.facts)["Peaks"]) < int(proposed["Peaks"])
        await user.go_to("Fit")
        await user.point_at("Fit")
        await user.press("right")
        assert (user.session.run.chosen.fit, user.session.run.chosen.threshold) == ("gev", None)
