"""The few figures under a headline, each with its change from today."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from facloc.analysis.measure import Measure
from facloc.core.text import Language
from facloc.models.presenter import presenter_of
from facloc.present.families.levels import cover_labels, level_names
from facloc.present.families.schedule import period_names
from facloc.present.scale import usual_threshold
from facloc.present.table import MISSING, Form
from facloc.studies.outcome import Outcome

MOST_READINGS = 3
READING_FORMS = {
    "count": Form(),
    "money": Form(),
    "share": Form(1, percent=True),
    "minutes": Form(1),
    "travel": Form(2),
}


@dataclass(frozen=True)
class Figure:
    """`better` is None where a change is neither good nor bad, or there is none."""

    label: str
    value: str
    change: str | None = None
    better: bool | None = None
    rises: bool | None = None


def key_figures(outcome: Outcome, tr: Language) -> list[Figure]:
    unit, measure, today = outcome.dataset.problem.travel_unit, outcome.measure, outcome.today
    threshold = usual_threshold(today or measure)

    def figure(
        label: str,
        read: Callable[[Measure], float | None],
        form: Form,
        *,
        more_is_better: bool = False,
    ) -> Figure:
        value, before = read(measure), read(today) if today else None
        if value is None:
            return Figure(label, MISSING)
        is_trip = not form.percent and form.decimals
        shown = form.show(value, tr) + (f" {unit}" if is_trip else "")
        if before is None:
            return Figure(label, shown)
        # The difference of the figures as shown, so that a reader's own subtraction agrees.
        scale = 100 if form.percent else 1
        step = round(value * scale, form.decimals) - round(before * scale, form.decimals)
        if not round(step, form.decimals):
            return Figure(label, shown, tr("as today"))
        change = tr(
            "{step} {unit} on today",
            step=tr.number(step, form.decimals, signed=True),
            unit=tr("points") if form.percent else unit if is_trip else "",
        ).replace("  ", " ")
        if not (better := (step > 0) == more_is_better):  # red alone would not tell every reader
            change = tr("{change}: worse", change=change)
        return Figure(label, shown, change, better=better, rises=step > 0)

    def of_trips(name: str, level: int | None = None) -> Callable[[Measure], float | None]:
        return lambda one: getattr(one.at(level).spread(threshold=threshold), name)

    def of_cover(kind: int) -> Callable[[Measure], float]:
        return lambda one: one.cover_shares()[kind]

    share = Form(1, percent=True)
    listed = [
        figure(label, of_cover(kind), share, more_is_better=not kind)
        for kind, label in enumerate(cover_labels(measure, tr))
    ]
    if len(listed) == 2:  # the one shortfall is only the rest
        listed.pop()
    for at, reading in enumerate(measure.metrics[:MOST_READINGS]):
        read = partial(_reading, at)
        form = READING_FORMS[reading.kind]
        listed.append(
            figure(tr.say(reading.label), read, form, more_is_better=reading.more_is_better)
        )
    if measure.has_vehicles:
        listed[0] = replace(listed[0], label=tr.say(presenter_of(measure.model).title))
        return [*listed, _vehicles(outcome, tr)]
    if not measure.cover or not measure.services:
        listed.append(figure(tr("Average trip"), of_trips("mean"), Form(2)))
        listed += [
            figure(tr("{service}: average", service=name), of_trips("mean", level), Form(2))
            for level, name in level_names(measure, tr).items()
        ]
    if not measure.services:
        within = tr("Within {limit} {unit}", limit=threshold, unit=unit)
        listed.append(figure(tr("Longest trip"), of_trips("worst"), Form(1)))
        if not measure.cover and presenter_of(measure.model).lead_figure != "reading":
            listed.append(figure(within, of_trips("within"), share, more_is_better=True))
    listed.append(_sites(outcome, tr))
    for last in period_names(measure, tr)[-1:]:  # only the readings are about all periods
        rest = slice(len(measure.metrics), None)
        listed[rest] = [replace(one, label=f"{one.label}, {last}") for one in listed[rest]]
    return listed


def _reading(position: int, measure: Measure) -> float | None:
    return measure.metrics[position].value


def _vehicles(outcome: Outcome, tr: Language) -> Figure:
    plan = outcome.measure.plan
    bases = tr.counted("at {count} base", "at {count} bases", len(plan.open))
    return Figure(tr("Vehicles"), tr.number(outcome.measure.model.size(plan)), bases)


def _sites(outcome: Outcome, tr: Language) -> Figure:
    count = tr.number(len(outcome.measure.plan.open))
    if (change := outcome.change) is None:
        return Figure(tr("Sites"), count)
    mix = tr("{kept} kept + {new} new", kept=change.kept_count, new=len(change.opened))
    return Figure(tr("Sites"), count, mix)
