"""A few fields to fill in. It stays open until its entries have worked, so a wrong one loses nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.events import DescendantFocus
from textual.screen import ModalScreen
from textual.widgets import Input, Label, Static

from xtrend_tui.app.widgets.choice import Choice
from xtrend_tui.app.widgets.paths import PathSuggester
from xtrend_tui.core.wording import as_text
from xtrend_tui.settings import Definition


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    help: str
    text: str = ""
    placeholder: str = ""
    choices: Sequence[str] = ()
    is_path: bool = False

    @classmethod
    def of_setting(cls, definition: Definition, value: object, proposed: object) -> "Field":
        """`proposed` is what an empty field stands for."""
        choices = ("yes", "no") if definition.shape == "switch" else definition.choices
        is_open = definition.default in (None, ())
        if definition.shape != "repeated" and choices and is_open:
            choices = ("", *choices)
        placeholder = (
            f"auto: {as_text(definition.text(proposed))}"
            if proposed not in (None, ())
            else "auto"
            if choices
            else definition.metavar
        )
        how = {
            "pair": " Two values, with a space between.",
            "triple": " Three values, with spaces between.",
            "repeated": " Separate several with ';'.",
            "repeated pair": " Two values each; separate several with ';'.",
        }
        help = (
            definition.help
            + how.get(definition.shape, "")
            + (f" From {', '.join(choices)}." if choices and definition.shape == "repeated" else "")
        )
        return cls(
            definition.name,
            definition.label,
            help,
            definition.text(value),
            placeholder,
            () if definition.shape == "repeated" else choices,
            is_path=definition.metavar == "FILE",
        )


class Form(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "cancel"),
        Binding("enter", "submit", priority=True),
        Binding("down", "app.focus_next", priority=True),
        Binding("up", "app.focus_previous", priority=True),
    ]

    def __init__(
        self, title: str, fields: Sequence[Field], submit: Callable[["Form"], None], cancel: Callable[[], None]
    ) -> None:
        super().__init__()
        self._title, self.fields, self._submit, self._cancel = title, fields, submit, cancel
        self._inputs = {
            field.name: Choice(field.choices, field.text, field.placeholder)
            if field.choices
            else Input(
                as_text(field.text),
                field.placeholder,
                suggester=PathSuggester() if field.is_path else None,
                compact=True,
            )
            for field in fields
        }
        self._errors = {field.name: Static(classes="error") for field in fields}

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title = Text(self._title)
            dialog.border_subtitle = "enter apply · esc cancel" + (" · ↑↓ field" if len(self.fields) > 1 else "")
            with VerticalScroll(id="fields", can_focus=False):
                for field in self.fields:
                    yield Horizontal(Label(field.label), self._inputs[field.name], classes="field")
                    yield self._errors[field.name]
            yield Static(id="field-help")

    @property
    def values(self) -> dict[str, str]:
        return {name: widget.value.strip() for name, widget in self._inputs.items()}

    @property
    def edited(self) -> dict[str, str]:
        return {
            field.name: self.values[field.name]
            for field in self.fields
            if self.values[field.name] != as_text(field.text).strip()
        }

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        for field in self.fields:
            if self._inputs[field.name] is event.widget:
                self.query_one("#field-help", Static).update(Text(field.help))

    def reject(self, message: str, name: str | None = None) -> None:
        """Explain the trouble under the field that caused it."""
        name = name if name in self._inputs else next(iter(self.edited or self._inputs))
        for other, error in self._errors.items():
            error.update(Text(f"✗ {as_text(message)}"))
            error.display = other == name
        self._inputs[name].focus()
        self.call_after_refresh(self._errors[name].scroll_visible, animate=False)

    def accept(self) -> None:
        if self.is_active:
            self.dismiss()

    def action_submit(self) -> None:
        self._submit(self)

    def action_cancel(self) -> None:
        self._cancel()
        self.accept()
