"""Results on standard output; progress and warnings on standard error. Nothing is read as markup."""

import shutil
import sys
import textwrap
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click
from rich.cells import cell_len

from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import as_text
from xtrend_tui.runs.page import Facts, Finding, Table

_MOST_ROWS = 40


def _paragraph(text: str, indent: str = "") -> str:
    """Wrapped on a terminal, and left as one line for a file or a pipe."""
    if not sys.stdout.isatty():
        return as_text(text)
    width = min(shutil.get_terminal_size().columns, 110)
    return textwrap.fill(as_text(text), width, subsequent_indent=indent, break_on_hyphens=False)


def print_finding(finding: Finding) -> None:
    if finding.headline:
        click.secho(_paragraph(finding.headline) + "\n", bold=True)
    click.echo("\n\n".join(map(_paragraph, finding.summary)))
    for table in finding.tables:
        print_table(table)
    if finding.choices:
        click.secho("\nWhat we chose", bold=True)
        click.echo("\n".join(_paragraph(f"- {choice}", "  ") for choice in finding.choices))
    if finding.caveats:
        click.echo("\n" + "\n".join(_paragraph(f"Note: {caveat}", "  ") for caveat in finding.caveats))


def print_facts(facts: Facts) -> None:
    for label, text in facts:
        click.echo(f"{label:<16} {as_text(text)}")


def print_table(table: Table) -> None:
    rows = [[as_text(name) for name in table.columns], *table.texts(_MOST_ROWS)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    to_the_right = [table.is_numeric(name) for name in table.columns]
    click.secho(f"\n{as_text(table.title)}", bold=True)
    for row in rows:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (gap + cell if right else cell + gap for cell, gap, right in zip(row, gaps, to_the_right, strict=True))
        click.echo("  ".join(cells).rstrip())
    if len(table) > _MOST_ROWS:
        click.echo(f"… and {len(table) - _MOST_ROWS:,} more rows: see --json or --out.")
    if table.note:
        click.echo(_paragraph(table.note))


def print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        click.secho(_paragraph(f"Warning: {warning}", "  "), err=True)


def print_note(note: str) -> None:
    click.echo(as_text(note), err=True)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Silent for quick work. A terminal gets one line that is redrawn; a log gets a line every five seconds."""
    live = sys.stderr.isatty()
    due, shown = time.monotonic() + (0.5 if live else 2), False

    def report(task: str, share: float) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + (0.1 if live else 5), True
            line = f"{'#' * round(20 * share):-<20} {share:4.0%} {as_text(task)[:50]}"
            click.echo(f"\r\x1b[K{line}" if live else line, err=True, nl=not live)

    try:
        yield report
    finally:
        if live and shown:
            click.echo("\r\x1b[K", err=True, nl=False)
