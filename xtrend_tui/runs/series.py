"""From tables or grids to each record's series, in pieces that a worker can take."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from itertools import islice

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray, IntArray, batches
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.core.extremes.extraction import InMemory, Piece, Series
from xtrend_tui.core.extremes.lists import watched_shares
from xtrend_tui.core.observation import Interval, Observation
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.grids.grid import Grid
from xtrend_tui.files.reading.records import Declared, Place, Record
from xtrend_tui.runs import grids, inputs
from xtrend_tui.runs.maxima_settings import MaximaRun
from xtrend_tui.runs.records import Unread, declared_of, reading_warnings, stations
from xtrend_tui.runs.run import step

_RECORDS_PER_PIECE = 200
_POINTS_PER_PIECE = 5000
_NO_TIME = 0.004
"""In years: a day, by which a declared period may overrun its last year."""


@dataclass(frozen=True)
class Pieces:
    """The records in the order of the `pieces`, of which each holds so many `sizes`. `months` are those that occur.

    Tables are also `held` as series, with what their files have `declared`. `rejected` names the values left out.
    """

    places: list[Place]
    pieces: Sequence[Piece]
    sizes: Sequence[int]
    months: IntArray
    held: Sequence[Series] = ()
    declared: Sequence[Declared] = ()
    rejected: Sequence[str] = ()

    def series(self, row: int, progress: Progress) -> Series:
        if self.held:
            return self.held[row]
        piece = int(np.searchsorted(np.cumsum(self.sizes), row, side="right"))
        return next(islice(self.pieces[piece].series(progress), row - sum(self.sizes[:piece]), None))


@step
def pieces(run: MaximaRun, first_month: int) -> Pieces:
    """Within --region, --only and --years. Those years start in the `first_month`."""
    gridded = grids.grid(run)
    return _grid_pieces(run, gridded, first_month) if gridded else _table_pieces(run, first_month)


def declared_year_start(run: MaximaRun) -> int | None:
    """If the files that name one agree."""
    starts = set() if grids.grid(run) else {reading.declared.year_start for reading in inputs.readings(run)} - {None}
    return starts.pop() if len(starts) == 1 else None


def watched_years(run: MaximaRun, first_month: int, declared: Declared, seen: IntArray) -> tuple[IntArray, FloatArray]:
    """The years of a list of peaks, and the share of each that somebody watched.

    They are --years, or the period that the file declares, or else those from the first to the last year `seen`.
    """
    if run.settings.years:
        first, last = run.settings.years
    elif declared.period:
        first, last = int(declared.period[0]), int(declared.period[1]) + 1
    else:
        first, last = (int(seen.min()), int(seen.max())) if seen.size else (0, -1)
    years, unwatched = np.arange(first, last + 1), [*declared.gaps, *_rejected(run, declared)]
    period = declared.period or (first - 1.0, last + 1.0)
    observation = Observation.of(period, unwatched) if years.size and (declared.period or unwatched) else None
    shares = watched_shares(years, first_month, observation)
    return years[shares > _NO_TIME], shares[shares > _NO_TIME]


def _rejected(run: MaximaRun, declared: Declared) -> tuple[Interval, ...]:
    return declared.rejected if run.settings.complete else ()


def _in_years(run: MaximaRun, months: IntArray, first_month: int) -> slice:
    first, last = run.settings.years or (-np.inf, np.inf)
    years = block_years(months, first_month)
    return slice(int(np.searchsorted(years, first)), int(np.searchsorted(years, last, side="right")))


def _grid_pieces(run: MaximaRun, gridded: Grid, first_month: int) -> Pieces:
    steps = _in_years(run, gridded.months, first_month)
    if steps.start == steps.stop:
        span = f"{gridded.months[0] // 12}–{gridded.months[-1] // 12}"
        raise InputError(f"Nothing is left within --years. The data cover {span}.", "years")
    found = grids.pieces(run, steps, _POINTS_PER_PIECE)
    return Pieces(grids.chosen(run).places, found, sizes=list(map(len, found)), months=gridded.months)


def _table_pieces(run: MaximaRun, first_month: int) -> Pieces:
    found, readings = stations(run), inputs.readings(run)
    records, kinds = [own.record for own in found], {reading.axis.kind for reading in readings}
    declared = [declared_of(own, readings) for own in found]
    held, rejected = [], []
    for record, own in zip(records, declared, strict=True):
        months, days = months_and_days(record, kinds, run.sources[0].name)
        kept, is_rejected = np.zeros((2, len(months)), bool)
        kept[_in_years(run, months, first_month)] = True
        for start, end in _rejected(run, own):
            is_rejected |= (start <= record.time) & (record.time < end)
        rejected += [
            f"{record.place.id} {year}" for year in np.unique(block_years(months[kept & is_rejected], first_month))
        ]
        kept &= ~is_rejected
        held.append((record.values, months, days) if kept.all() else (record.values[kept], months[kept], days[kept]))
    parts = batches(len(held), _RECORDS_PER_PIECE)
    return Pieces(
        places=[record.place for record in records],
        pieces=[InMemory(held[part]) for part in parts],
        sizes=[part.stop - part.start for part in parts],
        months=np.concatenate([np.unique(own[1] % 12) for own in held]),
        held=held,
        declared=declared,
        rejected=rejected,
    )


def months_and_days(record: Record, kinds: Set[str], file: str) -> tuple[IntArray, FloatArray]:
    """The month numbers of a record's times, and their day numbers or NaN. `kinds` are those of the time axes."""
    time, days = record.time, np.full(len(record.time), np.nan)
    if time.size and np.abs(time).max() > 1e6:
        raise InputError(f"{file}: The times are no years. Check --time and --dates.", "time")
    if kinds <= {"date", "month"} or (kinds == {"number"} and (time % 1).any()):
        own = calendar.to_days(time)
        return calendar.month_numbers(own), own if kinds == {"date"} else days
    # A bare year names a block, wherever that starts.
    return 12 * np.floor(time).astype(np.int64), days


def warnings(run: MaximaRun, found: Pieces, unread: Iterable[Unread]) -> list[str]:
    """Of reading the data, and of placing the records."""
    texts = reading_warnings(run, unread)
    if found.rejected:
        texts.append(
            f"Left out {count(len(found.rejected), 'year')} that the provider rejects: {listing(found.rejected, 4)}. "
            "--complete 0 keeps them."
        )
    return texts + inputs.coordinate_warnings(run, found.places)
