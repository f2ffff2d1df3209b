"""A finding as the HTML of a notebook's cell. Users' text stays text."""

import html
from base64 import b64encode
from collections.abc import Sequence

from xtrend_tui.api.messages import Wording
from xtrend_tui.core.wording import as_text
from xtrend_tui.runs.page import Finding, Table

_MOST_ROWS = 12


def finding_html(finding: Finding, wording: Wording, picture: bytes | None, caption: str) -> str:
    """A table stands in for a missing picture. No text or background gets a colour, so a dark theme works too."""

    def text(sentence: str) -> str:
        return wording(html.escape(as_text(sentence), quote=False), "<code>{}</code>".format)

    def items(sentences: Sequence[str]) -> str:
        return "<ul>" + "".join(f"<li>{text(sentence)}</li>" for sentence in sentences) + "</ul>"

    parts = [f'<p style="font-size:1.15em;font-weight:600">{text(finding.headline)}</p>']
    if picture:
        source = f"data:image/png;base64,{b64encode(picture).decode()}"
        parts.append(f'<img src="{source}" alt="The main figure" style="width:44em;max-width:100%">')
        parts.append(f'<p style="font-size:.9em;opacity:.75">{text(caption)}</p>')
    elif finding.tables:
        parts.append(_table_html(finding.tables[0]))
    if finding.warnings:
        warnings = f"<b>Warnings</b>{items(finding.warnings)}"
        parts.append(f'<div style="border-left:4px solid #e69f00;padding-left:.8em;margin:.8em 0">{warnings}</div>')
    folded = {"The evidence": finding.summary, "What we chose, and why": finding.choices, "Caveats": finding.caveats}
    parts += [f"<details><summary>{title}</summary>{items(own)}</details>" for title, own in folded.items() if own]
    # Without these classes, a notebook would typeset whatever stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:52em">{"".join(parts)}</div>'


def _table_html(table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(as_text(cell))}</{tag}>" for cell in cells) + "</tr>"

    rows = "".join(row(cells, "td") for cells in table.texts(_MOST_ROWS))
    more = f"<p>The first {_MOST_ROWS} of {len(table):,} rows.</p>" if len(table) > _MOST_ROWS else ""
    head = f"<caption>{html.escape(as_text(table.title))}</caption><thead>{row(list(table.columns), 'th')}</thead>"
    return f"<table>{head}<tbody>{rows}</tbody></table>{more}"
