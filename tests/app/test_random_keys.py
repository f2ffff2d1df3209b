"""Random keys, clicks and resizes on every screen, without waiting for computations. The app must survive them."""

import random

import pytest

from tests.app.driving import in_event_loop, opened
from tests.support import CONFIGS
from xtrend_tui.app.screens.picker import Picker

KEYS = [
    *["enter", "down", "tab", "right", "escape"] * 3,
    *["up", "left", "shift+tab", "pageup", "pagedown", "home", "end", "backspace", "space", "ctrl+s", "ctrl+t"],
    *["plus", "minus", "comma", "full_stop", "question_mark", *"rtsSwp0179"],
]


async def monkey(user, rng, steps):
    for _ in range(steps):
        roll = rng.random()
        if isinstance(user.app.screen, Picker):
            await user.pilot.press("escape")
        elif roll < 0.06:
            await user.pilot.resize_terminal(rng.randint(10, 150), rng.randint(4, 50))
        elif roll < 0.12:
            await user.pilot.click(offset=tuple(rng.randrange(side) for side in user.app.size))
        else:
            await user.pilot.press(rng.choice(KEYS))


@pytest.mark.parametrize(("seed", "sample"), list(enumerate(["segmented", "extreme", "network", "storms", "floods"])))
@in_event_loop
async def test_the_app_survives(seed, sample, monkeypatch):
    rng = random.Random(seed)
    async with opened(CONFIGS / f"{sample}.toml") as user:
        monkeypatch.setattr(user.app, "exit", lambda *args, **kwargs: None)
        for stage in range(len(user.session.stages)):
            user.app.open(CONFIGS / f"{sample}.toml")
            await user.wait()
            while user.app.screen.jobs.busy:
                await user.pilot.pause(0.02)
            user.app.screen.action_goto(stage)
            await monkey(user, rng, 18)
        assert user.app.is_running
