"""One self-contained HTML report: no script, no link to anything outside it."""

import datetime
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jinja2
from babel.dates import format_date
from markupsafe import Markup

from facloc.analysis.change import Change
from facloc.core.version import __version__
from facloc.present import comparison_detail, premises, staff, wording
from facloc.present.comparison import Comparison, Entry
from facloc.present.credits import credits_of
from facloc.present.families import extra_beds, referrals, sizing
from facloc.present.families.cover import uncovered_table
from facloc.present.families.fleet import vehicles_table
from facloc.present.families.schedule import periods_table
from facloc.present.figures import Figure, key_figures
from facloc.present.gaps.tables import Remaining
from facloc.present.maps.legend import NO_MAP, legend
from facloc.present.maps.scenes import SceneBuilder
from facloc.present.maps.svg import SvgMap
from facloc.present.observed import nearest_note
from facloc.present.plan_tables import places_table, sites_table
from facloc.present.priority import Bands
from facloc.present.record import record_lines
from facloc.present.rule_prices import prices_note, prices_table
from facloc.present.table import Column, Table
from facloc.studies.outcome import Outcome

LONGEST_APPENDIX = 1_000  # places, which fill some 20 pages for each scenario


@dataclass(frozen=True)
class Picture:
    """A map in a report."""

    caption: str
    drawing: Markup
    legend: Markup


@dataclass(frozen=True)
class Chapter:
    """The part of a report that is about one scenario."""

    name: str
    warning: str
    headline: str
    badge: wording.Badge
    figures: list[Figure]
    notes: str
    sentences: list[str]
    rules: list[str]
    pictures: list[Picture]
    tables: list[Table]
    appendix: Table | None


def report(comparison: Comparison, title: str) -> str:
    tr, region = comparison.tr, comparison.dataset.region
    svg, listed = SvgMap(region, tr), len(region.places.id) <= LONGEST_APPENDIX
    builder = SceneBuilder(comparison.dataset, [entry.measure for entry in comparison.entries], tr)

    def against(baseline: Entry) -> str:
        return tr("Against “{name}”", name=baseline.name)

    def pictures(entry: Entry, outcome: Outcome) -> list[Picture]:
        baseline = comparison.entries[0]
        scenes = [(entry.label(tr), builder.plan(entry.measure, outcome.today))]
        if baseline is not entry:
            scenes.insert(0, (baseline.label(tr), builder.plan(baseline.measure)))
            scenes.append((against(baseline), builder.change(entry.measure, baseline.measure)))
        return [
            Picture(caption, Markup(svg.draw(scene, caption)), Markup(legend([scene], tr)))
            for caption, scene in scenes
        ]

    def chapter(entry: Entry, outcome: Outcome) -> Chapter:
        baseline = comparison.entries[0]
        tables, sentences = [sites_table(outcome, tr)], []
        if baseline is not entry:
            change = Change(baseline.measure, entry.measure)
            tables.insert(0, comparison_detail.worst_hit(comparison, baseline, entry))
            who_gains = wording.winners_and_losers(change, comparison.who, tr)
            sentences.append(f"{against(baseline)}: {who_gains}")
            sentences.append(wording.changes_sentence(change, tr))
        tables.insert(0, periods_table(outcome, tr))
        tables += [uncovered_table(outcome, tr), vehicles_table(outcome.measure, tr)]
        if (beds := referrals.shared_beds(outcome)) is not None:
            sentences.append(referrals.capacity_sentence(beds, outcome, tr))
            sentences.append(referrals.beds_premise(outcome, tr))
            tables.append(referrals.beds_table(beds, outcome, tr))
            tables.append(referrals.unmet_table(beds, outcome, tr))
            extra = extra_beds.added_beds(outcome)
            sentences.append(extra_beds.adding_sentence(extra, outcome, tr))
            sentences.append(extra_beds.adding_note(extra, outcome, tr))
            tables.append(extra_beds.adding_table(extra, outcome, tr))
        if found := staff.staff_of(outcome):
            sentences += [staff.staff_sentence(found, tr), staff.staff_premise(found, outcome, tr)]
            tables += [staff.staff_table(found, tr), staff.transfers_table(found, tr)]
        if areas := sizing.area_tables(outcome, tr):
            tables[:0] = areas
            sentences.append(sizing.area_note(outcome, tr))
        if (prices := comparison.pricer(outcome)) is not None:
            sentences.append(prices_note(outcome, tr))
            tables.insert(0, prices_table(prices, outcome, tr))
        broken = tr("This plan does not keep the rules. {rules}", rules=entry.broken_rules)
        return Chapter(
            name=entry.label(tr),
            warning=broken if entry.broken_rules else "",
            headline=wording.headline(outcome, tr),
            badge=wording.badge(outcome, tr),
            figures=key_figures(outcome, tr),
            notes=outcome.scenario.notes,
            sentences=sentences,
            rules=[*premises.rules(outcome, tr)],
            pictures=pictures(entry, outcome) if region.located else [],
            tables=[table for table in tables if len(table)],
            appendix=places_table(outcome, tr) if listed else None,
        )

    groups = filter(None, [region.planning_group])
    bands = Bands.of(comparison.dataset, tr)
    gaps = Remaining.for_files(comparison)
    return _template().render(
        tr=tr,
        title=title,
        region=tr.pick(region.about.title),
        made=tr(
            "Made on {date} with facloc {version}.",
            date=format_date(datetime.date.today(), "long", locale=tr.code),
            version=__version__,
        ),
        caution=premises.caution(comparison.basis, tr),
        warnings=comparison.warnings(),
        outlines=Markup(svg.outlines()),
        no_map="" if region.located else tr.say(NO_MAP),
        no_appendix=tr(
            "The {count} places are too many to list here. Download the spreadsheet for each "
            "one's trip.",
            count=len(region.places.id),
        ),
        summary=comparison.summary(equity=False),
        equity=comparison.equity(),
        equity_note=comparison.equity_note(),
        chapters=[chapter(one, one.outcome) for one in comparison.entries if one.outcome],
        tables=[
            _distribution(comparison),
            comparison_detail.loads(comparison),
            *(comparison_detail.by_group(comparison, group) for group in groups),
            *comparison_detail.by_income(comparison),
            *(gaps.tables() if gaps else ()),
        ],
        lists={
            tr("Assumptions"): [
                *premises.assumptions(comparison.dataset, tr),
                *([bands.note] if bands else []),
                *(gaps.notes() if gaps else ()),
                *filter(None, dict.fromkeys(nearest_note(x, tr) for x in comparison.outcomes)),
            ],
            tr("What was read"): record_lines(region, tr),
            tr("Data caveats"): [tr.pick(caveat) for caveat in region.about.caveats],
            tr("Sources"): credits_of(region, tr),
        },
        headings={
            "detail": tr("The plans side by side"),
            "analysts": tr("For analysts"),
            "appendix": tr("Appendix"),
        },
    )


def _distribution(comparison: Comparison) -> Table:
    tr, (labels, shares) = comparison.tr, comparison_detail.trip_shares(comparison)
    return Table(
        tr("Distribution of trips"),
        Column(tr("Trip ({unit})", unit=comparison.unit), labels),
        *(
            Column(entry.label(tr), column, 1, percent=True)
            for entry, column in zip(comparison.entries, shares, strict=True)
        ),
    )


@cache
def _template() -> jinja2.Template:
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    escaping = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    return escaping.from_string(source)
