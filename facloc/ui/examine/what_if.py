"""The what-if questions. Each works for any model."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from facloc.analysis.curves import Curve, Point, usual_counts
from facloc.analysis.robustness import Uncertainty
from facloc.analysis.site_prices import opposite_rule
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.result import Result
from facloc.core.text import Text, text
from facloc.models.base import Model
from facloc.models.costs import Costed
from facloc.models.covering.models import BackupCover
from facloc.models.presenter import presenter_of
from facloc.present.charts import PICK, curve_chart
from facloc.present.families.levels import top_name
from facloc.present.moves import what_a_move_is
from facloc.present.table import Table
from facloc.present.what_if import WhatIf
from facloc.studies.tasks import (
    CheckRobustness,
    FindAlternatives,
    PriceSites,
    Task,
    TraceMoves,
    TraceSites,
)
from facloc.ui import show, waiting
from facloc.ui.controls import button, choice, decimal_choice, own_key, point_labels
from facloc.ui.decide.cost import cost_curve
from facloc.ui.session import Session
from facloc.ui.streamlit_internals import Container

# With more candidate sites than this, only the chosen one is priced.
MOST_SITES_TO_PRICE = 150


class WhatIfPage:
    """Where an answer goes: its sentence on `top`, and its table `below`."""

    def __init__(self, session: Session, top: Container, below: Container) -> None:
        self.session, self.top, self.below = session, top, below
        self.setup, self.model = session.draft.setup, session.draft.model
        result = session.draft.result
        if isinstance(self.model, BackupCover) and self.model.p is None and result and result.plan:
            # Otherwise a rule that forces more sites would look like a gain.
            self.model = self.model.with_site_count(len(result.plan.open))
            self.setup = self.setup.replace(model=self.model)
        self.problem = session.dataset.problem
        self.words = WhatIf(self.problem, self.model, session.tr)

    def tell(self, sentence: str, table: Table | None = None) -> None:
        with self.top:
            show.headline(sentence)
        if table is not None and len(table):
            with self.below:
                show.sheet(table, self.session.tr)

    def note_top_level(self) -> None:
        if self.model.top_level > 1:
            top = top_name(self.problem, self.model, self.session.tr)
            show.note(
                self.session.tr("This is about the sites of the top level: {level}.", level=top)
            )

    def trace(self, task: Task[Curve]) -> Curve | None:
        """The curve, once it is there and has points."""
        curve = waiting.answer(self.session, task)
        if curve is not None and not curve.points:
            self.tell(self.session.tr("No plan was found under these rules. Loosen one."))
            return None
        return curve

    def draw(
        self,
        curve: Curve,
        *,
        x_title: str,
        current: int | None,
        today: int,
        open_point: Callable[[Point], None],
    ) -> None:
        session, points = self.session, {point.count: point for point in curve.points}
        # A new chart for each plan, because a selected point cannot be selected again.
        key = own_key(session, f"curve-{session.what_if}-{session.draft.digest[:8]}")

        def picked() -> None:
            for pick in st.session_state.get(key, {}).get("selection", {}).get(PICK) or ():
                session.attempt(open_point, points[pick["count"]])

        chart = curve_chart(
            self.words.points(curve),
            session.tr,
            x_title=x_title,
            y_title=self.words.label,
            current=current,
            today=self.words.today_at(today),
        )
        st.vega_lite_chart(spec=chart, width="stretch", key=key, on_select=picked, alt=x_title)
        hint = session.tr(
            "Click a point to open its plan. Every point keeps the sidebar's other rules."
        )
        if current in points:
            hint += " " + session.tr("The large point is the plan on the table.")
        show.note(hint)
        plan, existing = session.draft.plan, self.words.existing
        if plan and existing and (moves := self.words.moves(existing, plan)):
            show.words(session.tr("From today to the plan on the table: {moves}.", moves=moves))

    def open(self, model: Model, result: Result) -> None:
        self.session.change(self.session.draft.with_model(model, result))


def _fewest_moves(board: WhatIfPage) -> None:
    session, tr, model = board.session, board.session.tr, board.model
    if not board.problem.existing:
        board.tell(tr("This region has no existing sites, so nothing can move."))
        return
    free = board.setup.replace(model=model.replace(max_moves=None))
    if (curve := board.trace(TraceMoves(setup=free))) is None:
        return

    def open_point(point: Point) -> None:
        board.open(model.replace(max_moves=point.count), point.result)

    board.tell(board.words.moves_sentence(curve), board.words.moves_table(curve))
    on_table = [point.count for point in curve.points if point.plan == session.draft.plan]
    board.draw(
        curve,
        x_title=tr("Moves"),
        current=next(iter(on_table), None),
        today=0,
        open_point=open_point,
    )
    show.note(tr.say(what_a_move_is(model)))
    read_price = decimal_choice(
        session,
        tr("Cost of one move ({unit}), optional", unit=board.words.unit),
        "move-cost",
        empty=tr("No cost"),
        help=tr("A move is made only if it gains more than this. The table shows what each gains."),
    )
    try:
        price = read_price()
    except InputError as error:
        show.faults(error.faults, tr)
        return
    if price is not None and price < 0:
        show.faults([text("A move cannot cost less than 0. Correct the cost.")], tr)
    elif price is not None:
        best = curve.best_at_price(model, price)
        show.words(
            tr.counted(
                "At that cost, {count} move pays best.",
                "At that cost, {count} moves pay best.",
                best.count,
            )
        )
        button(session, tr("Open that plan"), open_point, best)


def _how_many_sites(board: WhatIfPage) -> None:
    session, model = board.session, board.model
    if isinstance(model, Costed):
        if (told := cost_curve(session, model)) is not None:
            board.tell(*told)
        return
    if model.site_count is None:
        board.tell(session.tr("This model chooses the number of sites itself."))
        return
    # The same task for every number of sites, so that a click does not trace the curve again.
    setup = board.setup.replace(model=model.with_site_count(model.fewest_sites))
    counts = tuple(usual_counts(board.problem, model))
    if (curve := board.trace(TraceSites(setup=setup, counts=counts))) is None:
        return
    board.tell(board.words.sites_sentence(curve), board.words.sites_table(curve))
    if model.top_level > 1:
        show.note(session.tr("Only the number of units of the lowest level varies."))
    board.draw(
        curve,
        x_title=board.words.counted,
        current=model.site_count,
        today=model.size(board.words.existing or Plan.of(())),
        open_point=lambda point: board.open(model.with_site_count(point.count), point.result),
    )


def _why_not_here(board: WhatIfPage) -> None:
    session, tr, problem = board.session, board.session.tr, board.problem
    labels = point_labels(session.dataset.region, problem.site_ids)
    site = choice(session, tr("Site"), "why-not", labels)
    show.note(tr("See the cost of requiring a site, or of banning one that the best plan uses."))
    board.note_top_level()
    price_all = presenter_of(board.model).quick and len(labels) <= MOST_SITES_TO_PRICE
    sites = problem.site_ids if price_all else (site,)
    prices = waiting.answer(session, PriceSites(setup=board.setup, sites=sites))
    if prices is None or site not in prices.opposite:
        return
    board.tell(board.words.price_sentence(prices, site))
    other = prices.opposite[site]
    if other.plan is not None and prices.best.plan is not None:
        show.words(tr("Changes: {moves}.", moves=board.words.moves(prices.best.plan, other.plan)))
        ruled = opposite_rule(board.model, prices.best, site)
        button(session, tr("Open that plan"), board.open, ruled, other)
    show.grid(board.words.prices_table(prices), tr)


def _alternatives(board: WhatIfPage) -> None:
    session, tr = board.session, board.session.tr
    margins = {share: tr.percent(share) for share in (0.005, 0.01, 0.02, 0.05, 0.1, 0.2)}
    within = choice(session, tr("At most so much worse than the best"), "within", margins, index=3)
    found = waiting.answer(session, FindAlternatives(setup=board.setup, within=within))
    if found is None:
        return
    if found.best.plan is None:
        board.tell(tr("No plan was found under these rules. Loosen one."))
        return
    board.note_top_level()
    board.tell(board.words.alternatives_sentence(found, within))
    show.note(board.words.alternatives_note(found))
    with st.container(horizontal=True):
        for number, plan in enumerate(found.plans, 1):
            label = tr("Open no. {number}", number=number)
            button(session, label, session.change, session.draft.with_plan(plan))
    if found.plans:
        show.sheet(board.words.alternatives_table(found), tr)


def _robustness(board: WhatIfPage) -> None:
    session, tr, usual = (
        board.session,
        board.session.tr,
        Uncertainty() if presenter_of(board.model).quick else Uncertainty(draws=10),
    )
    spreads = {share: "± " + tr.percent(share, 0) for share in (0, 0.05, 0.1, 0.2, 0.3, 0.5)}
    draws = {count: tr.number(count) for count in (10, 20, 50, 100, 500)}
    seeds = {seed: str(seed) for seed in range(10)}
    chosen = {}
    with st.container(horizontal=True):
        for field, label, options in (
            ("demand", tr("Demand varies by"), spreads),
            ("travel", tr("Trips vary by"), spreads),
            ("draws", tr("Draws"), draws),
            ("seed", tr("Random seed"), seeds),
        ):
            first = list(options).index(getattr(usual, field))
            chosen[field] = choice(
                session,
                label,
                f"doubt-{field}-{presenter_of(board.model).quick}",
                options,
                index=first,
            )
    show.note(
        tr(
            "Each draw changes every place's demand and every trip at random, with these standard "
            "deviations, and solves again. They are your assumptions, not measured errors."
        )
    )
    if (plan := session.draft.plan) is None:
        return
    if broken := session.outcome.broken_rules:
        board.tell(
            tr("This plan does not keep the rules. {rules}", rules=" ".join(map(tr.say, broken)))
        )
        show.words(tr("Change the sidebar to fit it, and it can be set against each draw's best."))
        return
    board.note_top_level()
    found = waiting.answer(
        session, CheckRobustness(setup=board.setup, plan=plan, uncertainty=Uncertainty(**chosen))
    )
    if found is not None:
        board.tell(board.words.robustness_sentence(found))
        if found.solved:
            show.words(board.words.doubtful_sites(found, plan))
        show.grid(board.words.robustness_table(found, plan), tr)


class WhatIfTab(NamedTuple):
    label: Text
    answer: Callable[[WhatIfPage], None]


QUESTIONS = {
    "moves": WhatIfTab(text("Fewest moves"), _fewest_moves),
    "sites": WhatIfTab(text("How many sites"), _how_many_sites),
    "why-not": WhatIfTab(text("Why not here"), _why_not_here),
    "alternatives": WhatIfTab(text("Alternatives"), _alternatives),
    "robustness": WhatIfTab(text("Robustness"), _robustness),
}
