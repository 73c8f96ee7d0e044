"""What a result says in words."""

from dataclasses import dataclass
from typing import Literal

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP, Progress
from facloc.core.text import Language, Text, counted, text
from facloc.models.base import Model
from facloc.models.presenter import presenter_of
from facloc.present import moves
from facloc.present.families import schedule
from facloc.present.table import Form
from facloc.regions.build import demand_of
from facloc.studies.outcome import Dataset, Outcome

TODAY = text("today")


@dataclass(frozen=True)
class Badge:
    """How far a plan is proven, in a word and in a sentence."""

    kind: Literal["proven", "bounded", "open"]
    label: str
    explanation: str


def people_unit(dataset: Dataset, tr: Language) -> str:
    return tr.pick(demand_of(dataset.region, dataset.assumptions).unit)


def headline(outcome: Outcome, tr: Language) -> str:
    """One sentence, with who, the unit and the baseline."""
    who = people_unit(outcome.dataset, tr)
    if (over_time := schedule.headline(outcome, who, tr)) is not None:
        return over_time
    if outcome.change is not None:
        return change_sentence(outcome.change, who, TODAY, tr)
    return _plain_sentence(outcome.measure, who, tr)


def _subject(measure: Measure, people: float, who: str) -> Text:
    subject = measure.presenter.subject
    if measure.presenter.between_sites:  # the same however many people there are
        return subject
    return text("{subject} for {people:.0f} {who}", subject=subject, people=people, who=who)


def lead_figure(measure: Measure, tr: Language) -> tuple[float, str, float] | None:
    """The headline's figure, as a number and as shown, and the demand that it is about."""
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
    trip = getattr(measure.spread(threshold=0), measure.presenter.lead_figure)
    if trip is None:
        return None
    return trip, f"{tr.number(trip, 2)} {measure.problem.travel_unit}", _served(measure)


def _plain_sentence(measure: Measure, who: str, tr: Language) -> str:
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


def _served(measure: Measure) -> float:
    return float(measure.demand.sum()) - sum(measure.unserved.values())


def change_sentence(change: Change, who: str, baseline: Text, tr: Language) -> str:
    """`baseline` says when or where the trips were as before, such as "today"."""
    old, new = lead_figure(change.before, tr), lead_figure(change.after, tr)
    if old is None or new is None or not change.after.demand.any():
        return _plain_sentence(change.after, who, tr)
    (before, was, _), (after, now, people) = old, new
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


def changes_sentence(change: Change, tr: Language, *, most: int | None = None) -> str:
    """Empty where nothing changes."""
    named = moves.named_moves(change, tr, most=most)
    return named and tr("Changes: {moves}.", moves=named)


def winners_and_losers(change: Change, who: str, tr: Language) -> str:
    if (cover := change.cover_changes()) is not None:
        gain, lose = (tr.number(one, change.after.problem.demand_decimals) for one in cover)
        return tr.say(change.after.presenter.gains_and_losses(gain=gain, lose=lose, who=who))
    return tr(
        "The trip gets shorter for {better:.0f} {who} and longer for {worse:.0f}; "
        "{switching:.0f} change site.",
        better=change.better_off,
        worse=change.worse_off,
        switching=change.switching,
        who=who,
    )


def gap_label(gap: float | None, tr: Language) -> str:
    if gap is None:
        return tr("Not proven")
    if gap <= OPTIMAL_GAP:
        return tr("Proven best")
    # Rounded up, so that the claim is never more than the bound proves.
    return tr("Within {gap:.2%} of the best", gap=-(-gap // 1e-4) * 1e-4)


def badge(outcome: Outcome, tr: Language) -> Badge:
    gap, by_hand = outcome.gap, outcome.scenario.edit is not None
    if outcome.rescored:
        return Badge(
            "open",
            tr("Re-scored"),
            tr("This plan was made for other data or assumptions, and is measured here on these."),
        )
    if gap is None:
        label = tr("Chosen by hand") if by_hand else tr("Not proven")
        return Badge("open", label, tr("No bound says how far from the best this plan is."))
    label = gap_label(gap, tr)
    # Beside a freer plan that does better, a bare "proven best" would read as a contradiction.
    if gap <= OPTIMAL_GAP and outcome.scenario.model.has_rules:
        label = tr("Proven best under its rules")
    if by_hand:
        label = tr("Chosen by hand · {proof}", proof=label)
    if gap <= OPTIMAL_GAP:
        proof = tr("A bound proves that no plan does better with this data and these rules.")
        return Badge("proven", label, proof)
    return Badge("bounded", label, tr("A bound proves that no plan gains more than this on it."))


def progress_sentence(best: Progress, problem: Problem, model: Model, tr: Language) -> str:
    label, divisor = presenter_of(model).objective_scale(problem)
    objective, bound = (Form(2).show(x and x / divisor, tr) for x in (best.objective, best.bound))
    return tr(
        "Searching for {seconds:.0f} s. {label}: {objective} in the best plan so far; the bound "
        "is {bound}.",
        seconds=best.seconds,
        label=label,
        objective=objective,
        bound=bound,
    )


def suggested_name(outcome: Outcome, tr: Language) -> str:
    parts = [tr.say(moves.size(outcome.measure))]
    parts[0] = (
        "".join(f"{len(one.plan.open)} → " for one in outcome.measure.periods[:-1]) + parts[0]
    )
    if outcome.change is not None:
        parts += map(tr.say, outcome.change.sites.short_counts())
    if outcome.scenario.edit is not None:
        parts.append(tr("by hand"))
    return ", ".join(parts)


def region_sentence(dataset: Dataset, tr: Language) -> str:
    problem = dataset.problem
    today = text("no sites are known today")
    if problem.existing:
        today = counted("{count} site today", "{count} sites today", len(problem.existing))
    return tr(
        "{title}. {people:.0f} {who} in {places} places; {today}.",
        title=tr.pick(dataset.region.about.title),
        people=sum(demand_of(dataset.region, dataset.assumptions).values),
        who=people_unit(dataset, tr),
        places=len(problem.place_ids),
        today=today,
    )


def unserved_note(measure: Measure, plan_name: str, who: str, tr: Language) -> str | None:
    if not measure.unserved:
        return None
    names = dict(zip(measure.problem.place_ids, measure.problem.place_names, strict=True))
    return tr(
        "{plan}: {people:.0f} {who} in {places} reach no open site, and are left out of the "
        "average.",
        plan=plan_name,
        people=sum(measure.unserved.values()),
        who=who,
        places=[names[place] for place in measure.unserved],
    )


def warnings(outcome: Outcome, tr: Language) -> list[str]:
    """What must be read beside the headline."""
    who = people_unit(outcome.dataset, tr)
    notes = [
        outcome.today and unserved_note(outcome.today, tr("Today"), who, tr),
        unserved_note(outcome.measure, tr("Proposal"), who, tr),
    ]
    if outcome.today and outcome.today.unserved == outcome.measure.unserved:
        notes = [unserved_note(outcome.measure, tr("Today and proposal"), who, tr)]
    result, measure = outcome.scenario.result, outcome.measure
    if result is not None and outcome.scenario.edit is None:
        notes += map(tr.say, result.notes)
    notes.append(" ".join(schedule.data_notes(outcome, tr)).strip())
    for name, one in ((text("Today"), outcome.today), (text("Proposal"), measure)):
        for warning in one.presenter.warnings(one.problem, one.plan) if one else ():
            notes.append(f"{tr.say(name)}: {tr.say(warning)}")
    notes += map(tr.say, measure.presenter.notes(measure))
    return [note for note in notes if note]
