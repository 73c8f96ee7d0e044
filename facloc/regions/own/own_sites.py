"""When a facility is a site of its own, apart from the place at which it stands."""

from collections import Counter
from collections.abc import Collection, Mapping

from facloc.intake.meanings import JOIN
from facloc.intake.schema import plain
from facloc.regions.own.builder import RegionBuilder, Site, free_ids
from facloc.regions.own.reading import TableReader

Placed = dict[int, tuple[str, Site]]  # by row: the site, and its id


def named_in_travel(
    builder: RegionBuilder, file: TableReader, labels: Collection[str]
) -> dict[int, str]:
    """By row, the label by which a table of travel knows the facility itself, and not its town."""
    of_places = {*map(plain, builder.places.id), *map(plain, builder.places.name), ""}
    own = {plain(label): label for label in labels if plain(label) not in of_places}
    if not own:
        return {}
    meant = [file.guess.header(meaning) for meaning in ("id", "name", *JOIN)]
    found = {
        header: {
            row: own[key]
            for row, cell in enumerate(file.sheet.texts(header))
            if (key := plain(cell)) in own
        }
        for header in [*filter(None, meant), *file.guess.unused(file.sheet)]
    }
    best = max(found, key=lambda header: len(set(found[header].values())), default="")
    if found.get(best) and best not in meant and "name" not in file.given.columns:
        file.guess.columns["name"] = (best,)
    return found.get(best, {})


def own_name(file: TableReader, row: int, place: Site) -> str:
    """Blank where the row only names its place."""
    is_the_places = file.guess.header("name") == file.guess.header("place_name")
    return "" if is_the_places or plain(file.names[row]) == plain(place.name) else file.names[row]


def kept_apart(
    builder: RegionBuilder, file: TableReader, placed: Placed, rows: Collection[int]
) -> Placed:
    """Each of these rows becomes a site that stands at its place, with the place's travel."""
    places, seen, apart = builder.place_as_sites(), Counter[str](), {}
    taken = {*places, *builder.sites, *(key for key, _ in placed.values())}
    for row in rows:
        host, place = placed[row][0], places[placed[row][0]]
        name = own_name(file, row, place)
        seen[f"{host} {name}"] += 1
        if (count := seen[f"{host} {name}"]) > 1 or not name:
            name = f"{name or place.name} ({count})"
        key = name
        # A newer file finds the site that the older one made.
        is_its_own = key in builder.sites and builder.sites[key].at == host
        if key in taken and not is_its_own:
            key = f"{name} ({place.name})"
            key = free_ids([key], taken, "site ")[key] if key in taken else key
        taken.add(key)
        apart[row] = key, Site(name, place.lat, place.lon, at=host)
    return placed | apart


def sharing_a_place(placed: Placed, places: Mapping[str, Site]) -> list[int]:
    at_places = {row: key for row, (key, site) in placed.items() if is_the_place(site, key, places)}
    counts = Counter(at_places.values())
    return [row for row, key in at_places.items() if counts[key] > 1]


def is_the_place(site: Site, key: str, places: Mapping[str, Site]) -> bool:
    return key in places and (site.lat, site.lon) == (places[key].lat, places[key].lon)
