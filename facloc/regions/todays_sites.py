"""A region without its candidate sites, for questions about today alone."""

from typing import Any

from facloc.core.region import Region

# With fewer, all the travel costs little, and may be at hand already.
MANY_SITES = 2000


def with_todays_sites_only(region: Region) -> Region:
    """Among thousands of tracts, travel to every candidate takes gigabytes.

    A matrix is already worked out, and links may end at sites that are no places: those stay.
    """
    roads, kept = region.roads, set(region.units.site)
    if not kept or roads.matrix is not None or len(region.sites.id) < MANY_SITES:
        return region
    if roads.is_network:
        kept |= set(region.sites.id) - set(region.places.id)
    rows = [row for row, site in enumerate(region.sites.id) if site in kept]

    def taken(cells: Any) -> Any:
        return cells and tuple(cells[row] for row in rows)

    def by_site(columns: dict[str, Any]) -> dict[str, Any]:
        return {name: one.replace(values=taken(one.values)) for name, one in columns.items()}

    return region.replace(
        sites=region.sites.replace(
            **{name: taken(cells) for name, cells in region.sites.columns().items()}
        ),
        site_groups=by_site(region.site_groups),
        site_values=by_site(region.site_values),
    )
