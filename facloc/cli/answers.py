"""One plan, for a reader or for a program."""

import math
from typing import Any

from facloc.analysis.clashes import Clash
from facloc.analysis.measure import Measure
from facloc.analysis.rule_prices import RulePrices
from facloc.cli.staff import staff_as_data
from facloc.cli.terminal import Terminal
from facloc.core.text import ENGLISH
from facloc.present import premises, staff, wording, zones
from facloc.present.families import referrals, schedule, sizing
from facloc.present.figures import key_figures
from facloc.present.plan_tables import sites_table
from facloc.present.record import record_as_data
from facloc.present.rule_prices import prices_note, prices_table
from facloc.regions.need_values import need_as_data, source_words
from facloc.studies.outcome import Outcome


def tell(terminal: Terminal, outcome: Outcome) -> None:
    tr = terminal.tr
    terminal.say(wording.headline(outcome, tr), bold=True)
    proof = wording.badge(outcome, tr)
    terminal.say(f"{proof.label}. {proof.explanation}", *wording.warnings(outcome, tr), "")
    if supply := premises.supply(outcome.dataset, tr):
        terminal.say(supply)
    if need := outcome.dataset.assumptions.need:
        terminal.say(source_words(need, tr))
    for figure in key_figures(outcome, tr):
        terminal.say(
            f"{figure.label}: {figure.value}" + f" ({figure.change})" * bool(figure.change)
        )
    if outcome.change and (changes := wording.changes_sentence(outcome.change, tr)):
        terminal.say("", changes)
    if periods := schedule.periods_table(outcome, tr):
        terminal.table(periods)
    for table in (*sizing.area_tables(outcome, tr), sites_table(outcome, tr)):
        terminal.table(table)
    terminal.say(premises.caution(outcome, tr))
    if found := staff.staff_of(outcome):
        terminal.say("", staff.staff_sentence(found, tr), bold=True)
        for table in filter(len, (staff.staff_table(found, tr), staff.transfers_table(found, tr))):
            terminal.table(table)
        terminal.say(staff.staff_premise(found, outcome, tr))


def tell_prices(terminal: Terminal, found: RulePrices, outcome: Outcome) -> None:
    tr = terminal.tr
    if not found.prices:
        terminal.say("", tr("No rule is in force, so there is none to price."))
        return
    table = prices_table(found, outcome, tr)
    terminal.say("", table.title, bold=True)
    terminal.table(table)
    terminal.say(prices_note(outcome, tr))


def clash_as_data(clash: Clash) -> dict[str, Any]:
    mends = [one.model_dump(mode="json") | {"words": str(one.words)} for one in clash.mends]
    return clash.model_dump(include={"names", "is_smallest"}) | {
        "message": clash.message,
        "mends": mends,
    }


def as_data(outcome: Outcome) -> dict[str, Any]:
    """The keys are the same in every language, and are listed in docs/library.md."""
    problem, scenario = outcome.dataset.problem, outcome.scenario
    data: dict[str, Any] = {
        "model": scenario.setup.model_dump(mode="json")["model"],
        **dict.fromkeys(["status", "method", "seconds", "objective", "bound", "mean_travel"]),
        "open": [],
        "gap": outcome.gap,
        "total_demand": float(outcome.measure.model.measured_demand(problem).sum()),
        "travel_unit": problem.travel_unit,
        "inner_trips": zones.inner_rule(outcome.dataset),
    }
    if read := record_as_data(outcome.dataset.region):
        data["read"] = read
    if outcome.dataset.assumptions.need:
        data["need"] = need_as_data(outcome.dataset.region, outcome.dataset.assumptions.need)
    if scenario.plan is not None:
        data |= measured(outcome.measure)
        data["warnings"] = wording.warnings(outcome, ENGLISH)
        if found := staff.staff_of(outcome):
            data["staff"] = staff_as_data(found)
        if beds := referrals.beds_of(outcome):
            data["beds"] = {
                site: {"count": n, "assumed": not known} for site, (n, known) in beds.items()
            }
    # The solver's status is not that of a plan made by hand, or measured on other data.
    if (result := scenario.result) and scenario.edit is None and not outcome.rescored:
        data |= result.model_dump(mode="json", include={"status", "method", "seconds", "bound"})
        if result.message:
            data["message"] = result.message
    if outcome.today is not None:
        data["today"] = measured(outcome.today)
    return data


def measured(measure: Measure) -> dict[str, Any]:
    data: dict[str, Any] = {
        "objective": measure.objective if math.isfinite(measure.objective) else None,
        "mean_travel": measure.mean_travel,
        "open": measure.plan.open,
        "open_names": measure.problem.names_of(measure.plan.open),
        "unserved": measure.unserved,
    }
    data |= measure.presenter.as_data(measure)
    if measure.overload is not None:
        data["over_capacity"] = measure.overload
    if measure.cover is not None:
        data["covered_share"] = measure.cover_shares()[0]
    return data
