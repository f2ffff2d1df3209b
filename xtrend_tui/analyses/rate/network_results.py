"""A network's rates as a whole: its finding and its methods paragraph."""

from itertools import compress

from xtrend_tui.analyses.rate import events, network, network_views, network_words, subjects, words
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.wording import confidence, count, listing
from xtrend_tui.runs import grids, inputs, networks, records
from xtrend_tui.runs.page import Finding


def finding(run: RateRun) -> Finding:
    if run.settings.focus:
        subjects.subject(run)  # A wrong name is refused now, and not after every record has been computed.
    summary = [
        network_words.ratio_sentence(run),
        network_words.regional_sentence(run),
        network_words.discoveries_sentence(run),
    ]
    return Finding(
        [sentence for sentence in summary if sentence],
        warnings(run),
        _data(run),
        tables=[network_views.records_table(run, brief=True)],
        caveats=[
            "A natural swing as long as the records, or a change of instruments that they share, passes for a trend."
        ],
        headline=network_words.answer(run),
        choices=network_words.choices(run),
    )


def warnings(run: RateRun) -> list[str]:
    found, texts = network.network(run), []
    if network.pair(run) and (uneven := [own.id for own in compress(found.places, found.figures["is_uneven"])]):
        texts.append(
            f"The sampling of {listing(uneven)} is uneven, which can pass for a gain of one rate on the other. "
            "Average both to one step with --resample."
        )
    if run.settings.time_error:
        texts.append("The dating errors enter each record's own result. The pooled ones take the dates as exact.")
    return [
        *texts,
        *networks.skipped_warnings(found.skipped, "record"),
        *network_words.shared_warnings(run),
        *_reading_warnings(run),
        *inputs.coordinate_warnings(run, found.places),
    ]


def _reading_warnings(run: RateRun) -> list[str]:
    if grids.grid(run):
        return records.reading_warnings(run, [network.network(run).unread])
    return inputs.reading_warnings(subjects.readings(run))


def _data(run: RateRun) -> dict[str, object]:
    found, trend, both = network.network(run), network.regional_trend(run), network.pair(run)
    data: dict[str, object] = {
        "records": [_record(found, row) for row in range(len(found.findings))],
        "skipped": [{"record": id, "reason": reason} for id, reason in found.skipped],
        "network": {
            "p": trend.p,
            "verdict": trend.verdict,
            "rising": found.tally("rising"),
            "falling": found.tally("falling"),
            "dispersion": trend.in_time.dispersion.value,
            "ratio": vars(trend.ratio(run.settings.alpha)),
            **vars(network.region(run)),
        },
    }
    if both:
        winner = network_words.gaining(run)
        compared = {name: value for name, value in vars(both.comparison).items() if name != "score"}
        data["comparison"] = compared | {"gaining": winner and winner.id}
    is_one_table = len(run.sources) == 1 and not grids.grid(run) and found.findings
    if is_one_table and subjects.reading(run).roles.layout == "columns" and not run.settings.layout:
        # Version 1.0 took such a table's first column, and programs still find that one's keys.
        return {**found.findings[0].data, **data}
    return data


def _record(found: network.Network, row: int) -> dict[str, object]:
    own, place, ratio = found.findings[row], found.places[row], found.figures["ratio"][row]
    return {
        "record": place.id,
        "name": place.name,
        "verdict": found.verdicts[row],
        "p_trend": float(found.figures["p"][row]),
        "q": float(found.q[row]),
        "ratio": {name: float(ratio[name]) for name in ("value", "lower", "upper")},
        **own.data,
        **{name: getattr(own, name) for name in ("headline", "summary", "choices", "caveats", "warnings")},
    }


def methods(run: RateRun) -> str:
    found, settings = network.network(run), run.settings
    allowed = (
        "" if events.is_poisson(run) else ", with a dispersion estimated from cosines of time (Lazarus et al. 2018)"
    )
    text = (
        f"Events were found in each of {count(len(found.places), 'record')} on its own, and their rate was tested for "
        f"a trend after Cox and Lewis (1966), two-sided{allowed}. The false discovery rate of the verdicts was held to "
        "5 % (Benjamini and Hochberg 1995). For the region, all events were pooled in the same test, each centred on "
        "its record's observed time. The regional rate is a common curve times each record's own level, smoothed with "
        f"a Gaussian kernel of bandwidth {words.with_unit(network.region(run).h, found.axis)}, with a pointwise "
        f"{confidence(settings.alpha)} band."
    )
    if network.pair(run):
        text += (
            " The two records were compared within the time that both were observed, by the same test on the ranks "
            "of their events' times. The band of their ratio is Wilson's interval for one record's share of the events."
        )
    return text
