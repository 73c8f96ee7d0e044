"""The chart of how a site's pull falls with travel."""

import numpy as np

from facloc.core.text import Language
from facloc.models.attendance.decay import Attending
from facloc.present.charts import Spec, lines_chart


def decay_points(model: Attending) -> list[tuple[float, float]]:
    """Travel and pull in percent, to four halvings. A cutoff within that is a sheer drop."""
    travel = np.linspace(0, 4 * model.half_at, 41)
    if model.cutoff is not None and model.cutoff < travel[-1]:
        travel = np.union1d(travel, [model.cutoff, np.nextafter(model.cutoff, np.inf)])
    return list(zip(travel.tolist(), (100 * model.pull(travel)).tolist(), strict=True))


def decay_chart(model: Attending, unit: str, tr: Language) -> Spec:
    titles = {"x_title": tr("Trip ({unit})", unit=unit), "y_title": tr("Pull (%)")}
    chart = lines_chart({"": decay_points(model)}, tr, percent=False, **titles)
    chart["encoding"]["y"]["scale"] = {"domain": [0, 100]}
    chart["encoding"]["x"]["axis"] = {"format": ",~f"}
    return chart | {"height": 170, "mark": {"type": "line"}}
