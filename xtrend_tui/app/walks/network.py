"""The menu entries that the analyses of many stations share."""

from collections.abc import Sequence

from xtrend_tui.app.walks.stage import Decision, cycling
from xtrend_tui.files.reading.records import Place
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import NetworkSettings

ADD_FILE = Decision("Add a data file…", action="add_file")
GRID = Decision("NetCDF variable…", ["variable", "select", "missing", "value_unit"])
REGION = Decision("Region…", ["region"])


def station_decisions(places: Sequence[Place], shown: Place, label: str = "Station") -> list[Decision]:
    text = shown.id if len(shown.id) <= 15 else shown.id[:14] + "…"
    return [cycling(label, "focus", [place.id for place in places], shown.id, text)] if len(places) > 1 else []


def coordinate_decisions(run: Run[NetworkSettings]) -> list[Decision]:
    """A stations.csv beside the data is offered, but never used unasked."""
    path = run.sources[0].path
    if run.sources[0].is_grid:
        return []
    beside = path and path.with_name("stations.csv")
    if beside and beside != path and beside.is_file() and not run.settings.stations:
        return [Decision("Map with stations.csv", changes={"stations": str(beside)})]
    return [Decision("Coordinates for maps…", ["stations"])]
