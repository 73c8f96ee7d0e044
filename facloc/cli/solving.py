"""`facloc solve MODEL`: one command per registered model, with its fields as options."""

import inspect
from collections.abc import Callable, Iterator
from typing import Annotated, Any, get_origin

import typer

from facloc.analysis.batch import Batch
from facloc.analysis.clashes import Clash, find_clash
from facloc.analysis.rule_prices import rule_prices
from facloc.analysis.staff import has_counters
from facloc.cli import answers, rule_options, sizing
from facloc.cli.need import take_need
from facloc.cli.region import REGION_OPTIONS, chosen_region
from facloc.cli.staff import STAFF_OPTIONS, take_staffing
from facloc.cli.terminal import (
    JsonOption,
    LanguageOption,
    NeedOption,
    NeedPerUnitOption,
    NeedShareOption,
    PriorityOption,
    StrengthOption,
    Terminal,
)
from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError, raise_if_any
from facloc.core.problem import Problem
from facloc.core.region import Region
from facloc.core.result import Result, Status
from facloc.core.text import text
from facloc.intake.numbers import typed_number
from facloc.intake.schema import plain
from facloc.models import site_count
from facloc.models.base import Model
from facloc.models.decision import Decision, Kind
from facloc.models.presenter import decided_model, presenter_class, usual_model
from facloc.models.registry import MODELS
from facloc.present.wording import suggested_name
from facloc.regions.build import problem_for
from facloc.regions.priority import priority_from
from facloc.studies.outcome import Dataset, Outcome, with_need_for
from facloc.studies.scenario import Scenario, Setup
from facloc.studies.store import Store

NO_PLAN = 1
# The options that can be repeated, with what they take.
_LISTS = {
    "required": "ID_OR_NAME",
    "forbidden": "ID_OR_NAME",
    "site_levels": "SITE=LEVEL",
    "site_units": "SITE=NUMBER",
    "site_vehicles": "SITE=NUMBER",
    "open_from": "SITE=PERIOD",
    "closed_from": "SITE=PERIOD",
    "fixed_levels": "LEVEL",
    "competitors": "ID_OR_NAME",
    "site_attractiveness": "SITE=NUMBER",
    "competitor_attractiveness": "SITE=NUMBER",
}

_DECISIONS: dict[Kind, str] = {
    "add": "So many more than today, and none moves. Above level 1: so many upgrades.",
    "close": "So many fewer than today, and nothing opens.",
    "move": "As many as today, of which at most so many move.",
}

app = typer.Typer(help="Solve one model, and print the plan.", no_args_is_help=True)


