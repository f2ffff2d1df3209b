"""The keywords of `analyse` and `read`, for editors. `make docs` writes this file from the settings."""

# fmt: off

from __future__ import annotations

from os import PathLike
from typing import Literal, TypedDict

from xtrend_tui.api.kinds import Days, File, Moment, Pair, Picks, Several, Watching


class Reading(TypedDict, total=False):
    time: Several[str | int] | None
    """Time column. A name, or a number from 1. Join several with commas: year,month,day. 'none': no time."""
    value: str | int | None
    """Value column. A name, or a number from 1. 'none': times alone."""
    duration: str | int | None
    """Duration column. The time that each sample averages, or 'none'."""
    top: str | int | None
    """Top age column. With bottom, gives each segment's time and duration."""
    bottom: str | int | None
    """Bottom age column. The other end of each segment."""
    station: str | int | None
    """Station column. The station of each row, or 'none'."""
    only: Several[str | int] | None
    """Only these stations. Keep this station alone."""
    layout: Literal["series", "months", "days", "years", "columns"] | None
    """Layout. What a row holds: one value (series), twelve months, a month's days, a station's years, or a column per
    station. One of series, months, days, years, columns."""
    missing: Several[str | float] | None
    """Missing codes. A further code for a missing value."""
    zero: Several[str | float] | None
    """Codes for zero. A code that means 0, such as T for a trace of rain."""
    sentinels: bool | None
    """Drop sentinels. Take codes like -999 as missing where they lie far outside the data. Default: True."""
    dates: Literal["year-first", "day-first", "month-first", "excel", "none"] | None
    """Dates. The order within a date. 'excel': spreadsheet day numbers. 'none': plain numbers. One of year-first, day-
    first, month-first, excel, none."""
    century: int | None
    """Two-digit years from. The earliest year that a two-digit year can mean. At least 1 and at most 9,999."""
    calendar: Literal["standard", "360-day", "no-leap"] | None
    """Calendar. Of the dates in a table: the real one, or a model's. One of standard, 360-day, no-leap."""
    axis: Literal["time", "age"] | None
    """Axis. Whether t grows toward the present (time) or the past (age). One of time, age."""
    time_unit: str | None
    """Unit of time. For labels only, such as yr or ka."""
    value_unit: str | None
    """Unit of the values. For labels only, such as mm."""
    sheet: str | int | None
    """Sheet. A workbook's sheet: its name, or a number from 1."""
    table: int | None
    """Table. Which of a file's tables, counted from 1. At least 1."""
    header: int | None
    """Header line. The line that names the columns, or 0 for none. At least 0."""
    delimiter: Literal["tab", "semicolon", "bar", "comma", "space"] | None
    """Delimiter. What separates the columns. One of tab, semicolon, bar, comma, space."""
    decimal: Literal["point", "comma"] | None
    """Decimal mark. The other mark may then group thousands. One of point, comma."""
    encoding: str | None
    """Encoding. Such as utf-8, utf-16 or cp1252."""
    recognise: bool | None
    """Recognise formats. Use what a provider's format, blank rows, repeated rows and time zones say. Off: take the rows
    as they stand. Default: True."""
    stations: File | None
    """Stations file. A table of station, name, lon and lat, for maps."""


class Common(Reading, total=False):
    seed: int | None
    """Seed. All randomness follows from it. At least 0 and at most 9,223,372,036,854,775,807. Default: 0."""
    figures: Literal["png", "svg", "pdf"] | None
    """Figure format. The format of the figure files. One of png, svg, pdf. Default: 'png'."""
    plot: Several[str] | None
    """Plot setting. One chart's ranges and texts, by its file name: 'rate x=1900:2000 y=0: x-axis=log title="Floods"
    x-label="Year" y-label="Per year"'."""
    focus: str | int | None
    """Station shown. The station whose own screens and figures are shown."""
    variable: Several[str] | None
    """NetCDF variable. Its name, or those of the wind's two components."""
    select: Picks | None
    """NetCDF level. One place along a further dimension: level=850."""
    region: Several[float] | None
    """Region. Keep the records within these degrees."""
    list_points: bool | None
    """List every point. Put each point of a grid in the JSON and the CSV files, beside result.nc. By default up to 500
    points, and always in the outlier test."""
    config: str | PathLike[str] | None
    """A TOML config or an XTREND.CFG. A keyword beats it."""
    jobs: int | None
    """Processes to use. By default all cores, where that pays."""
    scheduler: str | None
    """Run on the Dask cluster with this scheduler."""
    progress: Watching | None
    """Called with a task and its finished share, in place of our own display. False shows nothing."""


