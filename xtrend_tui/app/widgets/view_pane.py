"""The large area of a screen: one of a page's views, under a bar of their names."""

from collections.abc import Callable, Sequence

from rich.console import Group
from rich.table import Table as Grid
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.widget import Widget
from textual.widgets import Static

from xtrend_tui.app.widgets.bars import TabBar
from xtrend_tui.app.widgets.excerpt import Excerpt
from xtrend_tui.app.widgets.plot import Plot
from xtrend_tui.app.widgets.table_view import MOST_ROWS, TableView
from xtrend_tui.charts.model import Chart
from xtrend_tui.charts.plot_setting import with_plot_setting
from xtrend_tui.core.wording import as_text
from xtrend_tui.runs.page import Facts, Prose, Table, View


def facts_grid(facts: Facts) -> Grid:
    grid = Grid.grid(padding=(0, 1))
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in facts:
        grid.add_row(Text(label), Text(as_text(text)))
    return grid


def prose_text(prose: Prose, reword: Callable[[str], str]) -> Group:
    def bullets(mark: str, texts: Sequence[str]) -> Grid:
        grid = Grid.grid(padding=(0, 1))
        grid.add_column()
        grid.add_column(overflow="fold")
        for text in texts:
            grid.add_row(Text(mark, "bold"), Text(as_text(reword(text))))
        return grid

    parts: list[Text | Grid] = [Text(as_text(prose.headline) + "\n", "bold")] if prose.headline else []
    parts += [Text(as_text(reword(paragraph)) + "\n") for paragraph in prose.paragraphs]
    if prose.choices:
        parts += [Text("What we chose", "bold"), bullets("·", prose.choices), Text()]
    return Group(*parts, bullets("!", prose.caveats))


class ViewPane(Vertical):
    def __init__(self) -> None:
        super().__init__()
        self.plot, self.table = Plot(), TableView()
        self._note, self._text = Excerpt(2, id="table-note"), Static()
        self._prose = VerticalScroll(self._text, id="prose")
        self._views: Sequence[View] = ()
        self._plots: Sequence[str] = ()
        self._reword: Callable[[str], str] = str
        self.index = 0

    def compose(self) -> ComposeResult:
        yield TabBar()
        for widget in (self.plot, self.table, self._note, self._prose):
            widget.display = False
            yield widget

    @property
    def view(self) -> View | None:
        return self._views[self.index] if self._views else None

    @property
    def scrolled(self) -> Widget | None:
        """The table or text that is shown, if it isn't a plot."""
        return next((widget for widget in (self.table, self._prose) if widget.display), None)

    def show(self, views: Sequence[View], plots: Sequence[str], reword: Callable[[str], str], *, stay: bool) -> None:
        """With `stay`, the view and its zoom survive a change of settings."""
        before = self.view.name if self.view and stay else None
        keep_window = plots == self._plots
        self._views, self._plots, self._reword = [view for view in views if view.tab], plots, reword
        names = [view.name for view in self._views]
        self.select(names.index(before) if before in names else 0, keep_window=keep_window and before in names)

    def select(self, index: int, *, keep_window: bool = False) -> None:
        if not self._views:
            return
        self.index = index % len(self._views)
        view = self._views[self.index]
        self.query_one(TabBar).show([view.tab for view in self._views], self.index)
        match content := view.content:
            case Chart():
                self.plot.show(with_plot_setting(content, view.name, self._plots), keep_window=keep_window)
            case Table():
                self.table.show(content)
                cut = (
                    f" The first {MOST_ROWS:,} of {len(content):,} rows are shown." if len(content) > MOST_ROWS else ""
                )
                self._note.update(Text((content.note + cut).strip()))
            case Prose():
                self._text.update(prose_text(content, self._reword))
                self._prose.scroll_home(animate=False)
        self.plot.display, self.table.display = isinstance(content, Chart), isinstance(content, Table)
        self._note.display = isinstance(content, Table) and (bool(content.note) or len(content) > MOST_ROWS)
        self._prose.display = isinstance(content, Prose)
