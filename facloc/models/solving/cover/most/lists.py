"""Who is within a radius of each site, with no table of every trip."""

import numpy as np
from scipy.sparse import csr_array

from facloc.models.solving.view import View

ROWS_SAMPLED = 300


def within(view: View, radius: float) -> csr_array:
    """By [place, site]."""
    shape, empty = (len(view.rows), len(view.columns)), np.zeros(0, dtype=np.int32)
    rows, columns = [empty], [empty]
    for tile in view.routes.tiles(np.full(shape[0], radius), view.rows, view.columns):
        row, column = np.divmod(np.flatnonzero(tile.trips <= radius), len(tile.columns) or 1)
        rows.append(tile.rows[row].astype(np.int32))
        columns.append(tile.columns[column].astype(np.int32))
    pairs = np.concatenate(rows), np.concatenate(columns)
    return csr_array((np.ones(len(pairs[0]), dtype=np.int8), pairs), shape)


def likely_entries(view: View, radius: float) -> float:
    """About how many trips are within the radius, from a sample of the places."""
    rows = view.rows[:: 1 + len(view.rows) // ROWS_SAMPLED]
    tiles = view.routes.tiles(np.full(len(rows), radius), rows, view.columns)
    return (
        sum(int((one.trips <= radius).sum()) for one in tiles) * len(view.rows) / (len(rows) or 1)
    )