def _solve(
    kind: type[Model],
    *,
    within: rule_options.Within = None,
    eligible: rule_options.Eligibility = None,
    per_group: rule_options.PerGroup = None,
    min_load: rule_options.LeastLoad = None,
    calls_an_hour: Annotated[
        float | None, typer.Option(help="Spread so many calls over the places, like the demand.")
    ] = None,
    default_capacity: Annotated[
        str | None, typer.Option(metavar="VALUE", help="For the sites that have none in the data.")
    ] = None,
    default_cost: Annotated[
        str | None, typer.Option(metavar="VALUE", help="For the new sites that have none.")
    ] = None,
    inner_trips: Annotated[
        bool, typer.Option("--inner-trips", help="Estimate trips inside a zone from its area.")
    ] = False,
    priority: PriorityOption = None,
    priority_strength: StrengthOption = None,
    need: NeedOption = None,
    need_share: NeedShareOption = None,
    need_per_unit: NeedPerUnitOption = None,
    method: Annotated[str | None, typer.Option(help="By default, the model's best.")] = None,
    time_limit: Annotated[float, typer.Option(help="In seconds.")] = 60,
    seed: int = 0,
    price_rules: Annotated[
        bool, typer.Option("--price-rules", help="Also show what lifting each rule would gain.")
    ] = False,
    save: Annotated[
        str | None, typer.Option(metavar="STUDY", help="Save the plan in this study, new or not.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="The saved scenario's name.")] = None,
    as_json: JsonOption = False,
    language: LanguageOption = None,
    **fields: Any,
) -> None:
    terminal = Terminal.for_user(language)
    if name is not None and save is None:
        raise InputError(text("--name is for a saved scenario. Add --save STUDY."))
    where = {option.name: fields.pop(option.name) for option in REGION_OPTIONS}
    changes = {name: fields.pop(name, None) for name in _DECISIONS}
    level = fields.pop("level", None)
    staffing, target = take_staffing(fields), sizing.take_target(fields)
    with_need = take_need(where, need, need_share, need_per_unit)
    region, demand = chosen_region(terminal, presenter_class(kind).usual_case, **where)
    assumptions = Assumptions(
        demand=demand,
        calls_an_hour=calls_an_hour,
        inner_trips=inner_trips,
        default_capacity=read_option(None, default_capacity, region) if default_capacity else None,
        default_cost=read_option(None, default_cost, region) if default_cost else None,
        staff=staffing,
        priority=priority_from(priority, priority_strength),
    )
    assumptions = with_need(region, assumptions)
    assumptions = with_need_for(kind, Dataset(region, assumptions)).assumptions
    problem = problem_for(region, assumptions)
    given = {
        field: read_option(form_of(kind, field), value, region)
        for field, value in fields.items()
        if value not in (None, False)
    }
    typed = rule_options.typed_rules(within, eligible, per_group, min_load)
    given["rules"] = rule_options.rules_for(typed, problem)
    sites = region.usual_site_count
    if kind.plan_kind == "sites" and isinstance(p := given.get("p"), int):  # a model knows no range
        raise_if_any(list(site_count.out_of_range(problem, p)))
        sites = p
    model = usual_model(kind, problem, sites, **given)
    if (decision := _decision(changes, level, given.keys() & model.decision_fields)) is not None:
        model = decided_model(kind, problem, sites, decision, **given)
    batch = Batch(method=method, time_limit=time_limit, seed=seed)
    result = _solved(problem, model, batch)
    setup = Setup(
        region=region.digest,
        assumptions=assumptions,
        model=model,
        method=method,
        time_limit=None if time_limit == float("inf") else time_limit,
        seed=seed,
    )
    outcome = Outcome.of(Scenario(setup=setup, result=result), region)
    if save is not None and result.plan is not None:
        _save(outcome.to_save(name or suggested_name(outcome, terminal.tr)), region, save)
    _answer(
        terminal, outcome, result, batch, as_json=as_json, price_rules=price_rules, target=target
    )


def _solved(problem: Problem, model: Model, batch: Batch) -> Result:
    """A refusal of rules that contradict each other also says how to mend them."""
    try:
        return batch.solve(problem, model)
    except InputError as error:
        raise InputError(*error.faults, *find_clash(problem, model, batch).sentences) from None


def _answer(
    terminal: Terminal,
    outcome: Outcome,
    result: Result,
    batch: Batch,
    *,
    as_json: bool,
    price_rules: bool,
    target: float | None,
) -> None:
    problem, model = outcome.dataset.problem, outcome.scenario.model
    clash = find_clash(problem, model, batch) if result.status == Status.INFEASIBLE else Clash()
    prices = rule_prices(problem, model, batch, result) if price_rules else None
    if as_json:
        more: dict[str, Any] = {"rule_prices": prices.records()} if prices else {}
        if target is not None:
            more["curve"] = sizing.curve_as_data(outcome, batch, target)
        because = {"clash": answers.clash_as_data(clash)} if clash else {}
        terminal.json(answers.as_data(outcome) | more | because)
    elif result.plan is not None:
        answers.tell(terminal, outcome)
        if prices:
            answers.tell_prices(terminal, prices, outcome)
        if target is not None:
            sizing.tell_curve(terminal, outcome, batch, target)
    if result.reason is not None:
        terminal.complain([result.reason, *clash.sentences])
        raise typer.Exit(NO_PLAN)


def _decision(
    changes: dict[Kind, int | None], level: int | None, counted: set[str]
) -> Decision | None:
    """`counted` are the fields that were given too, and that a decision would set."""
    asked = [Decision(kind, count, level) for kind, count in changes.items() if count is not None]
    if not asked:
        if level is not None:
            raise InputError(text("--level is for --add, --close or --move. Give one of them."))
        return None
    if len(names := [*(one.kind for one in asked), *sorted(counted)]) > 1:
        flags = [f"--{name.replace('_', '-')}" for name in names]
        raise InputError(text("{options} exclude each other. Give one.", options=flags))
    return asked[0]


def _decision_options(kind: type[Model]) -> Iterator[inspect.Parameter]:
    """None for a model that finds its own number of sites."""
    helps: dict[str, str] = {}
    if "p" in kind.model_fields or kind.top_level > 1:
        helps.update(_DECISIONS.items())
    if kind.top_level > 1:
        helps["level"] = "The level to add to, close or move. By default, the top one."
    for name, words in helps.items():
        annotation = Annotated[int | None, typer.Option(f"--{name}", metavar="N", help=words)]
        yield inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
        )


def _save(scenario: Scenario, region: Region, study_name: str) -> None:
    store = Store()
    store.blobs.put_region(region)
    if (study := store.find_study(study_name)) is None:
        store.create_study(study_name, [scenario])
    else:
        store.add(study.id, scenario)


def option_fields(kind: type[Model]) -> list[str]:
    """The model's fields that are options too."""
    return [field for field in kind.model_fields if field != "rules"]


def form_of(kind: type[Model], field: str) -> str | None:
    """What an option that can be repeated takes; None for any other."""
    is_list = get_origin(kind.model_fields[field].annotation) is tuple
    return _LISTS.get(field, "N,N,…" if is_list and field == "p" else None)


def read_option(form: str | None, typed: Any, region: Region) -> Any:
    """What is no number stays text, for the model to refuse in its own words."""
    match form:
        case "ID_OR_NAME":
            return [site for entry in typed for site in _sites(entry, region)]
        case "SITE=LEVEL" | "SITE=NUMBER" | "SITE=PERIOD":
            pairs = (entry.rpartition("=") for entry in typed)
            return {
                site: typed_number(level)
                for name, _, level in pairs
                for site in _sites(name, region)
            }
        case "LEVEL" | "N,N,…":
            return [typed_number(level) for entry in typed for level in entry.split(",")]
    return typed if isinstance(typed, bool) else typed_number(typed)


def _sites(entry: str, region: Region) -> list[str]:
    """By id or by name; several may be joined by commas."""
    if entry in region.sites.id:
        return [entry]
    named = [site for site in region.sites.id if plain(region.names[site]) == plain(entry)]
    if len(named) > 1:
        raise InputError(
            text("Several sites are called {name}. Give an id: {ids}.", name=entry, ids=named)
        )
    if not named and "," in entry:
        return [site for part in entry.split(",") for site in _sites(part.strip(), region)]
    return named or [entry]


def _command(kind: type[Model]) -> Callable[..., None]:
    def command(**options: Any) -> None:
        _solve(kind, **options)

    def option(field: str, description: str | None) -> inspect.Parameter:
        flag = typer.Option(f"--{field.replace('_', '-')}", help=description)
        annotation: Any = Annotated[bool | None, flag]
        if kind.model_fields[field].annotation is not bool:
            form = form_of(kind, field)
            flag.metavar = form or "VALUE"
            annotation = Annotated[(list[str] if form else str) | None, flag]
        return inspect.Parameter(
            field, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
        )

    own_first = sorted(option_fields(kind), key=lambda field: field in Model.model_fields)
    shared = REGION_OPTIONS + list(inspect.signature(_solve).parameters.values())[1:-1]
    parameters = [option(field, kind.model_fields[field].description) for field in own_first]
    parameters[:0] = _decision_options(kind)
    shared += STAFF_OPTIONS if has_counters(kind) else []
    shared += [sizing.TARGET_OPTION] if kind.plan_kind == "units" else []
    command.__signature__ = inspect.Signature(parameters + shared)  # type: ignore[attr-defined]
    return command


for _name, _kind in MODELS.items():
    app.command(_name, help=str(presenter_class(_kind).title))(_command(_kind))
