"""How much facloc takes. Anything larger is refused before it fills the memory."""

from facloc.core.errors import InputError
from facloc.core.text import text

MEGABYTE = 2**20
LARGEST_FILE = 200 * MEGABYTE
LARGEST_UNZIPPED = 1024 * MEGABYTE
MOST_CELLS = 20_000_000
MOST_PLACES = 100_000
MOST_SITES = 200_000
MOST_PAIRS = 400_000_000  # in a matrix that the planner gives


def check_size(places: int, sites: int) -> None:
    if places > MOST_PLACES:
        raise InputError(
            text(
                "There are {places} places, and the limit is {limit}. Group them into larger "
                "areas, or study one part of the region.",
                places=places,
                limit=MOST_PLACES,
            )
        )
    if sites > MOST_SITES:
        raise InputError(
            text(
                "There are {sites} sites, and the limit is {limit}. Give a shorter list of "
                "candidate sites.",
                sites=sites,
                limit=MOST_SITES,
            )
        )


def check_matrix_size(places: int, sites: int) -> None:
    if places * sites > MOST_PAIRS:
        raise InputError(
            text(
                "{places} places and {sites} sites make {pairs} pairs, and the limit for a travel "
                "matrix is {limit}. Give at most {most} candidate sites, or give roads or "
                "coordinates in place of the matrix.",
                places=places,
                sites=sites,
                pairs=places * sites,
                limit=MOST_PAIRS,
                most=MOST_PAIRS // places,
            )
        )


def check_file_size(file: str, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(
            text(
                "{file} is over the limit of {limit} MB. Remove the rows or columns that you do "
                "not need.",
                file=file,
                limit=LARGEST_FILE // MEGABYTE,
            )
        )


def check_unzipped_size(file: str, size: int) -> None:
    if size > LARGEST_UNZIPPED:
        raise InputError(
            text(
                "Unzipped, {file} is over the limit of {limit} GB. Remove what you do not need "
                "from it.",
                file=file,
                limit=LARGEST_UNZIPPED // (1024 * MEGABYTE),
            )
        )


def check_cells(file: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(
            text(
                "{file} is over the limit of {limit} cells. Remove the rows or columns that you "
                "do not need.",
                file=file,
                limit=MOST_CELLS,
            )
        )


def check_rows(file: str, rows: int, most_rows: int | None) -> None:
    if most_rows is not None and rows > most_rows:
        raise InputError(
            text(
                "{file} is over the limit of {limit} rows. Group the rows into larger areas, or "
                "keep one part of the region.",
                file=file,
                limit=most_rows,
            )
        )
