"""A plan's leading figure for everyone, in words."""

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.problem import Problem
from facloc.core.text import Language, Text, text
from facloc.present import moves
from facloc.regions.build import demand_of
from facloc.studies.outcome import Dataset

TODAY = text("today")
NOTICEABLE = 0.02  # of a trip: in a city, such a change can be lost in the rounding


def people_unit(dataset: Dataset, tr: Language) -> str:
    return tr.pick(demand_of(dataset.region, dataset.assumptions).unit)


def trip(length: float, problem: Problem, tr: Language, *, more_decimals: int = 0) -> str:
    return f"{tr.number(length, problem.travel_decimals + more_decimals)} {problem.travel_unit}"


def _subject(measure: Measure, people: float, who: str) -> Text:
    subject = measure.presenter.subject
    if measure.presenter.between_sites or measure.presenter.dispatches:  # not about so many people
        return subject
    return text("{subject} for {people:.0f} {who}", subject=subject, people=people, who=who)


def lead_figure(
    measure: Measure, tr: Language, rows: list[int] | None = None
) -> tuple[float, str, float] | None:
    """The headline's figure, as a number and as shown, and the demand that it is about.

    A trip is that of the places in `rows`, or of all.
    """
    if measure.presenter.lead_figure == "reading":
        metric, unit = measure.metrics[0], measure.problem.travel_unit
        if metric.value is None:
            return None
        shown = metric.form.show(metric.value, tr)
        shown += f" {unit}" if metric.kind == "travel" else ""
        return metric.value, shown, float(measure.demand.sum())
    if measure.cover is not None:
        share = measure.cover_shares()[0]
        return share, tr.percent(share), float(measure.demand.sum())
    spread = measure.spread(threshold=0, rows=rows)
    if (length := getattr(spread, measure.presenter.lead_figure)) is None:
        return None
    return length, trip(length, measure.problem, tr), spread.counted


def plain_sentence(measure: Measure, who: str, tr: Language) -> str:
    if not measure.demand.any():
        return tr("There is no demand, so every plan is as good as any other.")
    if lacking := measure.presenter.unmeasurable(measure, tr):
        return lacking
    if (lead := lead_figure(measure, tr)) is None:
        if measure.presenter.lead_figure == "reading" and measure.mean_travel is not None:
            subject = measure.presenter.subject
            return tr(
                "With {size}, {subject} has no value.", size=moves.size(measure), subject=subject
            )
        return tr("With this plan, nobody reaches a site.")
    return tr(
        "With {size}, {subject} is {value}.",
        size=moves.size(measure),
        subject=_subject(measure, lead[2], who),
        value=lead[1],
    )


def change_sentence(change: Change, who: str, baseline: Text, tr: Language) -> str:
    """`baseline` says when or where the trips were as before, such as "today"."""
    rows = change.served_by_both
    old, new = lead_figure(change.before, tr, rows), lead_figure(change.after, tr, rows)
    if rows is not None and new is not None and new[2] < change.after.demand.sum():
        who = tr("{who} served either way", who=who)
    if old is None or new is None or not change.after.demand.any():
        return plain_sentence(change.after, who, tr)
    (before, was, _), (after, now, people) = old, new
    is_a_trip = was == trip(before, problem := change.after.problem, tr)
    if is_a_trip and was == now and abs(after - before) > NOTICEABLE * before:
        was, now = (trip(one, problem, tr, more_decimals=1) for one in (before, after))
    values = {"before": was, "after": now, "baseline": baseline}
    if was == now:
        verb = text("stays at {after}, as {baseline}", **values)
    elif after < before:
        verb = text("falls from {before} {baseline} to {after}", **values)
    else:
        verb = text("rises from {before} {baseline} to {after}", **values)
    return tr(
        "{lead}, {subject} {verb}; {moves}.",
        lead=moves.size_against_before(change),
        subject=_subject(change.after, people, who),
        verb=verb,
        moves=[tr.say(part) for part in change.sites.counts()] or text("no site changes"),
    )
