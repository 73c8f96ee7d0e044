"""How the result depends on the assumed shares."""

from facloc.models.hierarchical.perinatal import Referring
from facloc.models.presenter import presenter_of
from facloc.present.families.referrals import SHARES, sensitivity_table
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import Vary
from facloc.ui import show, waiting
from facloc.ui.controls import choice
from facloc.ui.session import Session


def shares_tab(session: Session, outcome: Outcome, model: Referring) -> None:
    tr, labels = session.tr, {name: session.tr.say(SHARES[name].label) for name in model.shares}
    field = choice(session, tr("Assumption"), "share", labels)
    show.note(tr("Today and this plan are measured at each value, and the best is found again."))
    if session.draft.plan is None:
        return
    values = tuple(sorted({*SHARES[field].trials, getattr(model, field)}))
    task = Vary(setup=session.draft.setup, plan=session.draft.plan, field=field, values=values)
    if (found := waiting.answer(session, task)) is None:
        return
    table = sensitivity_table(found, outcome, labels[field], tr)
    show.chart_and_sheet(
        table, tr, y_title=tr.say(presenter_of(model).objective_scale(outcome.dataset.problem)[0])
    )
