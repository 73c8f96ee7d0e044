"""What is assumed for the sites that have no cost or no capacity in the data."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from facloc.core.text import Text, counted, text

SiteFigure = Literal["fixed_cost", "capacity"]
# The field of `Assumptions` that holds each one's default.
ASSUMED_IN: dict[SiteFigure, str] = {"fixed_cost": "default_cost", "capacity": "default_capacity"}


class Default(NamedTuple):
    """The `amount` that stands in at these `sites`: the planner's, or else the others' median."""

    amount: float
    sites: tuple[str, ...]
    is_chosen: bool


def default_label(figure: SiteFigure, default: Default) -> Text:
    if figure == "capacity":
        return counted(
            "Capacity of the {count} site without one",
            "Capacity of the {count} sites without one",
            len(default.sites),
        )
    return counted(
        "Cost of the {count} site without one",
        "Cost of the {count} sites without one",
        len(default.sites),
    )


def default_cautions(
    defaults: Mapping[SiteFigure, Default], figures: Iterable[SiteFigure]
) -> Iterator[Text]:
    for figure in figures:
        if default := defaults.get(figure):
            told = {"what": default_label(figure, default), "amount": round(default.amount, 2)}
            if default.is_chosen:
                yield text("{what}: {amount}, assumed.", **told)
            else:
                yield text("{what}: {amount}, assumed as the median of the others.", **told)
