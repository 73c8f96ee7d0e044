"""Who will come, against distance and competitors? And how far apart can the sites be?"""

from functools import partial

from facloc.analysis.curves import usual_counts
from facloc.core.text import text
from facloc.models.attendance.decay import DECAYS, Attending
from facloc.models.attendance.dispersion import PDispersion
from facloc.models.attendance.models import Competing, TargetShare
from facloc.models.base import Model
from facloc.present.charts import curve_chart
from facloc.present.families.attendance import decay_chart
from facloc.present.what_if import WhatIf
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import TraceSites
from facloc.ui import show, waiting
from facloc.ui.controls import (
    Tabs,
    choice,
    decimal_field,
    model_field,
    open_fold,
    percent_field,
    select,
    site_labels,
    site_multiselect,
)
from facloc.ui.question import Card, Question
from facloc.ui.session import Session


def _controls(session: Session, model: Model) -> None:
    tr, unit = session.tr, session.dataset.problem.travel_unit
    if not isinstance(model, Attending):
        return
    if isinstance(model, TargetShare):
        model_field(session, tr("Target share"), "target", percent_field)
    if isinstance(model, Competing):
        _competitors(session, model)
    hint = tr("A site this far away draws half as strongly as one next door.")
    model_field(session, tr("A site's pull halves at ({unit})", unit=unit), "half_at", help=hint)
    for _ in open_fold(session, tr("How the pull falls"), "decay-fold"):
        _decay(session, model)
    if isinstance(model, Competing):
        for _ in open_fold(session, tr("Attractiveness"), "attractiveness-fold"):
            _attractiveness(session, model)


def _decay(session: Session, model: Attending) -> None:
    tr, unit = session.tr, session.dataset.problem.travel_unit
    shapes = {name: tr.say(words).capitalize() for name, words in DECAYS.items()}
    model_field(session, tr("Shape"), "decay", select, labels=shapes)
    if model.decay == "power":
        model_field(session, tr("Exponent"), "power")
    label = tr("Nobody comes from beyond ({unit})", unit=unit)
    model_field(session, label, "cutoff", empty=tr("No limit"))
    show.chart(decay_chart(model, unit, tr), tr("How the pull falls"))


def _competitors(session: Session, model: Competing) -> None:
    tr = session.tr

    def set_to(sites: list[str]) -> None:
        still = [pair for pair in model.competitor_attractiveness if pair[0] in sites]
        session.ask(competitors=sites, competitor_attractiveness=still)

    model_field(
        session,
        tr("Competitors"),
        "competitors",
        site_multiselect,
        then=set_to,
        help=tr(
            "People divide among all sites in proportion to their pull (Huff's model). One of "
            "ours may open beside a competitor, unless you ban the site."
        ),
    )
    model_field(
        session,
        tr("Assumed competitor at ({unit})", unit=session.dataset.problem.travel_unit),
        "rival_at",
        empty=tr("No other competitor") if model.competitors else tr("Where the pull halves"),
        help=tr("Everyone is assumed to have one more option, this far from home."),
    )


def _attractiveness(session: Session, model: Competing) -> None:
    tr, labels = session.tr, site_labels(session)
    model_field(
        session,
        tr("Ours, where a competitor's is 1"),
        "attractiveness",
        help=tr("At 2, one of our sites draws twice as many as a competitor equally far away."),
    )
    site = choice(
        session, tr("Set it by site"), "attractive", labels, None, placeholder=tr("Choose")
    )
    if site is None:
        return

    def set_to(field: str, number: float | None) -> None:
        by_site = dict(getattr(model, field)) | {site: number}
        session.ask(**{field: {one: x for one, x in by_site.items() if x is not None}})

    fields = {"site_attractiveness": tr("Ours there")}
    if site in model.competitors:
        fields["competitor_attractiveness"] = tr("The competitor's there")
    for field, label in fields.items():
        value, then = dict(getattr(model, field)).get(site), partial(set_to, field)
        decimal_field(session, label, key=field, value=value, then=then, empty=tr("As elsewhere"))


def _by_sites(session: Session, outcome: Outcome) -> None:
    """For a target share, the largest share that each number of sites can win."""
    tr, problem, model = session.tr, outcome.dataset.problem, outcome.scenario.model
    count = model.site_count or max(1, len(outcome.measure.plan.open))
    if isinstance(model, TargetShare):
        model = model.with_sites(count)
    setup = session.draft.setup.replace(model=model.with_site_count(model.fewest_sites))
    counts = tuple(sorted({*usual_counts(problem, model), count}))
    curve = waiting.answer(session, TraceSites(setup=setup, counts=counts))
    if curve is None or not curve.points:
        return
    words = WhatIf(problem, model, tr)
    if isinstance(model, Attending):  # fewer sites are always further apart, which is no saving
        show.words(words.sites_sentence(curve))
    chart = curve_chart(
        words.points(curve),
        tr,
        x_title=tr("Sites"),
        y_title=words.label,
        current=count,
        today=words.today_at(len(problem.existing)),
    )
    show.chart(chart, words.label)
    show.sheet(words.sites_table(curve), tr)


def _tabs(session: Session, outcome: Outcome) -> Tabs:
    return {session.tr("By number of sites"): partial(_by_sites, session, outcome)}


QUESTION = Question[Session](
    family="attendance",
    title=text("Who will come?"),
    cards=(
        Card(
            "directions_walk",
            text("Draw the most people to screening, when distance puts them off."),
        ),
        Card(
            "open_in_full",
            text("Keep vaccine stores far apart, so that one flood cannot reach two."),
            aim=PDispersion,
            title=text("How far apart can they be?"),
        ),
    ),
    controls=_controls,
    tabs=_tabs,
)
