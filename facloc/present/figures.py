"""The few figures under a headline, each with its change from today."""

from dataclasses import dataclass, field, replace

from facloc.analysis import columns
from facloc.analysis.measure import Measure
from facloc.core.columns import Attribute
from facloc.core.text import Language
from facloc.present.table import MISSING, Form
from facloc.studies.outcome import Outcome

MOST_METRICS = 3


@dataclass(frozen=True)
class Figure:
    """A key figure. `better` is None where a change is neither good nor bad, or there is none."""

    label: str
    value: str
    change: str | None = None
    better: bool | None = None
    rises: bool | None = None
    key: str = field(default="", compare=False)


def key_figures(outcome: Outcome, tr: Language) -> list[Figure]:
    measure, today, presenter = outcome.measure, outcome.today, outcome.measure.presenter
    now = _columns(measure, outcome.standard, tr)
    before = _columns(today, outcome.standard, tr) if today else {}
    shares = [key for key in now if key == "covered_share" or key.startswith("shortfall_")]
    if len(shares) == 2:  # the one shortfall is only the rest
        shares.pop()
    own = {one.attribute(tr).key: one.more_is_better for one in measure.metrics[:MOST_METRICS]}
    first = (*own, *shares[:1]) if presenter.lead_figure == "reading" else (*shares, *own)
    crossing = any(one and one.goes_outside.any() for one in (today, measure))
    if crossing or (outcome.change and outcome.change.served_by_both is not None):
        first = ("unserved", *first)
    if any(one and one.overload for one in (today, measure)):
        first = ("over_capacity", *first)
    labels = {key: now[key].label for key in first} | presenter.key_figures(measure, tr)
    if measure.cover is None:
        if len(labels) > 4:
            labels.pop("longest_travel", None)
        labels["within"] = now["within"].label
    rising = {"covered_share": True, "within": True} | own
    listed = []
    for key, label in labels.items():
        figure = _figure(outcome, now[key], before.get(key), tr, rising=rising.get(key, False))
        listed.append(replace(figure, label=label, key=key))
    counting = presenter.changes
    count = tr.number(counting.count(measure.plan))
    note = counting.size_note(measure.plan, today.plan if today else None)
    listed.append(Figure(tr.say(counting.label), count, tr.say(note) if note else None))
    for last in presenter.period_names(measure.problem, tr)[-1:]:
        # Only the model's own figures are about all periods.
        listed = [
            one if one.key in own else replace(one, label=f"{one.label}, {last}") for one in listed
        ]
    return listed


def _columns(measure: Measure, standard: float, tr: Language) -> columns.Columns:
    """With levels, the standard is for the trip to the highest."""
    found = columns.figures(measure, None, standard, tr)
    for level, name in [*measure.level_names(tr).items()][-1:]:
        within = columns.groups(measure.at(level), [None], standard, tr)["within"]
        found["within"] = replace(within, label=f"{name}: {within.label.lower()}")
    return found


def _figure(
    outcome: Outcome, now: Attribute, today: Attribute | None, tr: Language, *, rising: bool
) -> Figure:
    value, before, form = now.values[0], today.values[0] if today else None, now.form or Form()
    if value is None:
        return Figure(now.label, MISSING)
    is_trip = form.decimals and not form.percent and now.key not in columns.WHEN_ANY
    unit = outcome.dataset.problem.travel_unit if is_trip else ""
    shown = Figure(now.label, f"{form.show(value, tr)} {unit}".strip())
    # An average of other people is no baseline: it rises when those far away are first reached.
    rows = outcome.change.served_by_both if outcome.change else None
    in_part = rows is not None and now.key.startswith(("mean_travel", "longest_travel"))
    if in_part and outcome.today:
        before, value = (
            columns.groups(one, [rows], None, tr)[now.key].values[0]
            for one in (outcome.today, outcome.measure)
        )
    if before is None or value is None:
        return shown
    # The difference of the figures as shown, so that a reader's own subtraction agrees.
    scale = 100 if form.percent else 1
    step = round(value * scale, form.decimals) - round(before * scale, form.decimals)
    if not round(step, form.decimals):
        return replace(shown, change=tr("same for those served") if in_part else tr("as today"))
    values = {
        "step": tr.number(step, form.decimals, signed=True),
        "unit": tr("points") if form.percent else unit,
    }
    change = (
        tr("{step} {unit} for those served", **values)
        if in_part
        else tr("{step} {unit} on today", **values)
    ).replace("  ", " ")
    if not (better := (step > 0) == rising):  # red alone would not tell every reader
        change = tr("{change}: worse", change=change)
    return replace(shown, change=change, better=better, rises=step > 0)
