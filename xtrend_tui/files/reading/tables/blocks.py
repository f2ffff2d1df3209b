"""Finding the tables among a file's rows: stretches of like rows that hold numbers or dates."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from xtrend_tui.files.reading.names import run_of_years
from xtrend_tui.files.reading.tables.cells import DATE, MISSING, MIXED, NUMBER, TEXT
from xtrend_tui.files.reading.tables.rows import Row

_VALUES = (NUMBER, DATE)


@dataclass(frozen=True)
class Block:
    """rows[start:stop] run from a table's first row of data to its last. Its `width` is that of most rows."""

    start: int
    stop: int
    width: int
    size: int
    footer: tuple[int, ...] = ()


def find_blocks(rows: Sequence[Row]) -> list[Block]:
    stretches: list[list[int]] = []
    for start, stop in _stretches(rows):
        if stretches and _continues(rows, stretches[-1][0], stretches[-1][1], start, stop):
            stretches[-1][1] = stop
        else:
            stretches.append([start, stop])
    blocks = [block for start, stop in stretches if (block := _trimmed(rows, start, stop))]
    largest = max((block.size for block in blocks), default=0)
    # A line or two of numbers in the text around a table is no table of its own.
    return [block for block in blocks if block.size >= min(3, largest)]


def clean_rows(rows: Sequence[Row], block: Block) -> int:
    """How many of a block's rows a delimiter has split well."""
    return sum(row.has_values and MIXED not in row.kinds[:2] + row.kinds[-1:] for row in rows[block.start : block.stop])


def _stretches(rows: Sequence[Row]) -> Iterator[tuple[int, int]]:
    start = 0
    for has_values, group in groupby(row.has_values for row in rows):
        stop = start + sum(1 for _ in group)
        if has_values:
            yield start, stop
        start = stop


def _usual(rows: Sequence[Row]) -> str:
    """The most common kinds of a row, with gaps taken for numbers."""
    return Counter(row.kinds.replace(MISSING, NUMBER) for row in rows if row.has_values).most_common(1)[0][0]


def _continues(rows: Sequence[Row], first: int, end: int, start: int, stop: int) -> bool:
    """Whether rows[start:stop] belong to the table rows[first:end], despite what stands in between."""
    before, after = _usual(rows[max(first, end - 20) : end]), _usual(rows[start : min(stop, start + 20)])
    between = rows[end:start]
    words = [row for row in between if row.has_words]
    if not words:
        return before[0] == after[0] and (len(before) == len(after) or stop - start < 3)
    if len(before) != len(after) or before[0] != after[0]:
        return False
    if len(before) == 1:
        return len(words) == len(between) or between[0].has_words
    headings = [row.cells for row in rows[max(first - 3, 0) : first + 1]]
    new = [row for row in words if row.cells not in headings]
    if len(new) < len(words):
        return not new
    columns = max(row.filled for row in rows[start : min(stop, start + 20)])
    return len(new) <= 2 and all(row.filled < max(columns - 1, 2) or len(row.cells) > len(after) for row in new)


def _lists_years(rows: Sequence[Row]) -> bool:
    """Whether the first row heads columns of years, or gives the first and last year of the rows of months below."""
    cells, below = rows[0].cells, rows[-1].cells
    return len(run_of_years(cells)) > 0 or (len(cells) == 2 and len(below) > 12 and cells[0] == below[0])


def _gives_a_place(rows: Sequence[Row]) -> bool:
    """Whether the first row is short and starts with decimals, as coordinates do, over rows that start without."""
    first, *below = rows
    is_short = len(below) > 2 and all(len(first.cells) < len(row.cells) - 1 for row in below)
    return is_short and "." in first.cells[0] and all(row.cells[0].isdigit() for row in below)


def _lacks_only_its_time(rows: Sequence[Row], index: int, key: int, usual: str) -> bool:
    """A row of data with a blank first cell. A header can be one too, but then of whole numbers, and first."""
    row, width = rows[index], len(usual)
    if len(row.kinds) != width or row.kinds[key] != MISSING or not row.has_values:
        return False
    if row.kinds.replace(MISSING, NUMBER)[key + 1 :] != usual[key + 1 :]:
        return False
    above = rows[index - 1] if index else None
    follows_header = above is not None and len(above.cells) == width and bool(above.cells[key])
    is_whole = all(cell.isdigit() for cell in row.cells if cell)
    return not run_of_years(row.cells) and (follows_header or not is_whole or bool(row.cells[key]))


def _trimmed(rows: Sequence[Row], start: int, stop: int) -> Block | None:
    """Leave out titles, headers and footers that hold numbers."""
    patterns = Counter(row.kinds for row in rows[start:stop] if row.has_values)
    size, usual = patterns.total(), _usual(rows[start:stop])
    width = len(usual)
    shares = [
        sum(n for kinds, n in patterns.items() if kinds[i : i + 1] in _VALUES) / size for i in range(min(width, 50))
    ]
    key = next((i for i, share in enumerate(shares) if share >= min(0.6, max(shares))), 0)
    labels = Counter(row.cells[key] for row in rows[start:stop] if row.kinds[key : key + 1] == TEXT and row.has_values)

    def is_data(row: Row) -> bool:
        if not row.has_values or len(row.kinds) <= key:
            return False
        if row.kinds[key] not in _VALUES:
            return labels[row.cells[key]] >= 3
        # A line of prose may begin with a number.
        is_prose = row.kinds.count(NUMBER) + row.kinds.count(DATE) < 2 <= sum(share > 0.6 for share in shares)
        return not (is_prose and len(row.kinds) > width and TEXT in row.kinds[key:width] and shares[key + 1] > 0.6)

    first, end = start, stop
    while start < stop and (
        not is_data(rows[start]) or _lists_years(rows[start : start + 2]) or _gives_a_place(rows[start : start + 6])
    ):
        start += 1
    while start < stop and (not is_data(rows[stop - 1]) or (len(rows[stop - 1].cells) == 1 and width > 12)):
        stop -= 1
    if start == stop:
        return None
    for index in range(start - 1, first - 1, -1):
        if rows[index].has_values:
            if not _lacks_only_its_time(rows, index, key, usual):
                break
            start = index
    footer = tuple(row.line for row in rows[stop:end] if row.has_values)
    size = sum(row.has_values for row in rows[start:stop])
    if width == 1:
        # In a single column, a missing mark is a row like any other.
        while start and rows[start - 1].kinds == MISSING and rows[start - 1].cells[0].strip("-"):
            start -= 1
        while stop < len(rows) and rows[stop].kinds == MISSING and rows[stop].cells[0]:
            stop += 1
    return Block(start, stop, len(_usual(rows[start:stop])), size, footer)
