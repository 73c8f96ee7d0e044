"""Change what a plan aims at, and keep the rest of the question."""

from facloc.models.base import Model
from facloc.models.covering.models import BackupCover
from facloc.models.presenter import usual_model
from facloc.ui.session import Session


def take_aim(session: Session, kind: type[Model]) -> None:
    """Keeps what `kind` and the model on the table have in common."""
    model, problem = session.draft.model, session.dataset.problem
    shared = set(kind.model_fields) & set(type(model).model_fields)
    if kind.plan_kind != model.plan_kind:
        shared = {"required", "forbidden", "rules"}
    kept = {field: value for field in shared if (value := getattr(model, field)) is not None}
    if kind is BackupCover:
        kept.pop("p", None)  # it may be too few to cover everyone
    count = model.site_count if model.plan_kind == "sites" else None
    sites = count or session.dataset.region.usual_site_count
    session.pose(usual_model(kind, problem, sites, **kept))
