"""Sentences are written for the command line. Here they are reworded for Python."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from xtrend_tui.core.errors import InputError

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_FLAG = re.compile(r"(?<![\w-])--(?P<key>[a-z]+(?:-[a-z]+)*)(?P<next> (?!--)(?P<value>[\w.,=%+-]*[\w%]))?")
_COMMAND = re.compile(r"'xtrend-tui (rate|levels|decompose|outliers)'")
_LINES = re.compile(r"\b(?P<word>[Ll]ine)(?P<plural>s?) (?P<numbers>\d+(?:(?:, | and |–)\d+(?![\d,]* more)\b)*)")


@dataclass(frozen=True)
class Wording:
    """`switches` are the `keywords` that are true or false. `values` are the words that may follow a keyword's flag.

    A function has but few keywords, and `refers` the other flags to `analyse`. Data in memory have rows, counted
    from 0, where a file has lines from `first_line` on.
    """

    keywords: Collection[str]
    switches: Collection[str] = ()
    values: Mapping[str, Collection[str]] = field(default_factory=dict)
    refers: bool = False
    first_line: int | None = None

    def __call__(self, text: str, as_code: Callable[[str], str] = "`{}`".format) -> str:
        text = _FLAG.sub(lambda flag: self._keyword(flag, as_code), text)
        text = _COMMAND.sub(lambda command: as_code(f'analyse("{command[1]}", …)'), text)
        return text if self.first_line is None else _LINES.sub(self._rows, text)

    def all(self, texts: Sequence[str]) -> list[str]:
        return [self(text) for text in texts]

    @contextmanager
    def in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            text, name = self(str(error)), error.setting or ""
            # A bad value's message begins with its key in a config.
            key = f"{name.replace('_', '-')} "
            error.args = (f"{name} {text.removeprefix(key)}" if name and text.startswith(key) else text,)
            raise

    def _keyword(self, flag: re.Match[str], as_code: Callable[[str], str]) -> str:
        name, value, following = flag["key"].replace("-", "_"), flag["value"] or "", flag["next"] or ""
        if (switch := name.removeprefix("no_")) in self.switches:
            # In brackets, a flag names what would change a choice. With a value it would seem to state the choice.
            is_aside = flag.string[flag.start() - 1 : flag.end() + 1] == f"({flag[0]})"
            return as_code(switch if is_aside else f"{switch}={switch == name}") + following
        if name not in self.keywords:
            return f"{as_code(name)} in {as_code('analyse')}{following}" if self.refers else flag[0]
        if re.fullmatch(_NUMBER, value):
            return as_code(f"{name}={value}")
        if value in self.values.get(name, ()) or re.search(r"\w[,=]-?\w|\d%", value):
            return as_code(f'{name}="{value}"')
        return as_code(name) + following

    def _rows(self, lines: re.Match[str]) -> str:
        numbers = re.sub(r"\d+", lambda line: str(int(line[0]) - (self.first_line or 0)), lines["numbers"])
        return f"{'Row' if lines['word'].istitle() else 'row'}{lines['plural']} {numbers}"
