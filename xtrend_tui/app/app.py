"""The application: it opens screens, and leaves the work to them."""

from pathlib import Path
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from xtrend_tui.app.opening import Open
from xtrend_tui.app.screens.start import StartScreen


class XtrendApp(App[None]):
    CSS_PATH = "style.tcss"
    TITLE = "XTREND"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (110, "-wide")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+t", "toggle_dark", show=False),
        Binding("ctrl+c", "quit", show=False),
    ]

    def __init__(self, file: Path | None = None) -> None:
        super().__init__()
        self._file = file
        self.faults: list[Exception] = []
        """Errors that are our fault. The app survives them, and the tests look here."""

    def get_default_screen(self) -> StartScreen:
        return StartScreen()

    def on_mount(self) -> None:
        if self._file:
            self.open(self._file)

    def on_open(self, message: Open) -> None:
        self.open(message.file, message.analysis, from_start=message.from_start)

    def open(self, file: Path, analysis: str | None = None, *, from_start: bool = False) -> None:
        # Imported here, so that the start screen does not wait for NumPy.
        from xtrend_tui.app.screens.walk import WalkScreen

        self.push_screen(WalkScreen(Open(file, analysis, from_start), self.faults))

    async def action_quit(self) -> None:
        """The topmost screen that has something to lose gets to ask first."""
        for screen in reversed(self.screen_stack):
            if leave := getattr(screen, "leave", None):
                leave(self.exit)
                return
        self.exit()
