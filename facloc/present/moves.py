"""What changes between two plans, in words: of sites, or of vehicles where the plans have them."""

from collections.abc import Iterator

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.text import Language, Text, counted, text
from facloc.models.base import Model
from facloc.present.families.levels import level_changes


def size(measure: Measure) -> Text:
    if measure.has_vehicles:
        return counted("{count} vehicle", "{count} vehicles", _count(measure))
    return counted("{count} site", "{count} sites", _count(measure))


def size_against_before(change: Change) -> Text:
    """The opening of a sentence."""
    before = _count(change.before)
    if _count(change.after) != before:
        return text("With {size} instead of {before}", size=size(change.after), before=before)
    if change.after.has_vehicles:
        return text("With the same fleet of {before}", before=before)
    return counted("With the same {count} site", "With the same {count} sites", before)


def counted_moves(change: Change) -> list[Text]:
    return list((_vehicle_counts if change.after.has_vehicles else _site_counts)(change))


def short_counts(change: Change) -> list[Text]:
    """Few enough words for a scenario's name."""
    if change.after.has_vehicles:
        return counted_moves(change)
    new = counted("{count} new site", "{count} new", len(change.opened))
    raised = counted("{count} upgrade", "{count} upgrades", len(change.raised))
    return [new, raised] if change.raised else [new]


def named_moves(change: Change, tr: Language, *, most: int | None = None) -> str:
    """Each change of level, then each closed site with the new one that takes its place."""
    phrases = list((_vehicle_phrases if change.after.has_vehicles else _site_phrases)(change, tr))
    if most is not None and len(phrases) > most + 1:
        phrases[most:] = [tr("{count} more", count=len(phrases) - most)]
    return "; ".join(phrases)


def what_a_move_is(model: Model) -> Text:
    if model.plan_kind == "vehicles":
        return text("A move is one of today's vehicles that leaves its base.")
    if model.top_level > 1:
        return text("A move is one of today's sites that closes or loses a level.")
    return text("A move is one of today's sites that closes.")


def _count(measure: Measure) -> int:
    return measure.model.size(measure.plan) if measure.has_vehicles else len(measure.plan.open)


def _site_counts(change: Change) -> Iterator[Text]:
    moved = min(len(change.opened), len(change.closed))
    if moved:
        yield counted("{count} site moves", "{count} sites move", moved)
    if opening := len(change.opened) - moved:
        yield counted("{count} site opens", "{count} sites open", opening)
    if closing := len(change.closed) - moved:
        yield counted("{count} site closes", "{count} sites close", closing)
    if raised := len(change.raised):
        yield counted("{count} site is upgraded", "{count} sites are upgraded", raised)
    if lowered := len(change.lowered):
        yield counted("{count} site is downgraded", "{count} sites are downgraded", lowered)


def _site_phrases(change: Change, tr: Language) -> Iterator[str]:
    yield from level_changes(change, tr)
    for closed, opened in change.moves():
        names = change.after.problem.names_of(filter(None, (closed, opened)))
        if closed and opened:
            yield " → ".join(names)
        else:
            yield tr("close {site}", site=names[0]) if closed else tr("open {site}", site=names[0])


def _vehicle_counts(change: Change) -> Iterator[Text]:
    steps = change.steps().values()
    come, go = sum(max(0, step) for step in steps), sum(max(0, -step) for step in steps)
    if moved := min(come, go):
        yield counted("{count} vehicle moves", "{count} vehicles move", moved)
    if come > go:
        yield counted("{count} is added", "{count} are added", come - go)
    if go > come:
        yield counted("{count} is withdrawn", "{count} are withdrawn", go - come)


def _vehicle_phrases(change: Change, tr: Language) -> Iterator[str]:
    steps = change.steps()
    for name, step in zip(change.after.problem.names_of(steps), steps.values(), strict=True):
        yield f"{name} {tr.number(step, signed=True)}"
