"""The data check in words and as a table."""

from collections import Counter
from collections.abc import Iterator, Sequence

from facloc.core.findings import Finding
from facloc.core.text import Language, Text, counted
from facloc.present.table import Column, Table


def _in_reading_order(findings: Sequence[Finding]) -> list[Finding]:
    """File by file and from the top, as a planner would mend them."""
    files = list(dict.fromkeys(finding.table for finding in findings))
    return sorted(findings, key=lambda finding: (files.index(finding.table), finding.line or 0))


def in_short(findings: Sequence[Finding], *, of_a_kind: int) -> Iterator[Text]:
    """The first few of each kind, so that a thousand of one do not hide the only one of another."""

    def kind(finding: Finding) -> tuple[str, str]:
        return finding.table, finding.message.template

    total, seen = Counter(map(kind, findings)), Counter[tuple[str, str]]()
    for finding in _in_reading_order(findings):
        seen[kind(finding)] += 1
        more = total[kind(finding)] - of_a_kind
        if seen[kind(finding)] == of_a_kind and more > 0:
            yield counted(
                "{fault} ({count} more like this.)",
                "{fault} ({count} more like this.)",
                more,
                fault=finding.sentence,
            )
        elif seen[kind(finding)] <= of_a_kind:
            yield finding.sentence


def findings_table(findings: Sequence[Finding], tr: Language) -> Table:
    listed = sorted(_in_reading_order(findings), key=lambda finding: not finding.blocks)
    return Table(
        tr("Data check"),
        Column(tr("Kind"), [tr("To mend") if one.blocks else tr("To check") for one in listed]),
        Column(tr("File"), [one.table for one in listed]),
        Column(tr("Row"), [one.line for one in listed]),
        Column(tr("Cause and remedy"), [tr.say(one.message) for one in listed]),
    )