class Rate(Common, total=False):
    alpha: float | None
    """Confidence level. The confidence of the band, the change and the slope map: 0.95 gives 95 %. Above 0 and below 1.
    Default: 0.9."""
    type: Literal["ordinary", "segmented", "extreme", "times"] | None
    """Datatype. A series (ordinary; segmented if samples have durations), or events (extreme, with sizes; times). One
    of ordinary, segmented, extreme, times."""
    observed: Pair[Moment] | None
    """Observation interval. When watching began and ended. It may be wider than the data."""
    gap: Several[Pair[Moment]] | None
    """Gaps. A time when nobody was watching."""
    auto_gaps: bool | None
    """Holes are gaps. Count the holes in a series as unobserved, not as quiet time. Default: True."""
    months: Several[int | str] | None
    """Months. Study this season alone, in events per year. By default, the months that the data hold."""
    resample: Days | None
    """Even step. Average a series to this step first. In days if t is a date. Above 0."""
    time_error: str | float | None
    """Dating error. Each time's standard deviation: a column's name, or one number for all. In years if t is a date."""
    ages: File | None
    """Age ensemble. A table of age models, with a row for each sample and a column for each member."""
    average_ties: bool | None
    """Average equal times. Average the values of a series that share a time. Default: False."""
    transform: Literal["none", "log", "negate", "abs"] | None
    """Transform. Applied to x first. log is the natural one. One of none, log, negate, abs. Default: 'none'."""
    nmin: int | None
    """Fewest points. The fewest points in a record, and in a class without a warning. At least 5. Default: 25."""
    extract: Pair[Moment] | None
    """Extracted interval. Study this part of the record alone."""
    detect: Literal["auto", "median", "threshold"] | None
    """Detection. Peaks over the running median or over a threshold. auto takes a threshold for daily data or a MAD of
    zero. One of auto, median, threshold. Default: 'auto'."""
    krel: float | None
    """Search k up to. k is searched up to this share of the points. Above 0 and at most 0.5. Default: 0.25."""
    k: int | None
    """k. The running median spans 2k + 1 points. By default from cross-validation. At least 1."""
    ku: int | None
    """ku. For segmented data, k of the raw values' background. At least 1."""
    z: float | None
    """z. An event lies over z MADs from the background: 3.5 by default. A half-integer; negative for low extremes."""
    trial_z: Several[float] | None
    """Trial z. Up to three more thresholds to draw."""
    threshold: float | str | None
    """Fixed threshold. A value, or a percentile such as 99%, in place of k and z."""
    tail: Literal["high", "low"] | None
    """Extremes. High by default; low if z is negative, or the threshold is a percentile below 50%. One of high, low."""
    separation: Days | None
    """Separation. Merge events no further apart than this into one, at the peak. In days if t is a date. We choose one
    only with a threshold that we chose. At least 0."""
    classes: int | None
    """Classes. Equidistant classes of magnitude. One by default. At least 1 and at most 6."""
    bounds: Several[float] | None
    """Class bounds. The inner bounds, by hand."""
    h: Several[float] | None
    """Bandwidth h. In years if t is a date. One for all classes, or one each. By default from cross-validation."""
    poisson: bool | None
    """Assume independence. Make no allowance for clusters in the trend, the band and h, as the original. The classic
    band implies it."""
    rule: Literal["reflection", "twopoint", "threepoint"] | None
    """Pseudodata rule. How events are continued past the bounds. One of reflection, twopoint, threepoint. Default:
    'reflection'."""
    hrelmax: float | None
    """Search h up to. h is searched up to this share of the record's span. Above 0.001 and at most 10. Default: 0.5."""
    nhsrch: int | None
    """Bandwidths searched. How many h are tried. At least 2 and at most 10,000. Default: 400."""
    ngrid: int | None
    """Design points. The times at which the rate is given: a power of two. At least 2 and at most 16,384. Default:
    1024."""
    band: Literal["calibrated", "simultaneous", "classic"] | None
    """Band. Right at each time (calibrated), for the whole curve, or as the original (classic). One of calibrated,
    simultaneous, classic. Default: 'calibrated'."""
    nsim: Several[int] | None
    """Simulations. 0 gives no band; at most 10,000,000. One number for all classes, or one each. Default: (2000,)."""
    sensitivity: bool | None
    """Check the choices. Tabulate the trend over other detections, and map the slopes over h. Default: True."""


