"""Every model, by its command-line name."""

import importlib
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.models.attendance.dispersion import PDispersion
from facloc.models.attendance.models import MarketShare, MaxAttendance, TargetShare
from facloc.models.base import Model
from facloc.models.capacitated.models import (
    CapacitatedCover,
    CapacitatedFixedCharge,
    CapacitatedPMedian,
)
from facloc.models.covering.models import BackupCover, MaxCover, PCenter, SetCover
from facloc.models.dynamic.models import DynamicPMedian, PhaseInOut
from facloc.models.fleet.models import (
    AdjustedExpectedCover,
    ExpectedCover,
    LocalAvailability,
    MaxAvailability,
    QueuedAvailability,
    QueuedCover,
)
from facloc.models.hierarchical.cover import HierarchicalCover
from facloc.models.hierarchical.perinatal import NarulaOgbu, Perinatal
from facloc.models.minisum.fixed_charge import FixedCharge
from facloc.models.minisum.models import PMedian

# Models that answer one question, the usual one first.
FAMILIES: dict[str, tuple[type[Model], ...]] = {
    "locate": (PMedian, CapacitatedPMedian),
    "cost": (FixedCharge, CapacitatedFixedCharge),
    "cover": (MaxCover, SetCover, BackupCover, CapacitatedCover, PCenter),
    "attendance": (MaxAttendance, MarketShare, TargetShare, PDispersion),
    "schedule": (DynamicPMedian, PhaseInOut),
    "levels": (Perinatal, NarulaOgbu, HierarchicalCover),
    "ambulances": (
        ExpectedCover,
        AdjustedExpectedCover,
        QueuedCover,
        MaxAvailability,
        LocalAvailability,
        QueuedAvailability,
    ),
}
MODELS = {model.name: model for family in FAMILIES.values() for model in family}
# Each family's folder has the presenters of its models, which register as they are imported.
for _folder in {__package__, *(model.__module__.rpartition(".")[0] for model in MODELS.values())}:
    importlib.import_module(f"{_folder}.presenters")


def compile_kernels() -> None:
    """Compile every model's inner loops into the disk cache, or load them from it."""
    for model in MODELS.values():
        model.warm_up()


def _from_plain(content: Any) -> Any:
    if not isinstance(content, dict):
        return content
    options = dict(content)
    name = str(options.pop("name", ""))
    if name not in MODELS:
        raise InputError(
            text(
                "This version has no model called {name}. Update facloc, or choose from: {known}.",
                name=name,
                known=list(MODELS),
            )
        )
    return MODELS[name].parse(options)


def _to_plain(model: Model) -> dict[str, Any]:
    return {"name": model.name, **model.model_dump(mode="json")}


# A field of this type is saved with the model's name, and read back as that model.
AnyModel = Annotated[Model, BeforeValidator(_from_plain), PlainSerializer(_to_plain)]
