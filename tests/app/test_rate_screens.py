from tests.app.driving import SIZES, check_screens, in_event_loop
from tests.support import CONFIGS


@SIZES
@in_event_loop
async def test_stages(snapshot, size):
    await check_screens(snapshot, CONFIGS / "segmented.toml", size)
