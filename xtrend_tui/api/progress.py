"""Progress where the caller can see it: a bar in a notebook, a line on a terminal, and else nothing."""

import html
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from xtrend_tui.api.kinds import Watching
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import as_text

_QUIET_SECONDS, _REDRAW_SECONDS = 0.5, 0.2


class _NotebookBar:
    def __init__(self) -> None:
        self._handle: Any = None

    def draw(self, task: str, share: float) -> None:
        from IPython.display import display

        text = f"{share:.0%} {task}"
        bar = f'<progress value="{share:.3f}"></progress> {html.escape(text)}'
        content = {"text/html": f'<div class="tex2jax_ignore mathjax_ignore">{bar}</div>', "text/plain": text}
        if self._handle:
            self._handle.update(content, raw=True)
        else:
            self._handle = display(content, raw=True, display_id=True)

    def clear(self) -> None:
        self._handle.update({"text/html": "", "text/plain": ""}, raw=True)


class _TerminalLine:
    def draw(self, task: str, share: float) -> None:
        print(f"\r\x1b[K{share:4.0%} {task[:70]}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def watched(watching: Watching | None) -> Iterator[Progress]:
    """Quick work shows nothing, and the display is gone when the work ends or is interrupted."""
    shown = _display() if watching in (None, True) else None
    if shown is None:
        yield watching if callable(watching) else silent
        return
    due, is_drawn = time.monotonic() + _QUIET_SECONDS, False

    def report(task: str, share: float) -> None:
        nonlocal due, is_drawn
        if time.monotonic() >= due:
            shown.draw(as_text(task), share)
            due, is_drawn = time.monotonic() + _REDRAW_SECONDS, True

    try:
        yield report
    finally:
        if is_drawn:
            shown.clear()


def _display() -> _NotebookBar | _TerminalLine | None:
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _NotebookBar()
    return _TerminalLine() if sys.stderr and sys.stderr.isatty() else None
