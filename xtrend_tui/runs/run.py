"""A run is data and settings. Its steps are cached on the settings that they read."""

import functools
import inspect
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, Generic, NewType, ParamSpec, Self, TypeVar, cast

from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.runs.workers import Workers
from xtrend_tui.settings import Settings

S = TypeVar("S", bound=Settings, covariant=True)
R = TypeVar("R", bound="Run[Any]")
P = ParamSpec("P")
T = TypeVar("T")

_Cache = dict[tuple[Hashable, ...], deque[tuple[dict[str, object], Any]]]
FileCache = NewType("FileCache", _Cache)
"""The results of one file's steps. Their keys leave the file out, so they hold in any process."""

_KEPT = 4
"""Results kept of each step: enough to flip between a few choices at no cost."""

_KEPT_ARGUMENTS = 24
"""A step with arguments, such as a bandwidth, keeps the results of so many: those used last."""


@dataclass(frozen=True)
class Run(Generic[S]):
    """Runs derived from one another share their cache. `notes` are warnings about where the settings came from.

    `kept` are those of the `chosen` settings that are not the user's: we chose them when the config was saved.
    `is_migrated` says that a config of format 1 has switched the newer defaults off.
    """

    sources: tuple[Source, ...]
    chosen: S
    progress: Progress = silent
    workers: Workers = field(default_factory=Workers)
    notes: tuple[str, ...] = ()
    kept: frozenset[str] = frozenset()
    is_migrated: bool = False
    cache: _Cache = field(default_factory=dict, repr=False)
    reads: dict[str, object] = field(default_factory=dict, repr=False)

    @property
    def settings(self) -> S:
        """The settings, for steps: each one that is read becomes part of the step's cache key."""
        return cast("S", _Watched(self.chosen, self.reads))

    def changed(self, **changes: object) -> Self:
        return replace(self, chosen=self.chosen.changed(**changes), kept=self.kept - changes.keys(), reads={})

    def cache_of(self, *steps: Callable[..., object]) -> _Cache:
        """These steps' results, for a run of another analysis."""
        return {key: results for key, results in self.cache.items() if key[0] in steps}

    def cache_of_file(self, source: Source) -> FileCache:
        return FileCache({(key[0], *key[2:]): results for key, results in self.cache.items() if source in key[1:2]})

    def keep(self, source: Source, steps: FileCache) -> None:
        self.cache.update({(key[0], source, *key[1:]): results for key, results in steps.items()})

    def unread_sources(self) -> list[Source]:
        arguments = {key[1] for key in list(self.cache) if len(key) > 1}
        return [source for source in self.sources if source not in arguments]

    def refreshed(self) -> Self:
        """With the user's choices alone, so that ours are made anew."""
        return self.changed(**dict.fromkeys(self.kept))


class _Watched:
    def __init__(self, settings: Settings, reads: dict[str, object]) -> None:
        self._settings, self._reads = settings, reads

    def __getattr__(self, name: str) -> object:
        self._reads[name] = getattr(self._settings, name)
        return self._reads[name]


def step(function: Callable[Concatenate[R, P], T]) -> Callable[Concatenate[R, P], T]:
    """Compute again only if a setting has changed that the function, or a step that it called, read last time."""

    signature = inspect.signature(function)

    @functools.wraps(function)
    def cached(run: R, /, *args: P.args, **kwargs: P.kwargs) -> T:
        call = signature.bind(run, *args, **kwargs)
        call.apply_defaults()
        earlier = _results(run.cache, (cached, *list(call.arguments.values())[1:]))
        for reads, result in tuple(earlier):
            if all(getattr(run.chosen, name) == value for name, value in reads.items()):
                run.reads.update(reads)
                return cast("T", result)
        inner = replace(run, reads={})
        try:
            fresh = function(inner, *args, **kwargs)
        finally:
            run.reads.update(inner.reads)
        earlier.appendleft((inner.reads, fresh))
        return fresh

    return cached


def _results(cache: _Cache, key: tuple[Hashable, ...]) -> deque[tuple[dict[str, object], Any]]:
    """The cache lists its keys by their last use. What was read from a file stays, however many files there are."""
    earlier = cache.pop(key, None)
    if earlier is None and len(key) > 1 and not isinstance(key[1], Source):
        for stale in [other for other in list(cache) if other[0] is key[0]][: 1 - _KEPT_ARGUMENTS]:
            cache.pop(stale, None)
    cache[key] = results = deque(maxlen=_KEPT) if earlier is None else earlier
    return results
