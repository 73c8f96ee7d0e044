"""Roads that were made from travel data, with what must be said about them."""

from dataclasses import dataclass

from facloc.core.findings import Finding
from facloc.core.record import FileRecord
from facloc.core.region import Region, Roads
from facloc.core.text import Text, in_every_language
from facloc.intake.travel.options import TravelOptions


@dataclass(frozen=True, kw_only=True)
class Built:
    """The roads made from one file of travel.

    `options` have their guesses filled in. `roads` are of no use if a finding blocks.
    """

    options: TravelOptions
    roads: Roads | None = None
    findings: tuple[Finding, ...] = ()
    caution: tuple[Text, ...] = ()
    caveats: tuple[Text, ...] = ()
    sources: tuple[Text, ...] = ()
    record: FileRecord | None = None

    @property
    def is_blocked(self) -> bool:
        return any(finding.blocks for finding in self.findings)

    def applied_to(self, region: Region) -> Region:
        about = region.about
        caution = {
            tag: f"{about.caution.get(tag, about.caution.get('en', ''))} {words}".strip()
            for tag, words in in_every_language(*self.caution).items()
        }
        about = about.replace(
            caution=caution if self.caution else about.caution,
            caveats=(*about.caveats, *map(in_every_language, self.caveats)),
            sources=(*about.sources, *map(in_every_language, self.sources)),
        )
        return region.replace(about=about, roads=self.roads)
