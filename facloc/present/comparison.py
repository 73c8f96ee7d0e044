"""Several scenarios and today, side by side and measured alike."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from facloc.analysis import columns
from facloc.analysis.measure import Measure
from facloc.analysis.staff import Roster
from facloc.core.errors import InputError, raise_if_any
from facloc.core.text import Language, Text, text
from facloc.present import rescoring, staff, wording, zones
from facloc.present.families import schedule
from facloc.present.rule_prices import Pricer, priced_here
from facloc.present.table import Column, Form, Table
from facloc.studies.outcome import Outcome

MOST_SCENARIOS = 6
EQUITY = ("gini", "theil", "palma")  # the keys of the figures that are for analysts

Row = tuple[str, Form | None, Sequence[object]]


@dataclass(frozen=True, eq=False)
class Entry:
    """One column of a comparison. Today has no outcome.

    `rescored_on` names the scenario on whose premises it is measured, if those are not its own.
    """

    name: str
    measure: Measure
    outcome: Outcome | None = None
    rescored_on: str | None = None
    broken_rules: str = ""

    def label(self, tr: Language) -> str:
        """Its name, as it stands over figures."""
        return self.name if self.rescored_on is None else tr("{name} (re-scored)", name=self.name)

    def in_a_ranking(self, tr: Language) -> str:
        """A plan may lead only because it breaks a rule."""
        if self.broken_rules:
            return tr("“{name}” (which breaks its rules)", name=self.name)
        if self.measure.overload:
            return tr("“{name}” (which is over capacity)", name=self.name)
        return f"“{self.name}”"

    @property
    def as_baseline(self) -> Text:
        return wording.TODAY if self.outcome is None else text("in “{name}”", name=self.name)


class Comparison:
    """Scenarios side by side.

    Every plan is measured on the data and assumptions of `outcomes[basis]`. One that cannot be is
    refused or, with `leave_out`, named in the warnings. `threshold` outranks the access standard.
    All are staffed to one waiting target: that of the basis, or else the first that there is.
    """

    pricer: Pricer = staticmethod(priced_here)

    def __init__(
        self,
        outcomes: Sequence[Outcome],
        tr: Language,
        *,
        basis: int = 0,
        threshold: float | None = None,
        leave_out: bool = False,
    ) -> None:
        if not 1 <= len(outcomes) <= MOST_SCENARIOS:
            raise InputError(
                text(
                    "There are {count} scenarios to compare. Choose from 1 to {most}.",
                    count=len(outcomes),
                    most=MOST_SCENARIOS,
                )
            )
        if threshold is not None and not 0 <= threshold < np.inf:
            raise InputError(text("The threshold must be a number, 0 or more."))
        self._asked = outcomes, basis, leave_out
        chosen = outcomes[basis].with_plots_of(outcomes)
        self.tr, self.dataset = tr, chosen.dataset
        self.unit = self.dataset.problem.travel_unit
        self.who = wording.people_unit(self.dataset, tr)
        self.threshold = chosen.standard if threshold is None else threshold
        targets = (one.scenario.setup.assumptions.staff for one in (chosen, *outcomes))
        staffing = next(filter(None, targets), None)

        def to_standard(outcome: Outcome) -> Outcome:
            if outcome.scenario.setup.assumptions.staff != staffing:
                outcome = replace(outcome, scenario=outcome.scenario.assuming(staff=staffing))
            if outcome.standard == self.threshold:
                return outcome
            return replace(outcome, scenario=outcome.scenario.with_standard(self.threshold))

        self.basis = to_standard(chosen)
        self.originals: list[Outcome] = []
        self.outcomes: list[Outcome] = []
        self.left_out: list[Outcome] = []
        faults: list[Text] = []
        for outcome in outcomes:
            try:
                self.outcomes.append(to_standard(outcome.like(chosen)))
                self.originals.append(outcome)
            except InputError as error:
                self.left_out.append(outcome)
                faults += error.faults
        raise_if_any([] if leave_out else faults)

    def priced_by(self, pricer: Pricer) -> "Comparison":
        """A copy whose files get the prices of rules from elsewhere."""
        priced = copy.copy(self)
        priced.pricer = pricer
        return priced

    def within(self, threshold: float | None) -> "Comparison":
        """The same plans, held to another access standard."""
        outcomes, basis, leave_out = self._asked
        return Comparison(outcomes, self.tr, basis=basis, threshold=threshold, leave_out=leave_out)

    @cached_property
    def entries(self) -> list[Entry]:
        """Today first, where it is known. Names are distinct."""
        entries = [Entry(self.tr("Today"), self.basis.today)] if self.basis.today else []
        for own, outcome in zip(self.originals, self.outcomes, strict=True):
            name = outcome.scenario.name
            while name in (entry.name for entry in entries):
                name += "*"
            rescored_on = self.basis.scenario.name if outcome.rescored else None
            broken = " ".join(map(self.tr.say, rescoring.broken_rules(own, outcome)))
            entries.append(Entry(name, outcome.measure, outcome, rescored_on, broken))
        return entries

    def headline(self) -> str:
        """Which plans do best by the aim's own figure, or else by their trips."""
        tr = self.tr
        if len(self.outcomes) == 1:
            return wording.headline(self.outcomes[0], tr)
        if self.basis.measure.presenter.lead_figure == "reading":
            return f"{self._best_metric()} {self._shortest_trips()}".strip()
        if self.basis.measure.cover:
            shares = {name: round(one.cover_shares()[0], 3) for name, one in self._ranked.items()}
            most = max(shares.values())
            plans = [name for name, share in shares.items() if share == most]
            return self.basis.measure.presenter.greatest_share(plans, most, tr)
        return self._shortest_trips()

    @property
    def _ranked(self) -> dict[str, Measure]:
        return {one.in_a_ranking(self.tr): one.measure for one in self.entries}

    def _best_metric(self) -> str:
        metric = self.basis.measure.metrics[0]
        leads = {name: wording.lead_figure(one, self.tr) for name, one in self._ranked.items()}
        known = {name: lead for name, lead in leads.items() if lead is not None}
        if not known:
            return ""
        _, best, _ = (max if metric.more_is_better else min)(known.values())
        plans = [name for name, (_, shown, _) in known.items() if shown == best]
        values = {"figure": metric.label, "plans": plans, "value": best}
        if metric.more_is_better:
            return self.tr("{figure}: greatest in {plans}, at {value}.", **values)
        return self.tr("{figure}: least in {plans}, at {value}.", **values)

    def _shortest_trips(self) -> str:
        tr, spreads = self.tr, {name: one.spread(threshold=0) for name, one in self._ranked.items()}

        def least(figure: str, decimals: int) -> tuple[float, list[str]]:
            values = {name: round(getattr(one, figure), decimals) for name, one in spreads.items()}
            best = min(values.values())
            return best, [name for name, value in values.items() if value == best]

        if any(one.unserved > one.outside or one.mean is None for one in spreads.values()):
            # Averages over different people do not rank plans.
            people, plans = least("unserved", 0)
            if not people and len(plans) < len(spreads):
                return tr("Everyone reaches a site only in {plans}.", plans=plans)
            if len(plans) < len(spreads):
                return tr(
                    "Fewest are left with no site in {plans}: {people:.0f} {who}.",
                    plans=plans,
                    people=people,
                    who=self.who,
                )
            return tr("Some people reach no site in some plans, so read the averages with care.")
        (mean, shortest), (worst, fairest) = least("mean", 1), least("worst", 1)
        values = {"mean": mean, "worst": worst, "unit": self.unit}
        average = tr(
            "The average trip is shortest in {plans}: {mean:.1f} {unit}.", plans=shortest, **values
        )
        if len(shortest) == len(spreads):
            average = tr("The average trip is {mean:.1f} {unit} in every plan.", **values)
        longest = tr(
            "The longest trip is least in {plans}: {worst:.1f} {unit}.", plans=fairest, **values
        )
        if len(fairest) == len(spreads):
            longest = tr("The longest trip is {worst:.1f} {unit} in every plan.", **values)
        people, plans = least("unserved", 0)
        if len(plans) == len(spreads):
            return f"{average} {longest}"
        inside = tr("Everyone has a unit in their own area only in {plans}.", plans=plans)
        if people:
            inside = tr("Fewest lack a unit in their own area in {plans}.", plans=plans)
        return f"{inside} {average}"

    def warnings(self) -> list[str]:
        """What must be read beside the figures, on the page and in every file."""
        notes = [*self._rescored(), *map(self._why_left_out, self.left_out)]
        for entry in self.entries:
            notes += self._faults_of(entry)
        notes.append(" ".join(schedule.data_notes(self.basis, self.tr)).strip())
        notes += zones.warnings([self.basis, *self.outcomes], self.tr)
        return [note for note in notes if note]

    def _rescored(self) -> Iterator[str]:
        alike: dict[str, list[str]] = {}
        for own, shown in zip(self.originals, self.outcomes, strict=True):
            if shown.rescored:
                differences = rescoring.differences(own, self.basis, self.tr)
                alike.setdefault(differences, []).append(f"“{own.scenario.name}”")
        for differences, names in alike.items():
            yield self.tr(
                "Re-scored on the assumptions of “{basis}”: {names}. {differences}",
                basis=self.basis.scenario.name,
                names=names,
                differences=differences,
            )

    def _why_left_out(self, outcome: Outcome) -> str:
        tr, title = self.tr, outcome.dataset.region.about.title
        values = {"name": outcome.scenario.name, "basis": self.basis.scenario.name}
        if title != self.dataset.region.about.title:
            return tr(
                "“{name}” is left out: it is a plan for {region}, and cannot be measured like "
                "“{basis}”.",
                region=tr.pick(title),
                **values,
            )
        return tr(
            "“{name}” is left out: its question, periods or sites are not those of “{basis}”.",
            **values,
        )

    def _faults_of(self, entry: Entry) -> Iterator[str]:
        tr, measure = self.tr, entry.measure
        yield wording.unserved_note(measure, entry.name, self.who, tr) or ""
        if entry.broken_rules:
            yield tr(
                "“{name}” breaks its rules. {rules}", name=entry.name, rules=entry.broken_rules
            )
        for warning in map(tr.say, measure.presenter.warnings(measure.problem, measure.plan)):
            if warning not in entry.broken_rules:
                yield f"{entry.name}: {warning}"

    def _over_time(self) -> Iterator[tuple[str, None, list[str]]]:
        tr, entries = self.tr, self.entries
        if names := schedule.period_names(self.basis.measure, tr):
            counts = ((str(len(then.plan.open)) for then in one.measure.periods) for one in entries)
            yield tr("Sites by period"), None, [*map(" → ".join, counts)]
            yield tr("Sites and trips below are those of"), None, names[-1:] * len(entries)

    def _staff(self) -> Iterator[Row]:
        if found := staff.staff_of(self.basis):
            target = found.plan.staffing
            totals = [Roster(entry.measure, target).total for entry in self.entries]
            yield staff.staff_label(target, self.tr), Form(), totals

    def equity_note(self) -> str:
        return self.tr(
            "Gini, Theil and Palma measure how unequal trips are; lower is more equal. Palma is "
            "the travel of the 10% who go furthest over that of the 40% who go least far, and has "
            "no value when those 40% do not travel at all."
        )

    def summary(self, *, equity: bool = True) -> Table:
        """One row per figure, and one column per plan."""
        tr, entries = self.tr, self.entries
        rows: list[Row] = [*self._over_time()]
        rows += [row for key, row in self._figures.items() if equity or key not in EQUITY]
        rows += self._staff()
        if any(entry.broken_rules for entry in entries):
            kept = [
                one.outcome and (tr("no") if one.broken_rules else tr("yes")) for one in entries
            ]
            rows.append((tr("Keeps its rules"), None, kept))
        if any(one.scenario.model.rules for one in self.originals):
            rows.append((tr("Made under the rules"), None, self._own_rules()))
        proofs = [entry.outcome and wording.badge(entry.outcome, tr).label for entry in entries]
        return self._table(tr("Summary"), [*rows, (tr("Proof"), None, proofs)])

    def _own_rules(self) -> list[str | None]:
        """By entry. A plan that does better may only have had fewer rules."""
        said: list[str | None] = [None] * bool(self.basis.today)
        for own in self.originals:
            words = (rule.words(own.dataset.problem) for rule in own.scenario.model.all_rules)
            said.append(" ".join(map(self.tr.say, words)) or self.tr("No rules."))
        return said

    def equity(self) -> Table:
        return self._table(self.tr("Inequality of trips"), [self._figures[key] for key in EQUITY])

    @cached_property
    def _figures(self) -> dict[str, Row]:
        today = self.basis.today
        found = [
            columns.figures(one.measure, today if one.outcome else None, self.threshold, self.tr)
            for one in self.entries
        ]
        rows: dict[str, Row] = {}
        for key, figure in found[-1].items():
            cells = [one[key].values[0] if key in one else None for one in found]
            if key != "demand" and (key not in columns.WHEN_ANY or any(cells)):
                rows[key] = figure.label, figure.form, cells
        return rows

    def _table(self, title: str, rows: Sequence[Row]) -> Table:
        labels, forms, values = zip(*rows, strict=True)
        return Table(
            title,
            Column(self.tr("Figure"), labels),
            *(
                Column(entry.label(self.tr), column, forms=forms)
                for entry, column in zip(self.entries, zip(*values, strict=True), strict=True)
            ),
        )
