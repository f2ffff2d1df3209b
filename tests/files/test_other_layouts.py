"""Services that have no format of their own here, in their layouts but with invented values."""

import datetime
from itertools import groupby

import numpy as np
import pytest

from tests.support import reading
from xtrend_tui.core.errors import InputError

DAYS = [datetime.date(2001, 1, 1) + datetime.timedelta(n) for n in range(455)]
VALUES = np.random.default_rng(0).gamma(2, 4, len(DAYS)).round(1).tolist()
DAYS_OF_MONTH = [f"{day:02d}" for day in range(1, 32)]


def daily(head, row, tail=""):
    """In `row`, d is the date, e the next one, v the value, c the same with a comma, and w another number."""
    rows = (
        row.format(d=day, e=day + datetime.timedelta(1), v=value, c=str(value).replace(".", ","), w=n * 37 % 360)
        for n, (day, value) in enumerate(zip(DAYS, VALUES, strict=True))
    )
    return "\n".join([head, *rows, tail])


def monthly(head, row, separator, blank):
    """A row for each month, with its days."""
    lines = [head]
    for _, month in groupby(zip(DAYS, VALUES, strict=True), lambda pair: pair[0].month):
        days, values = zip(*month, strict=True)
        cells = [*map(str, values), *[blank] * (31 - len(days))]
        lines.append(row.format(d=days[0], days=separator.join(cells), top=max(values)))
    return "\n".join(lines) + "\n"


LAYOUTS = {
    "SMHI": daily(
        "Stationsnamn;Stationsnummer;Mäthöjd (meter över marken)\nExempel;99999;2.0\n\n"
        "Tidsperiod (fr.o.m);Tidsperiod (t.o.m);Höjd\n2001-01-01 00:00:00;2001-04-01 23:59:59;87.0\n\n"
        "Från Datum Tid (UTC);Till Datum Tid (UTC);Representativt dygn;Nederbördsmängd;Kvalitet;;Tidsutsnitt:",
        "{d} 06:00:01;{e} 06:00:00;{d};{v};G",
    ).replace(";G\n", ";G;;Kvalitetskontrollerade historiska data\n", 1),
    "Météo-France": daily(
        "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR;TN;QTN",
        "09999001;EXEMPLE;45.1;5.6;800;{d:%Y%m%d};{v};1;{w};1",
    ),
    "Water Survey of Canada": daily(
        "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n ID,PARAM,Date,Value,SYM",
        "09ZZ999,1,{d:%Y/%m/%d},{v},E",
    ),
    "Environment Canada": daily(
        '"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time","Year","Month","Day","Data Quality",'
        '"Max Temp (°C)","Max Temp Flag","Total Precip (mm)","Total Precip Flag"',
        '"-114.01","51.12","EXAMPLE A","9999999","{d}","{d:%Y}","{d:%m}","{d:%d}","","{v}","","{w}",""',
    ),
    "NDBC": daily(
        "#YY  MM DD hh mm WDIR WSPD GST  WVHT   PRES\n#yr  mo dy hr mn degT m/s  m/s     m    hPa",
        "{d:%Y %m %d} 00 50 {w:3} {v:4} {w:4}    MM 1015.6",
    ),
    "NOAA tides": daily("Date Time, Water Level, Sigma, O, F, R, L, Quality ", "{d} 00:00,{v},0.0{w},0,0,0,0,v"),
    "NASA POWER": daily(
        "-BEGIN HEADER-\nDates (month/day/year): 01/01/2001 through 03/31/2002\n"
        "Location: Latitude  52.5   Longitude 5.5\nParameter(s):\nPRECTOTCORR  Precipitation (mm/day)\n-END HEADER-\n"
        "YEAR,DOY,PRECTOTCORR",
        "{d:%Y},{d:%j},{v}",
    ),
    "eHYD": daily(
        "Messstelle:   ;Beispiel\nHZB-Nummer:   ;999999\nEinheit:      ;m³/s\nWerte:",
        "{d:%d.%m.%Y} 00:00:00;  {c}    ",
        "01.04.2002 00:00:00;  Lücke\n",
    ),
    "Met Éireann": daily(
        "Station Name: EXAMPLE\nLatitude:53.0 ,Longitude:-7.0\n\nind: - Indicator (i)\n\ndate,ind,maxtp,ind,mintp",
        "{d:%d-%b-%Y},0,{v},0,{w}",
    ).replace(",0,", ",1,", 5),
    "MET Norway": daily(
        "Navn;Stasjon;Tid(norsk normaltid);Nedbør (døgn)",
        "Eksempel;SN99999;{d:%d.%m.%Y};{c}",
        "Data er gyldig per 18.03.2023 (CC BY 4.0), Meteorologisk institutt (MET);;;",
    ),
    "MeteoSwiss": daily(
        "station_abbr;reference_timestamp;tre200d0;rre150d0;htoautd0", "XYZ;{d:%d.%m.%Y} 00:00;{v};{w};"
    ),
    "ANA": monthly(
        "//  ANA\n\nEstacaoCodigo;NivelConsistencia;Data;Maxima;"
        + ";".join([*(f"Chuva{day}" for day in DAYS_OF_MONTH), *(f"Chuva{day}Status" for day in DAYS_OF_MONTH)]),
        "9999001;2;{d:%d/%m/%Y};{top};{days}" + ";1" * 31,
        ";",
        "",
    ),
    "NOAA tides, with flags": daily("Datetime,height:m,Inferred,LimitTol", "{d} 00:00,{v},0,0").replace(
        ",0,0", ",1,0", 9
    ),
    "USGS measurements": daily("site_no\tmeasurement_dt\tgage_height_va\tdischarge_va", "09999999\t{d}\t{w}\t{v}"),
    "NDBC tsunameter": daily(
        "#YY  MM DD hh mm ss T HEIGHT\n#yr  mo dy hr mn  s -      m", "{d:%Y %m %d} 00 00 00 1 {v}"
    ).replace(" 1 ", " 2 ", 3),
    "ISMN": daily("", "{d:%Y/%m/%d} 00:00 NET Example 43.15 2.95 112.00 {v} U"),
    "CAMS": daily("# Observation period;Clear sky GHI;Clear sky DHI", "{d}T00:00:00.0/{e}T00:00:00.0;{v};{w}"),
    "an index beside its anomaly": daily("date,NINO_MEAN,NINO_ANOM", "{d},{v},{w}"),
    "ACORN-SAT": daily("date,maximum temperature (degC),site number,site name\n,,099999,EXAMPLE", "{d},{v},,"),
    "days of the year under a place": daily(" Example\n 37.70 105.92 2317", "{d:%Y} {d:%j} {v} C U"),
    "Hadley Centre": monthly(
        "Daily precipitation (mm). Values may change.\n", " {d:%Y} {d.month:4} {days}", " ", "-99.99"
    ),
}


