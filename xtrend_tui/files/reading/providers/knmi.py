"""The Royal Netherlands Meteorological Institute's daily and hourly station files, and those of its rain gauges."""

import re

from xtrend_tui.files.reading.providers.format import Description, Format, Quantity, has_headings
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables.table import Table

_QUANTITIES = {
    "RH": Quantity("Precipitation", "0.1 mm", zeros=("-1",)),
    "RD": Quantity("Precipitation", "0.1 mm"),
    "RHX": Quantity("Highest hourly precipitation", "0.1 mm", zeros=("-1",)),
    "FXX": Quantity("Peak gust", "0.1 m/s"),
    "FX": Quantity("Peak gust", "0.1 m/s"),
    "FHX": Quantity("Highest hourly wind speed", "0.1 m/s"),
    "FG": Quantity("Mean wind speed", "0.1 m/s"),
    "FH": Quantity("Mean wind speed", "0.1 m/s"),
    "FF": Quantity("Mean wind speed", "0.1 m/s"),
    "TX": Quantity("Maximum temperature", "0.1 °C"),
    "TN": Quantity("Minimum temperature", "0.1 °C"),
    "TG": Quantity("Mean temperature", "0.1 °C"),
    "T": Quantity("Temperature", "0.1 °C"),
    "PG": Quantity("Sea level pressure", "0.1 hPa"),
    "P": Quantity("Sea level pressure", "0.1 hPa"),
    "PN": Quantity("Lowest sea level pressure", "0.1 hPa"),
    "PX": Quantity("Highest sea level pressure", "0.1 hPa"),
    "EV24": Quantity("Potential evapotranspiration", "0.1 mm"),
    # These codes stand for a broken cover and for drifts.
    "SX": Quantity("Snow depth", "cm", missing=("997", "998", "999")),
    "SQ": Quantity("Sunshine duration", "0.1 h", zeros=("-1",)),
}
_STATION = re.compile(r"(?m)^#? *(\d{3}):? +(-?\d+\.\d+) +(\d+\.\d+) +-?\d+\.\d+ +(.+)")


def _describe(table: Table) -> Description:
    hour = [heading for heading in table.headings if heading in ("HH", "H")]
    places = {id: Place(id, name.strip(), float(x), float(y)) for id, x, y, name in _STATION.findall(table.above)}
    return Description(_QUANTITIES, time=("YYYYMMDD", *hour), places=places)


STATIONS = Format("KNMI station data", _describe, fits=has_headings("STN", "YYYYMMDD"))
