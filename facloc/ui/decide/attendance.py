"""The controls and the analyses of attendance, market share and dispersion."""

from functools import partial

import streamlit as st

from facloc.analysis.curves import usual_counts
from facloc.models.attendance.decay import DECAYS, Attending
from facloc.models.attendance.models import Competing, TargetShare
from facloc.present.charts import curve_chart
from facloc.present.families.attendance import decay_chart
from facloc.present.what_if import WhatIf
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import TraceSites
from facloc.ui import show, waiting
from facloc.ui.controls import (
    bound,
    choice,
    decimal_field,
    model_field,
    opened,
    percent_field,
    point_labels,
)
from facloc.ui.result import Tabs
from facloc.ui.session import Session


def attendance_controls(session: Session, model: Attending) -> None:
    tr, unit = session.tr, session.dataset.problem.travel_unit
    if isinstance(model, TargetShare):
        percent_field(
            session,
            tr("Target share"),
            key="target",
            value=model.target,
            then=lambda target: session.ask(target=target),
        )
    if isinstance(model, Competing):
        _competitors(session, model)
    model_field(
        session,
        model,
        tr("A site's pull halves at ({unit})", unit=unit),
        "half_at",
        help=tr("A site this far away draws half as strongly as one next door."),
    )
    for _ in opened(session, tr("How the pull falls"), "decay-fold"):
        _decay(session, model)
    if isinstance(model, Competing):
        for _ in opened(session, tr("Attractiveness"), "attractiveness-fold"):
            _attractiveness(session, model)


def _decay(session: Session, model: Attending) -> None:
    tr, unit = session.tr, session.dataset.problem.travel_unit
    bound(
        session,
        st.selectbox,
        tr("Shape"),
        key="decay",
        value=model.decay,
        then=lambda decay: session.ask(decay=decay),
        options=list(DECAYS),
        format_func=lambda decay: tr.say(DECAYS[decay]).capitalize(),
    )
    if model.decay == "power":
        model_field(session, model, tr("Exponent"), "power")
    model_field(
        session,
        model,
        tr("Nobody comes from beyond ({unit})", unit=unit),
        "cutoff",
        empty=tr("No limit"),
    )
    chart = decay_chart(model, unit, tr)
    st.vega_lite_chart(spec=chart, width="stretch", alt=tr("How the pull falls"))


def _competitors(session: Session, model: Competing) -> None:
    tr, region = session.tr, session.dataset.region
    labels = point_labels(region, region.sites.id)

    def set_to(sites: list[str]) -> None:
        still = [pair for pair in model.competitor_attractiveness if pair[0] in sites]
        session.ask(competitors=sites, competitor_attractiveness=still)

    bound(
        session,
        st.multiselect,
        tr("Competitors"),
        key="competitors",
        value=[site for site in labels if site in model.competitors],
        then=set_to,
        options=list(labels),
        format_func=labels.get,
        placeholder=tr("Choose sites"),
        select_all=False,
        help=tr(
            "People divide among all sites in proportion to their pull (Huff's model). One of "
            "ours may open beside a competitor, unless you ban the site."
        ),
    )
    model_field(
        session,
        model,
        tr("Assumed competitor at ({unit})", unit=session.dataset.problem.travel_unit),
        "rival_at",
        empty=tr("No other competitor") if model.competitors else tr("Where the pull halves"),
        help=tr("Everyone is assumed to have one more option, this far from home."),
    )


def _attractiveness(session: Session, model: Competing) -> None:
    tr, region = session.tr, session.dataset.region
    model_field(
        session,
        model,
        tr("Ours, where a competitor's is 1"),
        "attractiveness",
        help=tr("At 2, one of our sites draws twice as many as a competitor equally far away."),
    )
    labels = point_labels(region, region.sites.id)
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
        decimal_field(
            session,
            label,
            key=field,
            value=dict(getattr(model, field)).get(site),
            then=partial(set_to, field),
            empty=tr("As elsewhere"),
        )


def attendance_tabs(session: Session, outcome: Outcome) -> Tabs:
    return {session.tr("By number of sites"): partial(_by_sites, session, outcome)}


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
    st.vega_lite_chart(spec=chart, width="stretch", alt=words.label)
    show.sheet(words.sites_table(curve), tr)
