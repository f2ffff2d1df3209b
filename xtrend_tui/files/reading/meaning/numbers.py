"""A column's cells as numbers: decimal and thousands marks, flags, and everything that means "missing"."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.wording import as_text, count, listing
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Table

_NINES = [float("9" * whole + "." + "9" * decimals) for whole in range(2, 9) for decimals in range(4)]
SENTINELS = np.array(
    [-nines for nines in _NINES] + _NINES[1:] + [-888, -888.8, -8888, -777.7, -7777, -32768, -32767, 32767]
)
_HUGE = 1e20
_CODE = r"""["']?([-−]?\d+(?:[.,]\d+)?)(?!\d|[.,]\d| *%| +(?:days?|months?|years?|of|spa))["']?"""
_MISSING = (
    r"(?:missing(?:[ _](?:values?|data))?(?:[ _](?:code|flag))?s?"
    r"|no[ _]?data(?:[ _]value)?|_?fill[ _]?value|fehlwerte?|fehlkennung)"
)
_DECLARATIONS = [
    re.compile(
        rf"{_MISSING}(?:[ \t:=;,]|\b(?:is|are|as|by|with|marked|coded|denoted|indicated|set|to)\b)+{_CODE}", re.I
    ),
    re.compile(rf"(?<![\w.-]){_CODE} *(?:=|indicates|means|denotes|marks|represents|for) *(?:an? )?{_MISSING}", re.I),
]
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class NumberReader:
    """Converts the columns of one table, and keeps count of what it took for missing."""

    def __init__(self, table: Table, options: ReadingSettings) -> None:
        self._table, self._options = table, options
        declared = [code for pattern in _DECLARATIONS for code in pattern.findall(table.above)]
        # "Missing values: 12" is a count, not a code.
        self._codes = {*options.missing, *(code for code in declared if re.search(r"^[-−]|99", code))}
        self._numeric_codes = as_numbers(self._codes)
        self._word_codes = {code for code in self._codes if not as_numbers([code])}
        self._parsed: dict[Column, FloatArray] = {}
        self.marks: set[str] = set()
        self.missing: Counter[str] = Counter()
        self.flags: Counter[str] = Counter()
        self.warnings: list[str] = []

    def values(self, columns: list[Column]) -> FloatArray:
        """A row per column. Sentinels are judged on all together, and whatever is missing is counted."""
        values = np.array([self.numbers(column) for column in columns])
        for column, numbers in zip(columns, values, strict=True):
            self._count_text(column, numbers)
        for code in as_numbers(self._options.zero):
            values[values == code] = 0
        for code, where in self._coded(values):
            self.missing[f"{code:g}"] += int(where.sum())
            values[where] = np.nan
        self.warnings += _suspects(values)
        return values

    def times(self, column: Column) -> FloatArray:
        """As `values`, but a row without a time is counted elsewhere."""
        values = self.numbers(column).copy()
        for _, where in self._coded(values, quiet=True):
            values[where] = np.nan
        return values

    def numbers(self, column: Column) -> FloatArray:
        """NaN for whatever is no number. Numeric codes are still in."""
        if column not in self._parsed:
            if column.plain is None:
                mark = self._options.decimal or self._mark(column)
                numbers = np.array([self._number(label, mark, column) for label in column.labels])
                numbers = np.where(np.isinf(numbers), np.nan, numbers)[column.codes]
            else:
                numbers = column.plain
                if zeros := [rows for text, rows in column.unread.items() if text in self._options.zero]:
                    numbers = numbers.copy()
                    numbers[np.concatenate(zeros)] = 0
                if (numbers[:1000] % 1 > 0).any():
                    self.marks.add("point")
            self._parsed[column] = numbers
        return self._parsed[column]

    def _number(self, label: str, mark: str, column: Column) -> float:
        if label in self._options.zero:
            return 0.0
        match = cells.NUMERAL.fullmatch(label)
        if not match or label in self._word_codes:
            return np.nan
        digits = match["digits"]
        if not digits.isdigit():
            if _evidence(digits) not in (None, mark):
                line = self._table.lines[np.argmax(column.codes == column.labels.index(label))]
                raise InputError(
                    f"Line {line}: '{as_text(label)}' in {column.name} is no number with a decimal {mark}. "
                    "Mend it, or set --decimal.",
                    "decimal",
                )
            self.marks.add(mark)
            digits = (
                re.sub(r"[^\d.]", "", digits) if mark == "point" else re.sub(r"[^\d,]", "", digits).replace(",", ".")
            )
        exponent = (match["exponent"] or "0").replace("−", "-")
        return float(f"{'-' if match['sign'] not in '+' else ''}{digits}e{exponent}")

    def _mark(self, column: Column) -> str:
        """The column's own evidence, else that of its neighbours. 1,234 and 1.234 are none."""
        own = [match["digits"] for match in map(cells.NUMERAL.fullmatch, column.labels) if match]
        votes = Counter(map(_evidence, own))
        doubtful = [digits for digits in own if _EITHER_MARK.fullmatch(digits)] if votes.keys() <= {None} else []
        if doubtful:
            others = (label for other in self._table.columns if other.kind == cells.NUMBER for label in other.sample)
            votes = Counter(_evidence(match["digits"]) for match in map(cells.NUMERAL.fullmatch, others) if match)
            votes["point"] += any(
                other.plain is not None and bool((other.plain % 1 > 0).any()) for other in self._table.columns
            )
        if votes["point"] or votes["comma"] or not doubtful:
            return "comma" if votes["comma"] > votes["point"] else "point"

        delimiter = self._table.found.get("delimiter")
        beside_hundreds = any(digits.isdigit() and 100 <= int(digits) < 1000 for digits in own)
        if "." in doubtful[0] and (not beside_hundreds or delimiter == "comma"):
            return "point"
        if "," in doubtful[0] and (delimiter, beside_hundreds) in (("comma", True), ("semicolon", False)):
            return "point" if beside_hundreds else "comma"
        raise InputError(
            f"'{doubtful[0]}' in {column.name} can have a decimal mark or a thousands mark, and no other number "
            "tells which. Say so with --decimal point or --decimal comma.",
            "decimal",
            tuple(Offer(f"Decimal {mark}", {"decimal": mark}) for mark in ("point", "comma")),
        )

    def _count_text(self, column: Column, numbers: FloatArray) -> None:
        if column.plain is not None and not column.unread:
            return
        if column.plain is None:
            labels, codes = column.labels, column.codes
        else:
            # The numbers are all plain, so they share one label.
            labels, codes = ["0", *column.unread], np.zeros(len(numbers), dtype=np.int64)
            for code, where in enumerate(column.unread.values(), 1):
                codes[where] = code
        rows = np.bincount(codes, minlength=len(labels))
        unread = np.bincount(codes[np.isnan(numbers)], minlength=len(labels)) > 0
        odd = []
        for code, label in enumerate(labels):
            if unread[code]:
                self.missing[as_text(label) or "blank"] += int(rows[code])
                if not cells.is_missing(label) and label not in self._word_codes:
                    odd.append(code)
            elif not label[-1:].isdigit() and (match := cells.NUMERAL.fullmatch(label)) and match["flag"]:
                self.flags[as_text(match["flag"].strip())] += int(rows[code])
        if odd:
            line = self._table.lines[np.argmax(codes == odd[0])]
            self.warnings.append(
                f"Text in {column.name} was taken as missing in {count(int(rows[odd].sum()), 'row')}, first on line "
                f"{line}: {listing([repr(as_text(labels[code])[:30]) for code in odd])}."
                + (" If T is a trace of rain, count it as none with --zero T." if "T" in labels else "")
            )

    def _coded(self, values: FloatArray, quiet: bool = False) -> list[tuple[float, np.ndarray]]:
        """The numeric codes among the values, and where they stand."""
        coded = [(code, where) for code in set(self._numeric_codes) if (where := values == code).any()]
        lowest, highest = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
        # A sentinel that matters is the lowest or the highest value, once the codes are gone.
        if not self._options.sentinels or not (coded or _is_sentinel(np.array([lowest, highest])).any()):
            return coded
        rest = values[~np.isnan(values) & ~np.isin(values, self._numeric_codes)]
        suspect = _is_sentinel(rest)
        real = rest[~suspect]
        low, high = (real.min(), real.max()) if real.size else (0.0, 0.0)
        for code in np.unique(rest[suspect]):
            if lies_far_outside(code, low, high):
                coded.append((float(code), values == code))
                if not quiet:
                    self.warnings.append(
                        f"Took {code:g} for a missing value ({count(int(coded[-1][1].sum()), 'time')}). "
                        "--no-sentinels keeps it."
                    )
            elif not low <= code <= high and not quiet:
                self.warnings.append(
                    f"{code:g} was kept as a value. If it means missing, say so with --missing {code:g}."
                )
        return sorted(coded, key=lambda pair: pair[0])


def as_numbers(codes: Iterable[str]) -> list[float]:
    numbers = []
    for code in codes:
        with suppress(ValueError):
            numbers.append(float(code.replace("−", "-").replace(",", ".")))
    return numbers


def _suspects(values: FloatArray) -> list[str]:
    """Values that may be codes, but are too plausible to drop unasked."""
    lowest, highest = (
        np.fmin.reduce(values, axis=None, initial=np.inf),
        np.fmax.reduce(values, axis=None, initial=-np.inf),
    )
    warnings = []
    if highest == 99 and not ((values > 66) & (values < 99)).any() and (values < 99).any():
        warnings.append("99 was kept as a value, far above the rest. If it means missing, say so with --missing 99.")
    if lowest in (-1, -0.1) and np.sum(values < 0) == np.sum(values == lowest) and np.mean(values == 0) > 0.05:
        warnings.append(
            f"{lowest:g} is the only negative value. If it is a trace of rain, say so with --zero {lowest:g}."
        )
    return warnings


def lies_far_outside(code: float, low: float, high: float) -> bool:
    """Whether a sentinel can't be one more of the values between `low` and `high`."""
    far_below = code < low and (low - code > high - low or code < 5 * min(low, 0))
    return bool(far_below or code - high > max(3 * (high - low), abs(high) / 2))


def _is_sentinel(values: FloatArray) -> np.ndarray:
    return np.asarray(np.isin(values, SENTINELS) | (np.abs(values) == _HUGE) | (np.abs(values) >= 1e30))


def _evidence(digits: str) -> str | None:
    """The decimal mark that these digits prove."""
    if _EITHER_MARK.fullmatch(digits) or not (marks := [c for c in digits if c in ".,"]):
        return None
    groups_only = len(marks) > 1 and len(set(marks)) == 1
    return "point" if (marks[-1] == ".") != groups_only else "comma"