class Levels(Common, total=False):
    alpha: float | None
    """Confidence level. The intervals' confidence: 0.95 gives 95 %. Above 0 and below 1. Default: 0.9."""
    years: Pair[int] | None
    """Years. Keep these blocks alone."""
    year_start: int | str | None
    """Blocks start in. October for water years, July for winters. A block is named after its last year. By default as
    the file declares; else January in the outlier test, unless that cuts the data's season, and the month with the
    fewest extremes for levels."""
    complete: float | None
    """Complete from. A block needs this share of its record's usual cover. 0 keeps all. At least 0 and at most 1.
    Default: 0.8."""
    min_years: int | None
    """Fewest maxima. A record with fewer is skipped. At least 3. Default: 15."""
    tail: Literal["high", "low"] | None
    """Extremes. Maxima, or minima such as low flows and frosts. One of high, low. Default: 'high'."""
    window: Days | None
    """Window. First take running means or sums over so many days: the 7-day low flow. Above 0 and at most 366."""
    aggregate: Literal["mean", "sum"] | None
    """Over the window. The mean, as for flow, or the sum, as for rain. One of mean, sum. Default: 'mean'."""
    months: Several[int | str] | None
    """Months. Keep this season alone."""
    historic: tuple[int, int, float] | None
    """Historic period. In these years every event beyond the level was written down, and no other."""
    fit: Literal["gev", "gumbel", "gpd"] | None
    """Fit. GEV or Gumbel for annual extremes, or generalized Pareto for peaks. One of gev, gumbel, gpd. Default:
    'gev'."""
    threshold: float | str | None
    """Threshold. For gpd: the peaks' threshold, as a value or a percentile. Else: years without a value stayed below
    it."""
    separation: Days | None
    """Separation. For gpd: exceedances no further apart are one peak. 0 keeps each. At least 0."""
    pool: bool | None
    """Pool the shape. Let the records of a network inform each other's shape. Default: False."""
    periods: Several[float] | None
    """Return periods. In years. Default: (2.0, 10.0, 50.0, 100.0, 1000.0)."""
    covariate: Several[File] | None
    """Covariates. What the extremes may change with: time, a column of the data, or a file with a series by year."""
    smooth: int | None
    """Smoothing. Take running means of the covariates over so many years. At least 1 and at most 20,000."""
    varies: Literal["location", "scale", "both", "proportional"] | None
    """What varies. The location suits temperature and sea level, and proportional rain and floods. One of location,
    scale, both, proportional. Default: 'location'."""
    year: int | None
    """Year. The levels hold for this year. By default the record's last."""
    versus_year: int | None
    """Compared with. The year to compare with. By default the record's first."""
    event: float | None
    """Event. How rare is this value, and how much likelier has it become?"""
    event_year: int | None
    """Event of the year. The same for this year's extreme."""