@pytest.mark.parametrize("service", LAYOUTS)
def test_a_services_layout_is_read_without_a_flag(service):
    found = reading(LAYOUTS[service])
    (record,) = found.records
    assert found.axis.texts(record.time) == [day.isoformat() for day in DAYS]
    assert record.values.tolist() == VALUES


@pytest.mark.parametrize("copies", [3, 8])
@pytest.mark.parametrize("row", ["{d:%Y,%m,%d},{hour},{v}", "{d:%Y%m%d} {hour:02}00 {v}"])
def test_hours_are_found_without_a_header(row, copies):
    values = VALUES[:432] * copies
    lines = (row.format(d=DAYS[n // 24], hour=n % 24, v=value) for n, value in enumerate(values))
    (record,) = reading("\n".join(lines)).records
    assert record.values.tolist() == values
    assert np.diff(record.time) == pytest.approx(1 / 8760, rel=1e-6)


def test_unnamed_columns_among_flags_are_not_taken_for_stations():
    content = daily("", "{d} {v} 0 {w} 0")
    with pytest.raises(InputError, match="Choose --value from 2 and 4"):
        reading(content)
    assert len(reading(content, layout="columns").records) == 4


def test_a_year_that_never_changes_is_no_time():
    with pytest.raises(InputError, match="The time was not found"):
        reading(daily("", "2001 {v} {w}"))


def test_a_year_alone_is_a_damaged_date_in_a_daily_series():
    with pytest.raises(InputError, match="'2001' is no valid date"):
        reading(daily("date,rain", "{d},{v}").replace("2001-03-04", "2001"))
