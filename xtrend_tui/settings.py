"""What a setting is. One definition gives its default, range, help, config key, flag and form field."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from xtrend_tui.core.errors import InputError

Shape = Literal["one", "switch", "pair", "triple", "list", "repeated", "repeated pair"]
"""How a value is typed: `--k 5`, `--detrend`, `--observed 1 2`, `--bounds 1,2`, or the flag several times."""


def setting(default: object, label: str, help: str, metavar: str = "", shape: Shape = "one", **bounds: Any) -> Any:
    shape = "switch" if isinstance(default, bool) else shape
    return Field(
        default, title=label, description=help, json_schema_extra={"metavar": metavar, "shape": shape}, **bounds
    )


@dataclass(frozen=True)
class Definition:
    name: str
    label: str
    help: str
    default: object
    metavar: str
    shape: Shape
    choices: tuple[str, ...]
    bounds: str

    @property
    def key(self) -> str:
        """The config key, and the flag without its dashes."""
        return self.name.replace("_", "-")

    @property
    def parts(self) -> int:
        """How many words follow its flag."""
        return {"pair": 2, "repeated pair": 2, "triple": 3}.get(self.shape, 1)

    def text(self, value: Any) -> str:
        """A value as one would type it into a form."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, tuple):
            between = {"pair": " ", "triple": " ", "list": ", "}.get(self.shape, "; ")
            return between.join(" ".join(map(self.text, v)) if isinstance(v, tuple) else self.text(v) for v in value)
        return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)

    def shaped(self, value: object) -> object:
        """Split typed text, and wrap a lone value where several are allowed."""
        if isinstance(value, bool) and self.shape != "switch":
            raise InputError(f"{self.key} can't be {str(value).lower()}. {self.help}", self.name)
        if value is None or value == "":
            return self.default
        if self.shape in ("one", "switch"):
            return value
        if self.shape in ("pair", "triple"):
            return _parts(value)
        if isinstance(value, str):
            value = [part.strip() for part in value.split("," if self.shape == "list" else ";") if part.strip()]
        items = list(value) if isinstance(value, list | tuple) else [value]
        if self.shape == "repeated pair" and items and isinstance(items[0], int | float):
            items = [items]
        return [_parts(item) for item in items] if self.shape == "repeated pair" else items


def _parts(value: object) -> object:
    return value.replace(", ", " ").split() if isinstance(value, str) else value


class Settings(BaseModel):
    """The base of each analysis's settings. None, or an empty list, leaves the choice to us."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @classmethod
    def definitions(cls) -> dict[str, Definition]:
        found = {}
        for name, field in cls.model_fields.items():
            extra: Any = field.json_schema_extra
            limits = [
                f"{words} {getattr(bound, attribute):,}"
                for bound in field.metadata
                for attribute, words in (("gt", "above"), ("ge", "at least"), ("lt", "below"), ("le", "at most"))
                if hasattr(bound, attribute)
            ]
            found[name] = Definition(
                *(name, field.title or name, field.description or "", field.default, extra["metavar"], extra["shape"]),
                choices=tuple(_choices(field.annotation)),
                bounds=" and ".join(limits),
            )
        return found

    @classmethod
    def parse(cls, values: Mapping[str, object]) -> Self:
        """Settings from flags, a config or a form. A wrong one raises an InputError that says what is allowed."""
        definitions = cls.definitions()
        values = {key.replace("-", "_"): value for key, value in values.items()}
        for name in values.keys() - definitions.keys():
            raise unknown_key(name, [definition.key for definition in definitions.values()])
        try:
            return cls.model_validate({name: definitions[name].shaped(value) for name, value in values.items()})
        except ValidationError as error:
            problem = error.errors()[0]
            definition = definitions[str(problem["loc"][0])]
            given = values[definition.name]
            shown = definition.text(tuple(given) if isinstance(given, list) else given)
            raise InputError(f"{definition.key} = {shown}: {_reason(definition, problem)}.", definition.name) from None

    def changed(self, **changes: object) -> Self:
        return self.parse({**dict(self), **changes})

    @classmethod
    def as_in_format_1(cls, values: Mapping[str, object]) -> dict[str, object]:
        """The migration: what switches the newer defaults off, for a config of format 1 that holds these values."""
        return {}

    @classmethod
    def with_paths(cls, values: Mapping[str, object], convert: Callable[[str], str]) -> dict[str, object]:
        """The values with each name of a file converted. In a config, such names are relative to its folder."""
        return dict(values)

    def further_files(self) -> list[str]:
        """The files that the settings name, beside the data."""
        found: list[str] = []

        def note(name: str) -> str:
            found.append(name)
            return name

        self.with_paths(dict(self), note)
        return found


def unknown_key(key: str, known: Iterable[str]) -> InputError:
    key = key.replace("_", "-")
    nearest = difflib.get_close_matches(key.lower(), list(known), n=1, cutoff=0)
    return InputError(f"There is no setting '{key}'. The nearest is '{nearest[0]}'.")


def _reason(definition: Definition, problem: Mapping[str, Any]) -> str:
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    if definition.parts > 1 and problem["type"] in ("missing", "too_long", "tuple_type"):
        return f"give {'two' if definition.parts == 2 else 'three'} values, {definition.metavar}"
    if definition.bounds and problem["type"].startswith(("greater", "less")):
        return f"it must be {definition.bounds}"
    if problem["type"].startswith(("int_", "float_", "finite_")):
        return f"it must be a {'whole ' if problem['type'].startswith('int_') else ''}number"
    return str(problem["msg"]).replace("Input should", "it must")


def _choices(annotation: object) -> Iterable[str]:
    for argument in get_args(annotation):
        yield from [argument] if get_origin(annotation) is Literal else _choices(argument)
