"""Scenes as plain SVG, which needs no script and prints sharply."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.region import Region
from facloc.present.escape import as_html
from facloc.present.maps import geometry, symbols
from facloc.present.maps.geometry import Paths
from facloc.present.maps.scene import Lines, Scene

LONGER_SIDE = 620
SMALLEST_CHANGE = 0.65  # of a mark's full size, so that it stands out among hundreds
MOST_PLACES_AT_FULL_STROKE = 200  # with more, borders and lines thin out so that the colours show


class SvgMap:
    """One region's projection.

    A small region's outlines are written once, and every scene refers to them. A large one's
    places are merged by colour, without tooltips: thousands of elements would stall a browser.
    """

    def __init__(self, region: Region) -> None:
        self.region, self.large = region, geometry.is_large(region)
        (south, self.west), (self.north, east) = geometry.extent(region)
        self.squeeze = geometry.squeeze(region)
        width, height = (east - self.west) * self.squeeze, self.north - south
        self.scale = LONGER_SIDE / max(width, height)
        self.box = f"-10 -10 {width * self.scale + 20:.0f} {height * self.scale + 20:.0f}"
        self.pixels = width * height * self.scale**2
        self.stroke_scale = (
            min(1, (MOST_PLACES_AT_FULL_STROKE / len(region.places.id)) ** 0.5) if self.large else 1
        )

    def _projected(self, points: Floats) -> Floats:
        x, y = (points[:, 1] - self.west) * self.squeeze, self.north - points[:, 0]
        return np.column_stack([x, y]) * self.scale

    def _pairs(self, points: Floats) -> list[str]:
        return [f"{x:.1f} {y:.1f}" for x, y in self._projected(points).tolist()]

    def _paths(self, paths: Paths) -> Iterator[str]:
        """In steps of a tenth of a pixel, less those that lead nowhere."""
        tenths = np.rint(10 * self._projected(paths.points))
        starts = (tenths / 10).tolist()
        steps = [f"{x:g} {y:g}" for x, y in (np.diff(tenths, axis=0) / 10 + 0.0).tolist()]
        start = 0
        for size in filter(None, paths.sizes.tolist()):
            moves = " ".join(step for step in steps[start : start + size - 1] if step != "0 0")
            yield "M{:g} {:g}l".format(*starts[start]) + (moves.replace(" -", "-") or "0 0")
            start += size

    @cached_property
    def _areas(self) -> list[str]:
        """Of each place, empty without an outline, and last of the boundary."""
        rings, counts = geometry.rings(self.region)
        paths = self._paths(rings)
        return ["".join(f"{ring}Z" for ring in islice(paths, count)) for count in counts]

    @cached_property
    def _centres(self) -> list[str]:
        return self._pairs(np.column_stack([self.region.places.lat, self.region.places.lon]))

    def outlines(self) -> str:
        """To be put once in the document."""
        shapes = [f'<path id="land" d="{self._areas[-1]}"/>']
        for row, r in enumerate([] if self.large else geometry.disc_radii(self.region)):
            disc = f"M{self._centres[row]}m-{r} 0a{r} {r} 0 1 0 0-.01Z"
            shapes.append(f'<path id="place{row}" d="{self._areas[row] or disc}"/>')
        defined = "".join(shapes)
        return f'<svg width="0" height="0" style="position:absolute"><defs>{defined}</defs></svg>'

    def draw(self, scene: Scene, label: str) -> str:
        border = f'stroke="{symbols.BORDER}" stroke-width="{0.6 * self.stroke_scale**0.5:.2g}"'
        parts = [
            f'<svg class="map" role="img" aria-label="{as_html(label)}" viewBox="{self.box}">',
            f'<g {border} fill-rule="evenodd"><use href="#land" fill="{symbols.LAND}"/>',
            *(self._places_by_colour(scene) if self.large else self._places(scene)),
            "</g>",
            *map(self._lines, scene.lines),
            *self._marks(scene),
        ]
        return "".join(parts) + "</svg>"

    def _places(self, scene: Scene) -> Iterator[str]:
        for row, (fill, tip) in enumerate(zip(scene.fills, scene.tips, strict=True)):
            yield f'<use href="#place{row}" fill="{fill}">{_title(tip)}</use>'

    def _places_by_colour(self, scene: Scene) -> Iterator[str]:
        """A disc is a line of no length with round ends. The large ones lie beneath the small."""
        widths = np.clip(np.ceil(4 * self.scale * geometry.disc_reach(self.region)) / 2, 2, 30)
        areas, discs = defaultdict(list), defaultdict(list)
        for row, fill in enumerate(scene.fills):
            if self._areas[row]:
                areas[fill].append(self._areas[row])
            else:
                discs[float(widths[row]), fill].append(f"M{self._centres[row]}h0")
        for fill, paths in areas.items():
            yield f'<path d="{"".join(paths)}" fill="{fill}"/>'
        for is_edge in (True, False):
            for (width, fill), paths in sorted(discs.items(), reverse=True):
                yield (
                    f'<path d="{"".join(paths)}" stroke="{symbols.BORDER if is_edge else fill}" '
                    f'stroke-width="{width + is_edge:g}" stroke-linecap="round"/>'
                )

    def _lines(self, lines: Lines) -> str:
        style = symbols.LINES[lines.style]
        width = style.width * (self.stroke_scale**1.5 if style.fades else 1)
        return (
            f'<path d="{"".join(self._paths(Paths.of(lines.paths)))}" fill="none" '
            f'stroke="{style.colour}" stroke-width="{width:.2g}" '
            f'stroke-dasharray="{style.dashes}"/>'
        )

    def _marks(self, scene: Scene) -> Iterator[str]:
        marks, positions = scene.marks, self.region.positions
        points = Paths.of([[mark.at or positions[mark.site] for mark in marks]]).points
        usual = geometry.mark_scale(len(marks), self.pixels) if self.large else 1
        for mark, at in zip(marks, self._pairs(points), strict=True):
            scale = usual if mark.symbol in ("open", "kept") else max(usual, SMALLEST_CHANGE)
            yield (
                f'<g class="site {mark.symbol}" transform="translate({at})scale({scale:.2g})">'
                f"{_title(mark.tip)}{''.join(symbols.SHAPES[name] for name in mark.shapes)}"
                f"{mark.label}</g>"
            )


def _title(tip: Iterable[str]) -> str:
    return f"<title>{as_html(' · '.join(tip))}</title>"
