"""Every screen as text. After a wanted change: pytest tests/app/test_snapshots.py --snapshot-update"""

import pytest

from tests.app.driving import in_event_loop, opened
from tests.support import CONFIGS

SIZES = pytest.mark.parametrize("size", [(80, 24), (130, 40)], ids=["80x24", "130x40"])


@SIZES
@pytest.mark.parametrize("sample", ["segmented", "network", "storms"])
@in_event_loop
async def test_stages(snapshot, sample, size):
    async with opened(CONFIGS / f"{sample}.toml", size=size) as user:
        while user.stage != "Summary":
            assert user.screen == snapshot(name=user.stage)
            await user.press("enter")
        assert user.screen == snapshot(name=user.stage)


@SIZES
@in_event_loop
async def test_start_and_dialogs(snapshot, size):
    async with opened(size=size) as user:
        assert user.screen == snapshot(name="start")
        await user.press(*["down"] * 4, "enter", "enter")
        for name, key in {
            "help": "question_mark",
            "plot": "p",
            "save": "ctrl+s",
            "export": "e",
            "warnings": "w",
        }.items():
            await user.press(key)
            assert user.screen == snapshot(name=name)
            await user.press("escape")
