"""What changes between two plans, in words."""

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.text import Language, Text, text
from facloc.models.base import Model
from facloc.models.presenter import presenter_of


def size(measure: Measure) -> Text:
    return measure.presenter.changes.size(measure.plan)


def size_against_before(change: Change) -> Text:
    """The opening of a sentence."""
    sites = change.sites
    if sites.count(sites.after) == (before := sites.count(sites.before)):
        return sites.same_size(before)
    return text("With {size} instead of {before}", size=size(change.after), before=before)


def named_moves(change: Change, tr: Language, *, most: int | None = None) -> str:
    phrases = list(change.sites.phrases(tr))
    if most is not None and len(phrases) > most + 1:
        phrases[most:] = [tr("{count} more", count=len(phrases) - most)]
    return "; ".join(phrases)


def what_a_move_is(model: Model) -> Text:
    return presenter_of(model).move_meaning
