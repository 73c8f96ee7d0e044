"""What a result says in words."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP, Progress
from facloc.core.text import Language, counted, text
from facloc.models.base import Model
from facloc.models.presenter import presenter_of
from facloc.present import borders, moves, zones
from facloc.present.answer import answer, nothing_to_improve
from facloc.present.averages import TODAY, change_sentence, lead_figure, people_unit
from facloc.present.families import schedule
from facloc.present.table import Form
from facloc.regions.build import demand_of
from facloc.studies.outcome import Dataset, Outcome

__all__ = ["TODAY", "change_sentence", "lead_figure", "people_unit"]

WIDEST_USEFUL_GAP = 0.5


@dataclass(frozen=True)
class Badge:
    """How far a plan is proven, in a word and in a sentence."""

    kind: Literal["proven", "bounded", "open"]
    label: str
    explanation: str


def headline(outcome: Outcome, tr: Language) -> str:
    """The whole answer, as one piece of text."""
    return " ".join(answer(outcome, tr)).strip()


def changes_sentence(change: Change, tr: Language, *, most: int | None = None) -> str:
    """Empty where nothing changes."""
    named = moves.named_moves(change, tr, most=most)
    return named and tr("Changes: {moves}.", moves=named)


def winners_and_losers(change: Change, who: str, tr: Language) -> str:
    if (cover := change.cover_changes()) is not None:
        gain, lose = (tr.number(one, change.after.problem.demand_decimals) for one in cover)
        return tr.say(change.after.presenter.gains_and_losses(gain=gain, lose=lose, who=who))
    reached, lost = (change.after.demand[one].sum() for one in (change.reached, change.lost))
    said = tr(
        "The trip gets shorter for {better:.0f} {who} and longer for {worse:.0f}; "
        "{switching:.0f} change site.",
        better=change.better_off - reached,
        worse=change.worse_off - lost,
        switching=change.switching,
        who=who,
    )
    if not reached and not lost:
        return said
    values = {"reached": reached, "lost": lost, "who": who}
    first = tr("{reached:.0f} {who} gain a site in reach, and {lost:.0f} lose theirs.", **values)
    return f"{first} {said}"


def gap_label(gap: float | None, tr: Language) -> str:
    if gap is None:
        return tr("Not proven")
    if gap <= OPTIMAL_GAP:
        return tr("Proven best")
    if gap >= WIDEST_USEFUL_GAP:
        return tr("No useful bound")
    # Rounded up, so that the claim is never more than the bound proves.
    return tr("Within {gap:.2%} of the best", gap=-(-gap // 1e-4) * 1e-4)


def badge(outcome: Outcome, tr: Language) -> Badge:
    gap, edit = outcome.gap, outcome.scenario.edit
    if outcome.rescored:
        return Badge(
            "open",
            tr("Re-scored"),
            tr("This plan was made for other data or assumptions, and is measured here on these."),
        )
    if (settled := nothing_to_improve(outcome.measure)) is not None:
        return Badge("open", tr("Nothing to improve"), tr.say(settled))
    origin = edit and (tr("Alternative plan") if edit.is_alternative else tr("Chosen by hand"))
    if gap is None or gap >= WIDEST_USEFUL_GAP:
        label = origin or gap_label(gap, tr)
        return Badge("open", label, tr("No bound says how far from the best this plan is."))
    label = gap_label(gap, tr)
    # Beside a freer plan that does better, a bare "proven best" would read as a contradiction.
    if gap <= OPTIMAL_GAP and outcome.scenario.model.has_rules:
        label = tr("Proven best under its rules")
    if (presenter := outcome.measure.presenter).dispatches:
        # The sentence leads with what the queue delivers, which is not what the bound is about.
        label = tr("{proof}, by “{aim}”", proof=label, aim=presenter.title)
    if outcome.dataset.problem.has_priority:
        label = tr("{label}, weighted by priority", label=label)
    if origin:
        label = f"{origin} · {label}"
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
    if (edit := outcome.scenario.edit) is not None:
        parts.append(tr("alternative") if edit.is_alternative else tr("by hand"))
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
    clause = borders.empty_clause(measure, who, tr, most=8)
    said = " ".join(filter(None, [clause and f"{clause}.", borders.real_trips_note(tr, measure)]))
    notes = [f"{plan_name}: {said}"] if said else []
    rows = np.flatnonzero(np.isinf(measure.real_trips.travel) & (measure.demand > 0))
    if len(rows):
        left_out = tr(
            "{plan}: {people:.0f} {who} in {places} reach no open site, and are left out of the "
            "average.",
            plan=plan_name,
            people=float(measure.demand[rows].sum()),
            who=who,
            places=[measure.problem.place_names[row] for row in rows],
        )
        notes.append(left_out)
    return " ".join(notes) or None


def unserved_notes(outcome: Outcome, tr: Language) -> list[str]:
    who, today = people_unit(outcome.dataset, tr), outcome.today
    plans = {tr("Today"): today, tr("Proposal"): outcome.measure}
    if today and today.unserved == outcome.measure.unserved:
        plans = {tr("Today and proposal"): today}
    notes = (one and unserved_note(one, name, who, tr) for name, one in plans.items())
    return [note for note in notes if note]


def warnings(outcome: Outcome, tr: Language, *, unserved: bool = True) -> list[str]:
    """What must be read beside the headline. That names the chief of the `unserved` itself."""
    notes = unserved_notes(outcome, tr) if unserved else []
    result, measure = outcome.scenario.result, outcome.measure
    if result is not None and outcome.scenario.edit is None:
        notes += map(tr.say, result.notes)
    notes.append(" ".join(schedule.data_notes(outcome, tr)).strip())
    for name, one in ((text("Today"), outcome.today), (text("Proposal"), measure)):
        for warning in one.presenter.warnings(one.problem, one.plan) if one else ():
            notes.append(f"{tr.say(name)}: {tr.say(warning)}")
    notes += map(tr.say, measure.presenter.notes(measure))
    if nothing_to_improve(measure) is None or outcome.change:  # or else the headline says it
        notes += zones.warnings([outcome], tr)
    return [note for note in notes if note]
