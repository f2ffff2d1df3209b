"""The Deutscher Wetterdienst's station files ("produkt_…"), alone or in the zip that holds their metadata too."""

from dataclasses import replace

from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity, has_headings, heading
from xtrend_tui.files.reading.tables.table import Table

_TIME = "MESS_DATUM(_BEGINN)?"
_QUANTITIES = {
    own: Quantity(name, unit)
    for headings, name, unit in (
        ("RSK RS R1 RWS_10 MO_RR JA_RR", "Precipitation", "mm"),
        ("MX_RS JA_MX_RS", "Highest daily precipitation", "mm"),
        ("TXK MX_TX JA_MX_TX", "Maximum temperature", "°C"),
        ("TNK MX_TN JA_MX_TN", "Minimum temperature", "°C"),
        ("TMK MO_TT JA_TT", "Mean temperature", "°C"),
        ("MO_TX JA_TX", "Mean daily maximum temperature", "°C"),
        ("MO_TN JA_TN", "Mean daily minimum temperature", "°C"),
        ("TT_TU TT_10", "Temperature", "°C"),
        ("FX FX_911 FX_10 MX_FX JA_MX_FX", "Peak gust", "m/s"),
        ("FM F FF_10", "Mean wind speed", "m/s"),
        ("SHK_TAG SH_TAG", "Snow depth", "cm"),
        ("SDK MO_SD_S", "Sunshine duration", "h"),
        ("PM", "Pressure", "hPa"),
    )
    for own in headings.split()
}


def _describe(table: Table) -> Description:
    quantities, quality = dict(_QUANTITIES), ""
    for name in table.headings:
        # A quality level holds for the columns after it.
        if name.startswith("QN"):
            quality = name
        elif name in quantities:
            flags = Flags(quality, {"checked only formally": "^1$"})
            quantities[name] = replace(quantities[name], flags=(flags,))
    return Description(quantities, time=(heading(_TIME, table),), missing=("-999",))


STATION = Format("DWD station data", _describe, fits=has_headings("STATIONS_ID", _TIME), member="produkt_*.txt")
