"""The answer in words: what is done where, and what that does for those affected."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from facloc.analysis.borders import empty_groups
from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.arrays import Flags
from facloc.core.result import OPTIMAL_GAP
from facloc.core.text import Language, Text, text
from facloc.present import averages, borders
from facloc.present.averages import people_unit, trip
from facloc.present.families import capacity, schedule, sizing
from facloc.regions.units import hospital_names
from facloc.studies.outcome import Outcome

TWO_LINES = 205  # characters, on a small laptop's screen
MOST_NAMED = 4


class Answer(NamedTuple):
    """The sentence that is read first, and a quieter one with the figures for everyone."""

    lead: str
    rest: str = ""


def answer(outcome: Outcome, tr: Language) -> Answer:
    measure, change, who = outcome.measure, outcome.change, people_unit(outcome.dataset, tr)
    if sizing.is_sizing(outcome):
        leads = [sizing.lead(outcome, most, tr) for most in range(MOST_NAMED, 0, -1)]
        lead = next((one for one in leads if len(one) <= TWO_LINES), leads[-1])
        return Answer(lead, sizing.what_remains(outcome, tr))
    overall = schedule.headline(outcome, who, tr) or (
        averages.change_sentence(change, who, averages.TODAY, tr)
        if change
        else averages.plain_sentence(measure, who, tr)
    )
    crossings = borders.real_trips_note(tr, outcome.today, measure)
    overall = " ".join(filter(None, [overall, crossings, *capacity.overloads(outcome, who, tr)]))
    if not measure.demand.any() or measure.presenter.unmeasurable(measure, tr):
        return Answer(overall)
    stays = change is not None and _held(change.before) == _held(measure)
    if (settled := nothing_to_improve(measure)) is not None:
        if change is None or stays:
            return Answer(tr.say(settled))
        overall = tr.say(settled)
    for most in range(MOST_NAMED, 0, -1):
        words = _Words(outcome, who, most, tr)
        lead = " ".join(words.sentences(stays=stays))
        if len(lead) <= TWO_LINES:
            break
    return Answer(lead, overall) if lead else Answer(overall)


def nothing_to_improve(measure: Measure) -> Text | None:
    """Why no plan could give better access, where that is so whatever the solver does."""
    if measure.presenter.lead_figure == "reading" or measure.mean_travel is None:
        return None
    places, peopled = measure.problem.place_ids, np.flatnonzero(measure.demand)
    at_home = not measure.services and all(measure.trips.site[at] == places[at] for at in peopled)
    if measure.trips.travel[peopled].any() and not at_home:
        return None
    if len(places) == 1:
        return text(
            "This region is a single place, so there is no location to choose. Plan it with "
            "smaller places, such as districts."
        )
    return text(
        "Every place has a site, so no trip between places is left to shorten. To see the trips "
        "inside them, plan with smaller places."
    )


def _held(measure: Measure) -> object:
    plan = measure.plan
    return plan.sizes, {(one.site, one.level) for one in plan.facilities}


class _Words:
    """The leading sentences, with about so many names in each list."""

    def __init__(self, outcome: Outcome, who: str, most: int, tr: Language) -> None:
        self.outcome, self.measure, self.who, self.most = outcome, outcome.measure, who, most
        self.tr = tr

    def sentences(self, *, stays: bool) -> Iterator[str]:
        tr, measure, change = self.tr, self.measure, self.outcome.change
        left_out = np.isinf(measure.real_trips.travel) & (measure.demand > 0)
        was, now = (one and empty_groups(one) for one in (self.outcome.today, measure))
        if now is None:  # a border can also part people from the sites that their region has
            left_out |= measure.goes_outside
        regroups = change is not None and was != now
        if change is not None and regroups:
            yield from self._on_empty_groups(change)
        elif clause := self._empty(measure):
            yield tr("Today and in this plan, {clause}.", clause=clause) if was else f"{clause}."
        if change is not None and change.lost.any() and not regroups:
            left_out &= ~change.lost
            effect = tr("leaves {people} with no site in reach", people=self._in(change.lost))
            if change.reached.any():
                reached = self._in(change.reached)
                effect = tr("{effect}, and reaches {people}", effect=effect, people=reached)
            yield f"{self._action(change)} {effect}."
        if left_out.any():
            yield tr("No site is in reach of {people}.", people=self._in(left_out))
        if change is None:
            if measure.plan.open:
                sites = sorted(measure.plan.open, key=lambda site: -measure.load.get(site, 0))
                yield tr("The plan opens {sites}.", sites=self._names(sites))
        elif stays:
            if not measure.periods:  # a schedule may change on its way back to today's sites
                gap = self.outcome.gap
                yield (
                    tr("Today's network stays: no change that the rules allow does better.")
                    if gap is not None and gap <= OPTIMAL_GAP
                    else tr("Today's network stays as it is.")
                )
        elif not change.lost.any() and not regroups:
            yield f"{self._action(change)} {self._effect(change)}."

    def _empty(self, measure: Measure) -> str:
        return borders.empty_clause(measure, self.who, self.tr, min(self.most, 2))

    def _on_empty_groups(self, change: Change) -> Iterator[str]:
        tr, action = self.tr, self._action(change)
        if before := self._empty(change.before):
            yield tr("Today {clause}.", clause=before)
        if after := self._empty(change.after):
            yield tr("{action} means that {clause}.", action=action, clause=after)
        elif was := empty_groups(change.before):
            yield tr.counted(
                "{action} gives it one.",
                "{action} gives each of them one.",
                len(was.people),
                action=action,
            )

    def _people(self, count: float) -> str:
        return f"{self._count(count)} {self.who}"

    def _count(self, count: float) -> str:
        return self.tr.number(count, self.measure.problem.demand_decimals)

    def _in(self, places: Flags) -> str:
        demand, names = self.measure.demand, self.measure.problem.place_names
        rows = sorted(np.flatnonzero(places).tolist(), key=lambda row: -demand[row])
        return self.tr(
            "{people} in {places}",
            people=self._people(demand[places].sum()),
            places=self.tr.join([names[row] for row in rows], longest=min(self.most, 2)),
        )

    def _names(self, sites: Iterable[str]) -> str:
        dataset, ids = self.outcome.dataset, list(sites)
        names = dict(zip(ids, dataset.problem.names_of(ids), strict=True))
        if self.measure.services:
            names |= hospital_names(dataset.region, dataset.assumptions)
        return self.tr.join([names[site] for site in ids], longest=self.most)

    def _action(self, change: Change) -> str:
        load = change.before.load | change.after.load

        def chief_first(sites: Iterable[str]) -> str:
            return self._names(sorted(sites, key=lambda site: -load.get(site, 0)))

        actions = [*map(self.tr.say, change.sites.actions(chief_first, self.tr))]
        if self.most == 1 and len(actions) > 2:
            actions[2:] = [self.tr("making other changes")]
        said = self.tr.join(actions) or self.tr("this plan")
        return said[:1].upper() + said[1:]

    def _effect(self, change: Change) -> str:
        tr, measure = self.tr, self.measure
        if change.reached.any():
            return tr("brings a site within reach of {people}", people=self._in(change.reached))
        lead = measure.presenter.lead_figure
        if lead == "mean" and measure.cover is None:
            return self._on_trips(change)
        if lead == "mean" and measure.cover and measure.cover.lacks:
            return self._on_cover(change)
        effect = self._on_lead_figure(change)
        if measure.cover is None and change.worse_off and not measure.presenter.between_sites:
            each = trip(change.mean_loss, measure.problem, tr)
            values = {"effect": effect, "each": each, "people": self._people(change.worse_off)}
            return tr("{effect}, and adds {each} on average for {people}", **values)
        return effect

    def _on_lead_figure(self, change: Change) -> str:
        tr, subject = self.tr, self.measure.presenter.subject
        old, new = (averages.lead_figure(one, tr) for one in (change.before, change.after))
        if new is None:
            return tr("leaves {subject} without a value", subject=subject)
        values = {"subject": subject, "after": new[1]}
        if old is None:
            return tr("brings {subject} to {after}", **values)
        if old[1] == new[1]:
            return tr("leaves {subject} at {after}", **values)
        if new[0] > old[0]:
            return tr("raises {subject} to {after}", **values)
        return tr("lowers {subject} to {after}", **values)

    def _on_cover(self, change: Change) -> str:
        gain, lose = change.cover_changes() or (0, 0)
        gains, loses = (self._count(one) != self._count(0) for one in (gain, lose))
        if gains and loses:
            values = {"people": self._people(gain), "others": self._count(lose)}
            return self.tr("brings cover to {people}, and takes it from {others}", **values)
        if gains:
            return self.tr("brings cover to {people}", people=self._people(gain))
        if loses:
            return self.tr("takes cover from {people}", people=self._people(lose))
        if change.better_off or change.worse_off:
            return self.tr("changes nobody's cover; it {effect}", effect=self._on_trips(change))
        return self.tr("changes nobody's cover")

    def _on_trips(self, whole: Change) -> str:
        tr, problem, change = self.tr, self.measure.problem, whole
        which, about = tr("the trip"), 0
        # The trip through all levels would dilute what one level's users gain.
        for level, name in self.measure.level_names(tr).items():
            before, after = whole.before.at(level), whole.after.at(level)
            if before.plan.open != after.plan.open:
                change, about = Change(before, after), level
                which = tr("the trip to “{level}”", level=name)
        sites = whole.sites
        reached = {sites.after.levels[site] for site in (*sites.raised, *sites.opened)}
        if change is not whole and reached == {about} and about > 1:  # the action has named it
            which = tr("the trip to that level")
        better, worse = change.better_off, change.worse_off
        if change is not whole and change.reached.any():
            return tr("brings a site within reach of {people}", people=self._in(change.reached))
        if not better and not worse:
            return tr("makes no noticeable difference to {trip}", trip=which)
        gain, loss = (trip(one, problem, tr) for one in (change.mean_gain, change.mean_loss))
        values = {"trip": which, "gain": gain, "loss": loss}
        values |= {"people": self._people(better or worse), "others": self._count(worse)}
        if better and worse:
            return tr(
                "shortens {trip} by {gain} on average for {people}, and lengthens it by {loss} "
                "for {others}",
                **values,
            )
        # The difference of the averages as shown, so that a reader's own subtraction agrees.
        was, now = (
            round(one.mean_travel or 0, problem.travel_decimals)
            for one in (change.before, change.after)
        )
        mean = trip(abs(now - was), problem, tr)
        if change is not whole or was == now or mean in (gain, loss):
            if better:
                return tr("shortens {trip} by {gain} on average for {people}", **values)
            return tr("lengthens {trip} by {loss} on average for {people}", **values)
        if better:
            return tr("saves {mean} on average, and {gain} for {people}", mean=mean, **values)
        return tr("adds {mean} on average, but {loss} for {people}", mean=mean, **values)