class Decompose(Common, total=False):
    alpha: float | None
    """Confidence level. The intervals' confidence: 0.95 gives 95 %. Above 0 and below 1. Default: 0.9."""
    years: Pair[int] | None
    """Period. The years fitted; its ends are compared. By default the one with the most station-years."""
    min_years: int | None
    """Fewest years. A station with fewer years' worth of months is skipped. At least 2. Default: 10."""
    aggregate: Literal["sum", "mean"] | None
    """Days to months. How daily values become monthly ones. By default a sum if they look like rain. One of sum,
    mean."""
    complete: float | None
    """Complete from. The share of its days that a month needs. A sum is scaled up for the rest. Above 0 and at most 1.
    Default: 1.0."""
    start_year: int | None
    """First year. For a bare list of months, which begins in January."""
    model: Literal["gumbel-scale", "gumbel-location", "gauss", "weibull", "box-cox", "best"] | None
    """Model. By default gumbel-scale, or the best fit if that is rejected or the values are no rain. One of gumbel-
    scale, gumbel-location, gauss, weibull, box-cox, best."""
    among: Several[Literal["gumbel-scale", "gumbel-location", "gauss", "weibull", "box-cox"]] | None
    """Models compared. One that best and the default may choose. All by default. One of gumbel-scale, gumbel-location,
    gauss, weibull, box-cox."""
    selection: Literal["per-term", "familywise", "printed"] | None
    """Selection. Test each term alone, allow for the others of its kind, or use the papers' F. One of per-term,
    familywise, printed. Default: 'per-term'."""
    level: float | None
    """Significance level. At which a term enters and stays. At least 0.5 and below 1. Default: 0.95."""
    event_risk: float | None
    """Extreme event below. The chance that any month lies so far out. 0 looks for none. At least 0 and at most 0.5.
    Default: 0.05."""
    origin: float | None
    """Weibull origin. The lower end of the Weibull model. Default: 0.0."""
    upper: float | str | None
    """Upper threshold. A value, or a percentile of all of a station's months. Default: '95%'."""
    lower: float | str | None
    """Lower threshold. A value, or a percentile of all of a station's months. Default: '5%'."""
    tail: Literal["upper", "lower"] | None
    """Tail shown. Above the upper threshold, or below the lower one. One of upper, lower. Default: 'upper'."""
    month: int | str | None
    """Month shown. The calendar month of the maps and the probability plots. Default: 1."""
    year: int | None
    """Year shown. The year of the density. The last by default."""
    versus_month: int | str | None
    """Second month. Of the second density. The same by default."""
    versus_year: int | None
    """Second year. Of the second density. The first by default."""
    more_months: Several[int] | None
    """More months. Further lines of the probability through the years."""
    more_years: Several[int] | None
    """More years. Further lines of the probability's annual cycle."""


class Outliers(Common, total=False):
    alpha: float | None
    """Confidence level. The intervals' confidence: 0.95 gives 95 %. Above 0 and below 1. Default: 0.9."""
    years: Pair[int] | None
    """Years. Keep these blocks alone."""
    year_start: int | str | None
    """Blocks start in. October for water years, July for winters. A block is named after its last year. By default as
    the file declares; else January in the outlier test, unless that cuts the data's season, and the month with the
    fewest extremes for levels."""
    complete: float | None
    """Complete from. A block needs this share of its record's usual cover. 0 keeps all. At least 0 and at most 1.
    Default: 0.8."""
    min_years: int | None
    """Fewest maxima. A record with fewer is skipped. At least 3. Default: 15."""
    fit: Several[Literal["gumbel", "gev", "gev-shared"]] | None
    """Fits. The distributions to compare. One of gumbel, gev, gev-shared. Default: ('gumbel', 'gev')."""
    method: Literal["ml", "lmoments"] | None
    """Method. Maximum likelihood, or L-moments. One of ml, lmoments. Default: 'ml'."""
    power: float | str | None
    """Power. Also fit y^k: with each record's Weibull shape, for wind, or with a fixed k."""
    detrend: bool | None
    """Detrend. Remove each record's linear trend. Levels then hold for its last year. Default: False."""
    days_apart: Days | None
    """Days apart. Outliers further apart than this are different events. At least 0. Default: 3.0."""
    distance: float | None
    """Distance. Records further apart than this never share an event. At least 0."""
    nsim: int | None
    """Simulations. Networks behind the p-value. 0 gives no test. At least 0 and at most 100,000. Default: 999."""
    periods: Several[float] | None
    """Return periods. In years. Default: (2.0, 10.0, 100.0, 1000.0, 10000.0)."""
    show: str | None
    """Fit shown. Whose envelope and events are drawn, such as gev or gumbel^k. The advised one by default."""
