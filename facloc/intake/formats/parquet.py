"""Parquet and GeoParquet."""

from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError

from facloc.core.errors import InputError
from facloc.intake.formats.archives import damaged
from facloc.intake.formats.frames import frame_sheet, has_labels
from facloc.intake.limits import check_cells, check_rows, check_unzipped_size
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source

ROWS_AT_ONCE = 1024
_MALFORMED = (pa.ArrowException, OSError, ValueError, LookupError, TypeError, AttributeError)


def read_parquet(source: Source, most_rows: int | None) -> Sheet:
    try:
        frame = _frame(source, most_rows)
    except InputError:
        raise
    except (*_MALFORMED, CRSError, ShapelyError):
        raise damaged(source.name) from None
    sheet = frame_sheet(source.name, frame if has_labels(frame) else frame.reset_index(drop=True))
    return replace(sheet, lines=[line + 1 for line in sheet.lines])


def _frame(source: Source, most_rows: int | None) -> Any:
    file = pq.ParquetFile(pa.BufferReader(source.content))
    about = file.metadata
    check_rows(source.name, about.num_rows, most_rows)
    check_cells(source.name, about.num_rows * about.num_columns)
    groups = map(about.row_group, range(about.num_row_groups))
    check_unzipped_size(source.name, sum(group.total_byte_size for group in groups))
    size = 0
    for batch in file.iter_batches(ROWS_AT_ONCE):  # a value that repeats is declared only once
        size += batch.nbytes
        check_unzipped_size(source.name, size)
        batch.validate(full=True)  # broken text would only fail later, when it is read
    if b"geo" in (about.metadata or {}):
        import geopandas

        return geopandas.read_parquet(pa.BufferReader(source.content))
    return file.read().to_pandas()
