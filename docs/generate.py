"""Write the parts of the docs that come from the program itself: make docs"""

import asyncio
import re
from pathlib import Path

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.app.app import XtrendApp
from xtrend_tui.files.bundled import sample_config
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.runs.settings import GridSettings
from xtrend_tui.settings import Definition

DOCS = Path(__file__).parent
INTRODUCTION = """# Settings

Each setting is a flag (`--k 13`), a config key (`k = 13`) and a field in the app. One without a default is chosen
from the data. A flag beats `--config FILE`, which beats `xtrend.toml` or `XTREND.CFG` in the working folder, which
beats the default. [Outputs](outputs.md) describes configs, and the flags that are never saved.

`make docs` writes this page from the settings' definitions.
"""


def row(definition: Definition) -> str:
    value = " or ".join(definition.choices) or definition.metavar.replace("|", " or ")
    notes = {"switch": f"on, or `--no-{definition.key}`", "repeated": f"{value}; repeatable"}
    value = notes.get(definition.shape.removesuffix(" pair"), value)
    bounds = f" {definition.bounds.capitalize()}." if definition.bounds else ""
    return (
        f"| `{definition.key}` | {value} | {definition.text(definition.default)} | {definition.label}. "
        f"{definition.help}{bounds} |"
    )


def settings_page() -> str:
    reading, common = ReadingSettings.definitions(), GridSettings.definitions()
    sections = {"Reading": (reading, {}), "All analyses": (common, reading)}
    for analysis in map(analysis_named, PACKAGES):
        sections[f"{analysis.title}: `{analysis.name}`"] = (analysis.settings.definitions(), common)
    lines = [INTRODUCTION]
    for title, (definitions, shared) in sections.items():
        rows = [row(definition) for name, definition in definitions.items() if name not in shared]
        lines += [f"## {title}", "", "| key | value | default | meaning |", "|---|---|---|---|", *rows, ""]
    return "\n".join(lines)


async def screenshot() -> str:
    """Part 5 of the first sample, the daily river."""
    app = XtrendApp(sample_config("river"))
    async with app.run_test(size=(104, 29)) as pilot:
        for keys in [[], ["5"]]:
            await pilot.press(*keys)
            await pilot.pause()
            await app.workers.wait_for_complete()
            await pilot.pause(0.3)
        # Without its web font, the picture needs no network.
        return re.sub(r"\s*@font-face \{.*?\}", "", app.export_screenshot(title="xtrend-tui"), flags=re.DOTALL)


if __name__ == "__main__":
    (DOCS / "settings.md").write_text(settings_page(), encoding="utf-8")
    (DOCS / "screenshot.svg").write_text(asyncio.run(screenshot()), encoding="utf-8")
