"""The credits for a region's data."""

from facloc.core.region import Region
from facloc.core.text import Language

OSM_LICENCE = "https://www.openstreetmap.org/copyright"


def credits_of(region: Region, tr: Language) -> list[str]:
    """A credit to OpenStreetMap ends with the address of its licence, as that licence asks."""
    return [
        f"{words} {OSM_LICENCE}" if "OpenStreetMap" in words and OSM_LICENCE not in words else words
        for words in map(tr.pick, region.about.sources)
    ]
