"""The report: one page that needs nothing else, for a colleague who has no terminal."""

from base64 import b64encode
from collections.abc import Mapping, Sequence

from xtrend_tui import __version__
from xtrend_tui.core.wording import as_text
from xtrend_tui.runs.page import Finding, Table, View
from xtrend_tui.runs.references import Reference

_WHOLE_TABLE, _HEAD = 60, 12


def report_html(
    title: str,
    finding: Finding,
    views: Sequence[View],
    pictures: Mapping[str, bytes],
    methods: str,
    sources: Sequence[Reference],
    config: str,
) -> str:
    from jinja2 import Environment, PackageLoader

    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        finalize=lambda value: as_text(value) if isinstance(value, str) else value,
    )
    tables = [
        (view.name, view.content)
        for view in views
        if isinstance(view.content, Table) and len(view.content) and not view.content.is_data
    ]
    return environment.get_template("report.html.j2").render(
        title=title,
        version=__version__,
        finding=finding,
        figures=[(view, b64encode(pictures[view.name]).decode()) for view in views if view.name in pictures],
        tables=[
            (name, table, table.texts(_WHOLE_TABLE if len(table) <= _WHOLE_TABLE else _HEAD)) for name, table in tables
        ],
        methods=methods,
        sources=sources,
        config=[
            line for number, line in enumerate(config.splitlines()) if line and (not line.startswith("#") or not number)
        ],
    )
