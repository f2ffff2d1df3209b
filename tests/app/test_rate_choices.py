"""Each of our choices is shown with its reason, and one key overrules it."""

import numpy as np

from tests.analyses.test_rate_defaults import daily_file
from tests.app.driving import in_event_loop, opened
from tests.support import table
from tests.validation.placebos import synthetic_river
from xtrend_tui.core import calendar


def river(keep=lambda days: days == days):
    record = synthetic_river(20, np.random.default_rng(0)).record
    days = calendar.to_days(record.time)
    return daily_file(days[keep(days)], record.values[keep(days)])


async def step(user, label, key="right"):
    await user.point_at(label)
    await user.press(key)
    return dict(user.session.page.facts)


@in_event_loop
async def test_part_0_shows_the_choices_and_overrules_those_of_the_record():
    async with opened(river(lambda days: (days < -5000) | (days > -4000)), size=(130, 40)) as user:
        await user.press("tab")
        assert all(word in user.screen for word in ("unobserved", "threshold", "separation", "bandwidth"))
        assert "Gaps" not in await step(user, "Holes")
        assert (await step(user, "Months"))["Season"] == "December to February"
        await step(user, "Detect")
        await user.go_to("2 Detect")
        assert "k, z" in dict(user.session.page.facts)


@in_event_loop
async def test_a_step_of_the_threshold_keeps_the_separation_and_can_be_undone():
    async with opened(river()) as user:
        await user.go_to("2 Detect")
        ours = dict(user.session.page.facts)
        higher = await step(user, "Threshold")
        assert higher["Separation"] == ours["Separation"]
        assert int(higher["Events n3"]) < int(ours["Events n3"])
        longer = await step(user, "Separation")
        assert (longer["Threshold"], longer["Separation"] != ours["Separation"]) == (higher["Threshold"], True)
        await user.choose("Choose both for me")
        assert dict(user.session.page.facts) == ours
        await user.go_to("4 Rate")
        await step(user, "Clusters")
        assert "taken as independent" in user.walk.pane.view.caption


@in_event_loop
async def test_a_zero_mad_gets_a_threshold_with_enter_alone():
    rain = np.maximum(np.random.default_rng(0).normal(-2, 2, 3000), 0)
    async with opened(table("t,rain", np.arange(3000), rain)) as user:
        await user.press("enter", "enter")
        assert ("Events n3", "30") in user.session.page.facts


@in_event_loop
async def test_uneven_samples_are_averaged_on_one_key():
    times = 1000 + 900 * np.linspace(0, 1, 5000) ** 0.8
    async with opened(table("year,x", times.round(3), np.random.default_rng(0).gumbel(size=5000))) as user:
        await user.choose("Average to 1 yr")
        assert ("Step", "1 yr") in user.session.page.facts
