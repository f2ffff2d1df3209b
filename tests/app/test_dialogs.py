from tests.app.driving import SIZES, in_event_loop, opened
from tests.support import CONFIGS


@SIZES
@in_event_loop
async def test_start(snapshot, size):
    async with opened(size=size) as user:
        assert user.screen == snapshot


@SIZES
@in_event_loop
async def test_dialogs(snapshot, size):
    keys = {"help": "question_mark", "plot": "p", "save": "ctrl+s", "export": "e", "warnings": "w"}
    async with opened(CONFIGS / "ordinary.toml", size=size) as user:
        await user.press("enter")
        for name, key in keys.items():
            await user.press(key)
            assert user.screen == snapshot(name=name)
            await user.press("escape")
