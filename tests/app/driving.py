"""Drives the app as a user would, and reads its screen."""

import asyncio
import functools
import io
from contextlib import asynccontextmanager

import pytest
from rich.console import Console

from tests.support import CONFIGS
from xtrend_tui.app.app import XtrendApp
from xtrend_tui.app.screens.walk import WalkScreen


def in_event_loop(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def walk(self):
        return next((screen for screen in self.app.screen_stack if isinstance(screen, WalkScreen)), None)

    @property
    def session(self):
        return self.walk.session

    @property
    def stage(self):
        return self.session.stage.label

    @property
    def screen(self):
        width, height = self.app.size
        console = Console(width=width, height=height, file=io.StringIO(), legacy_windows=False)
        console.print(
            self.app.screen._compositor.render_update(
                full=True, screen_stack=self.app._background_screens, simplify=True
            )
        )
        return "\n".join(line.rstrip() for line in console.file.getvalue().splitlines())

    async def wait(self):
        await self.pilot.pause()
        while self.walk and self.walk.jobs.busy:
            await self.pilot.pause(0.02)
        await self.pilot.pause()

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.wait()

    async def point_at(self, label):
        (place,) = [place for place, decision in enumerate(self.session.menu) if decision.label == label]
        moves = place - self.walk.menu.highlighted
        await self.pilot.press(*["down" if moves > 0 else "up"] * abs(moves))

    async def choose(self, label):
        await self.point_at(label)
        await self.press("enter")

    async def enter(self, text):
        """Replace the text of the field that has the focus, and submit it."""
        await self.pilot.press("end", "ctrl+u", *text)
        await self.press("enter")

    async def go_to(self, stage):
        while self.stage != stage:
            before = self.stage
            await self.choose(self.session.menu[0].label)
            assert self.stage != before, self.screen


@asynccontextmanager
async def opened(file=None, analysis=None, size=(80, 24)):
    """A sample's config opens at its start, as it does from the first screen."""
    is_sample = file is not None and file.parent == CONFIGS
    app = XtrendApp(None if analysis or is_sample else file)
    async with app.run_test(size=size) as pilot:
        if analysis or is_sample:
            app.open(file, analysis, from_start=is_sample)
        user = User(pilot)
        await user.wait()
        yield user
    if app.faults:
        raise app.faults[0]


SIZES = pytest.mark.parametrize("size", [(80, 24), (130, 40)], ids=["80x24", "130x40"])


async def check_screens(snapshot, file, size):
    """Every stage as text, reached with Enter. After a wanted change: pytest tests/app --snapshot-update"""
    async with opened(file, size=size) as user:
        while user.stage != "Summary":
            assert user.screen == snapshot(name=user.stage)
            await user.press("enter")
        assert user.screen == snapshot(name=user.stage)
