"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Sequence


def number(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, without an exponent for sizes that people write out."""
    if math.isnan(value):
        return "–"
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


def measured(figure: str, unit: str) -> str:
    """'20.5 mm', but '205 × 0.1 mm': two numbers must not run together."""
    return f"{figure} × {unit}" if unit[:1].isdigit() else f"{figure} {unit}".strip()


def percent(share: float) -> str:
    return f"{100 * share:.1f} %" if share >= 0.00095 else f"{100 * share:.1g} %" if share > 1e-6 else "0.0 %"


def confidence(alpha: float) -> str:
    return f"{100 * alpha:g} %"


def p_value(p: float) -> str:
    if p < 1e-15:
        return "p < 1e-15"
    # A third digit near 0.05, so that the printed value lies on the same side of it as the verdict.
    return f"p = {p:.{3 if 0.049 < p < 0.051 else 2}g}"


def count(n: int, noun: str, plural: str = "") -> str:
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"


def listing(items: Sequence[object], most: int = 5) -> str:
    """'a, b and c', or 'a, b and 7 more'."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def as_text(text: str) -> str:
    """A user's text with its control characters made visible, so that no terminal or file format obeys them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def grouped(value: float, digits: int = 4) -> str:
    """As `number`, with the thousands set apart, for a sentence."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else number(value, digits)
