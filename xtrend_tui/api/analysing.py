"""`analyse`: any of the commands, from Python."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Unpack, overload

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.analyses.starting import new_run
from xtrend_tui.api import keywords
from xtrend_tui.api.help import RUNNING, helps, name_the_keywords
from xtrend_tui.api.holding import Holder
from xtrend_tui.api.kinds import Data
from xtrend_tui.api.result import Result
from xtrend_tui.api.settings import check_keywords, setting_values, texts_of, wording_for
from xtrend_tui.core import limits
from xtrend_tui.files.reading.tables.labelled import FIRST_LINE
from xtrend_tui.runs.analysis import checked_sources
from xtrend_tui.runs.workers import Workers

_OWN = tuple(RUNNING)
_OF_GRIDS = ("variable", "select")


@overload
def analyse(analysis: Literal["rate"], data: Data, **settings: Unpack[keywords.Rate]) -> Result: ...
@overload
def analyse(analysis: Literal["levels"], data: Data, **settings: Unpack[keywords.Levels]) -> Result: ...
@overload
def analyse(analysis: Literal["decompose"], data: Data, **settings: Unpack[keywords.Decompose]) -> Result: ...
@overload
def analyse(analysis: Literal["outliers"], data: Data, **settings: Unpack[keywords.Outliers]) -> Result: ...
def analyse(analysis: str, data: Data, **settings: Any) -> Result:
    """Run an analysis as its command does, with the same settings, defaults and numbers.

    Parameters
    ----------
    analysis : {"rate", "levels", "decompose", "outliers"}
        Are extreme events getting more frequent? How large is the 100-year event? How has the chance of an extreme
        month changed? Can a fit be trusted far beyond the record?
    data : path, Series, DataFrame or DataArray, or a list of them
        An index or a dimension of times gives the times. Each point of a DataArray is a record, and the columns of
        a DataFrame are read as those of a file are.
    **settings
        Any setting of the analysis, as its flag with underscores: ``min_years=20``. One that is left out is chosen
        from the data. Where a setting names a file, a Series or a DataFrame will do.

    Returns
    -------
    Result
        With ``headline``, ``summary``, ``choices``, ``warnings``, ``data``, ``tables``, ``figures`` and ``save``.

    Raises
    ------
    InputError
        For bad data, a bad value or an unknown keyword. It names the cause and the remedy.

    See Also
    --------
    read : A file's records as a DataFrame.

    Examples
    --------
    >>> import numpy as np, pandas as pd, xtrend_tui
    >>> floods = pd.Series(np.random.default_rng(0).gumbel(300, 80, 70), index=range(1951, 2021))
    >>> result = xtrend_tui.analyse("levels", floods, fit="gumbel", periods=[100])
    >>> level = result.data["records"][0]["levels"]["100"]
    >>> level["lower"] < level["value"] < level["upper"]
    True
    """
    chosen = analysis_named(analysis)
    wording, holder = wording_for(chosen.settings, _OWN), Holder()
    with wording.in_errors():
        check_keywords(settings, {*chosen.settings.model_fields, *_OWN, *_OF_GRIDS}, f'analyse("{analysis}")')
        config, jobs, scheduler, progress = (settings.pop(name, None) for name in _OWN)
        if jobs is not None:
            limits.check_count("jobs", jobs, 1, limits.JOBS)
        addresses = holder.addresses(data, *(texts_of(settings.get(name)) for name in _OF_GRIDS))
        if all(map(holder.holds, addresses)):
            # They have done their work: only what they picked is held, and saved.
            settings = {name: value for name, value in settings.items() if name not in _OF_GRIDS}
        check_keywords(settings, chosen.settings.model_fields, f'With a file, analyse("{analysis}")')
        values = setting_values(chosen.settings, settings, holder)
        run = new_run(chosen, addresses, values, Path(config).expanduser() if config else None)
    if all(source.held for source in checked_sources(run)):
        wording = replace(wording, first_line=FIRST_LINE)
    return Result(chosen, replace(run, workers=Workers(jobs, scheduler)), wording, progress, holder)


name_the_keywords(analyse, {name: helps(analysis_named(name).settings.definitions()) | RUNNING for name in PACKAGES})
