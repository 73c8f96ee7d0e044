"""An OpenStreetMap file, and which of its objects still hold."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from xml.parsers import expat

from facloc.intake.source import Source

_PLACED_NODE = re.compile(rb"<nd\s[^>]*\blat\s*=")
_INVISIBLE = re.compile(rb"visible\s*=\s*[\"']false")
_DELETED = re.compile(rb"action\s*=\s*[\"']delete")
_FAILURE = re.compile(rb"<remark>([^<]*(?:error|timed out|out of memory)[^<]*)", re.IGNORECASE)


def osm_format(source: Source) -> str | None:
    """As osmium calls it, going by the first bytes."""
    start = source.content[:2000]
    if b"OSMHeader" in start[:20]:
        return "pbf"
    return "osm" if b"<osm" in start.replace(b"\0", b"") else None


class OsmFile:
    """An OpenStreetMap file.

    osmium reads the objects; it passes over what Overpass and editors add to the XML.
    """

    def __init__(self, source: Source, *, has_versions: bool = False) -> None:
        self._has_versions = has_versions
        self._content, self._format = source.content, osm_format(source) or "pbf"
        self._xml = source.content.replace(b"\0", b"") if self._format == "osm" else b""
        self._latest: dict[str, dict[int, int]] = {}

    @property
    def failure(self) -> str | None:
        """Overpass ends an answer that it could not finish with a remark."""
        found = _FAILURE.search(self._xml)
        return " ".join(found[1].decode(errors="replace").split()) if found else None

    @cached_property
    def has_locations_on_ways(self) -> bool:
        features = (self._header.get(f"pbf_optional_feature_{number}") for number in range(8))
        return "LocationsOnWays" in features or bool(_PLACED_NODE.search(self._xml))

    @cached_property
    def has_history(self) -> bool:
        declared = self._has_versions or self._header.has_multiple_object_versions
        return declared or bool(_INVISIBLE.search(self._xml))

    @cached_property
    def deleted(self) -> dict[str, set[int]]:
        """By "node" and "way", the ids that an editor has marked for deletion."""
        found: dict[str, set[int]] = {"node": set(), "way": set()}

        def note(name: str, attributes: dict[str, str]) -> None:
            if name in found and attributes.get("action") == "delete":
                found[name].add(int(attributes["id"]))

        def refuse(*_: object) -> None:
            raise ValueError("XML entities are not supported")

        if _DELETED.search(self._xml):
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.EntityDeclHandler = note, refuse
            parser.Parse(self._content, True)
        return found

    def current(self, kind: str, key: str | None = None, locations: Any = None) -> Iterator[Any]:
        """The nodes or ways, with that key, that are neither deleted nor superseded.

        `locations` is osmium's handler, which learns from every node and fills in every way.
        """
        import osmium

        objects = self._objects(kind)
        for handler in (locations, key and osmium.filter.KeyFilter(key)):
            if handler is not None:
                objects.with_filter(handler)
        deleted, latest = self.deleted[kind], self._versions(kind)
        if not deleted and not latest:
            yield from objects
            return
        for one in objects:
            if not (one.deleted or one.id in deleted or one.version < latest.get(one.id, 0)):
                yield one

    def _versions(self, kind: str) -> dict[int, int]:
        if kind not in self._latest:
            latest = self._latest[kind] = {}
            for one in self._objects(kind) if self.has_history else ():
                latest[one.id] = max(one.version, latest.get(one.id, 0))
        return self._latest[kind]

    @cached_property
    def _header(self) -> Any:
        return self._objects("way").header

    def _objects(self, kind: str) -> Any:
        import osmium

        entities = osmium.osm.NODE if kind == "node" else osmium.osm.WAY
        return osmium.FileProcessor(osmium.io.FileBuffer(self._content, self._format), entities)
