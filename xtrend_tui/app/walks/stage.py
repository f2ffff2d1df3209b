"""A stage and its decisions, as plain data. One screen shows them all, so every analysis has the same keys."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.files.reading.records import Reading
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.runs.page import Page
from xtrend_tui.runs.run import Run

Changes = Mapping[str, object]


@dataclass(frozen=True)
class Decision:
    """A menu entry. Enter runs its `action`, goes to a stage, opens a form of `fields`, or else makes its `changes`.

    The changes also go with whatever the form or the `steps` (← and →) set. `proposed` is what empty fields stand for.
    An `urgent` entry comes before the way on, so that Enter alone takes it.
    """

    label: str
    fields: Sequence[str] = ()
    value: str = ""
    steps: tuple[Changes, Changes] | None = None
    changes: Changes = field(default_factory=dict)
    proposed: Changes = field(default_factory=dict)
    goto: str = ""
    action: str = ""
    urgent: bool = False

    @property
    def text(self) -> str:
        return f"{self.label} ‹ {self.value} ›" if self.steps else f"{self.label} {self.value}".strip()


@dataclass(frozen=True)
class Stage:
    """`rescue` is the menu when the page fails. A table's row leads to the stage `opens`.

    `unless_seen` is applied to an export made before this stage was reached.
    """

    label: str
    help: str
    page: Callable[[Run[Any]], Page]
    menu: Callable[[Run[Any]], Sequence[Decision]]
    applies: Callable[[Run[Any]], bool] = lambda run: True
    rescue: Sequence[Decision] = ()
    opens: str = ""
    unless_seen: Changes = field(default_factory=dict)
    is_listed_if_skipped: bool = True

    @property
    def name(self) -> str:
        return f"Part {self.label[0]}" if self.label[0].isdigit() else self.label


def cycling(label: str, setting: str, values: Sequence[Any], current: object, text: str = "", **more: Any) -> Decision:
    """An entry whose ← and → run through the values of one setting, and whose form sets it directly."""
    place = values.index(current) if current in values else 0
    steps = {setting: values[place - 1]}, {setting: values[(place + 1) % len(values)]}
    return Decision(
        label, more.pop("fields", [setting]), text or str(current), steps, proposed={setting: current}, **more
    )


def choosing(run: Run[Any], label: str, setting: str) -> Decision:
    """As `cycling`, through a setting's own choices."""
    choices = run.chosen.definitions()[setting].choices
    return cycling(label, setting, choices, getattr(run.chosen, setting))


def stepping(label: str, setting: str, text: str, down: object, up: object, **more: Any) -> Decision:
    """An entry for a number. None is the end of its range."""
    down_step, up_step = ({} if value is None else {setting: value} for value in (down, up))
    return Decision(label, more.pop("fields", [setting]), text, (down_step, up_step), **more)


def month_decision(label: str, setting: str, month: int) -> Decision:
    return cycling(label, setting, range(1, 13), month, MONTHS[month - 1][:3])


def reading_decisions(reading: Reading | None = None) -> list[Decision]:
    found = reading.resolved if reading else {}
    return [
        Decision(
            "Columns…",
            ["time", "value", "duration", "top", "bottom", "station", "only", "layout", "value_unit"],
            proposed=found,
        ),
        Decision("Time axis…", ["axis", "time_unit", "dates", "calendar", "century"], proposed=found),
        Decision(
            "Format, missing values…",
            [
                "recognise",
                "missing",
                "zero",
                "sentinels",
                "sheet",
                "table",
                "header",
                "delimiter",
                "decimal",
                "encoding",
            ],
            proposed=found,
        ),
    ]


def value_decisions(reading: Reading) -> list[Decision]:
    """Flipping through the columns, where there is a choice."""
    roles, table = reading.roles, reading.table
    columns = [c for c in table.columns if c.kind == cells.NUMBER and roles.of(c) in ("", "value")]
    if roles.layout != "series" or not roles.values or len(columns) < 2:
        return []
    current = roles.values[0]
    return [
        cycling(
            "Value",
            "value",
            [table.reference(column) for column in columns],
            table.reference(current),
            current.name[:16],
        )
    ]


SWITCH = Decision("Another analysis…", action="switch")
CLOSING = (
    Decision("Export report and files…", action="export"),
    Decision("Save the config…", action="save"),
    Decision("Open another file", action="start"),
    Decision("Quit", action="quit"),
)
