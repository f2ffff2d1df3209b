"""The Deutscher Wetterdienst's station files ("produkt_…"), alone or in the zip that holds their metadata too."""

from dataclasses import replace

from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity, has_headings, heading
from xtrend_tui.files.reading.tables.table import Table

_TIME = "(?i)MESS_DATUM(_BEGINN)?"
_QUANTITIES = {
    own: Quantity(name, unit)
    for headings, name, unit in (
        ("RSK RS R1 RWS_10 RS_05 RS_01 MO_RR JA_RR NIEDERSCHLAGSHOEHE", "Precipitation", "mm"),
        ("MX_RS JA_MX_RS", "Highest daily precipitation", "mm"),
        ("TXK TX_10 MX_TX JA_MX_TX LUFTTEMPERATUR_MAXIMUM", "Maximum temperature", "°C"),
        ("TNK TN_10 MX_TN JA_MX_TN LUFTTEMPERATUR_MINIMUM", "Minimum temperature", "°C"),
        ("TMK MO_TT JA_TT", "Mean temperature", "°C"),
        ("MO_TX JA_TX", "Mean daily maximum temperature", "°C"),
        ("MO_TN JA_TN", "Mean daily minimum temperature", "°C"),
        ("TT_TU TT_10 LUFTTEMPERATUR", "Temperature", "°C"),
        ("FX FX_911 FX_10 MX_FX JA_MX_FX WINDSPITZE_MAXIMUM", "Peak gust", "m/s"),
        ("FM F FF_10 WINDGESCHWINDIGKEIT", "Mean wind speed", "m/s"),
        ("SHK_TAG SH_TAG SCHNEEHOEHE", "Snow depth", "cm"),
        ("SDK MO_SD_S", "Sunshine duration", "h"),
        ("PM LUFTDRUCK_STATIONSHOEHE", "Pressure", "hPa"),
    )
    for own in headings.split()
}


def _describe(table: Table) -> Description:
    found, quality = {}, ""
    for name in table.headings:
        # A quality level holds for the columns after it. Older files spell their headings out, in either case.
        if name.upper().startswith(("QN", "QUALITAETS_NIVEAU")):
            quality = name
        elif quantity := _QUANTITIES.get(name.upper()):
            found[name] = replace(quantity, flags=(Flags(quality, {"checked only formally": "^1$"}),))
    quantities = {name: found[name] for name in sorted(found, key=lambda name: list(_QUANTITIES).index(name.upper()))}
    return Description(quantities, time=(heading(_TIME, table),), missing=("-999",))


STATION = Format("DWD station data", _describe, fits=has_headings("(?i)STATIONS_ID", _TIME), member="produkt_*.txt")
