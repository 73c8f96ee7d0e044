"""Each place's rows in a file that splits its figures by age, sex, tract or the like."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from facloc.core.questions import Question, Setting
from facloc.core.text import Text, text
from facloc.intake.adding.categories import Split, date_of, holds_periods, is_all, split_of
from facloc.intake.adding.columns import rates_do_not_add_up, why_not_added
from facloc.intake.adding.rows import Breakdown, Doubt, breakdown
from facloc.intake.evidence import is_ratio
from facloc.intake.join import larger_area
from facloc.intake.meanings import JOIN, MEANINGS, POINT
from facloc.intake.schema import plain
from facloc.intake.sheet import Cell, Sheet, as_words
from facloc.intake.tidying.labels import is_year
from facloc.intake.tidying.totals import is_territory
from facloc.regions.own.reading import TableReader

Rows = dict[str, list[int]]  # by place
PlaceRows = Sequence[Sequence[int]]  # for each place in turn, the rows that add up to it

_STATES_AND_TOWNS = re.compile("(federacao|estados?|uf)emunicipio|states?and(municipalit|cit|town)")


def figures_of(file: TableReader) -> tuple[str, ...]:
    """The headers of the columns that hold demand."""
    periods = () if period_column(file) else file.headers("periods")
    return tuple(dict.fromkeys(file.headers("demand") + periods))


def period_column(file: TableReader) -> str | None:
    """Where the periods are given as one column of years, and not as a column each."""
    headers = file.headers("periods")
    return headers[0] if len(headers) == 1 and holds_periods(file.sheet, headers[0]) else None


def rows_by_period(file: TableReader, rows: PlaceRows) -> dict[str, PlaceRows]:
    """Earliest first; empty unless a column gives each row's period."""
    if (header := period_column(file)) is None or not figures_of(file):
        return {}
    cells = file.sheet.texts(header)
    periods = sorted(
        {cells[row] for its in rows for row in its if not is_all(cells[row])}, key=date_of
    )
    return {one: [[row for row in its if cells[row] == one] for its in rows] for one in periods}


def note_a_total_of_years(file: TableReader) -> None:
    years = [one for one in file.sheet.columns if is_year(one)]
    for header in filter(is_all, figures_of(file) if len(years) > 1 else ()):
        message = text(
            "{column} may add up the years {first} to {last}. For one year's demand, choose that "
            "year.",
            column=header,
            first=min(years),
            last=max(years),
        )
        file.note(message)


def columns_to_add(file: TableReader) -> tuple[str, ...]:
    """Empty if there is only one, if each is a demand of its own, or if they do not add up."""
    headers = tuple(dict.fromkeys(file.headers("demand")))
    if len(headers) < 2 or not file.given.adds_columns:
        return ()
    first = file.numbers(headers[0], ()).values
    if fault := why_not_added(file.sheet, headers, first, file.given.decimal):
        file.ask(fault, Question(Setting.COLUMN, headers, "demand"))
        return ()
    return headers


def rows_to_add(file: TableReader, names: Mapping[str, str]) -> Rows:
    """For a file that is joined to the places with these `names`."""
    places = {row: place for row, place in enumerate(file.joined.places) if place}
    rows = _by_place(places)
    if "demand" in file.guess.undecided:
        return rows
    if len(rows) == len(places) and not _lists_states(file):
        _note_mixed_years(file, places)
        return rows
    if not figures_of(file):
        file.refuse_repeats(file.joined.places, text("Keep one row for each place."), names)
        return rows
    # A place may be spelt in two ways, but only the code of a part of it tells its rows apart.
    where = file.header("place_code") or file.header("place_name")
    parts = [where] if where and file.joined.has_parts else []
    naming = {file.header(meaning) for meaning in JOIN}.difference(parts)
    if period := period_column(file):
        cells = file.sheet.texts(period)
        apart = {row: f"{place}\n{cells[row]}" for row, place in places.items()}
        names = {apart[row]: names[place] for row, place in places.items()}
    else:
        apart = places
    if (found := _breakdown(file, apart, naming, parts)) is None:
        return rows
    apart = _without_the_state(file, apart, found, names)
    keys = {row: found.keys[row] for row in apart if row not in found.inside}
    if not file.headers("added_over") and len(set(map(_spelt, keys.values()))) < len(keys):
        _ask_about_repeats(file, keys, names)
        return rows
    _summed(file, apart, found)
    return _by_place({row: places[row] for row in keys})


def with_one_row_a_place(file: TableReader) -> list[Text]:
    """For a file of places: a place's first row gets the sums. Gives the caveats of that."""
    point = {meaning: header for meaning in POINT if (header := file.header(meaning))}
    sheet = file.sheet
    if not point or not figures_of(file):
        return []
    if period := period_column(file):
        message = text(
            "In a file of places, each period needs a column of its own. Keep one “{column}”, or "
            "give the periods in a file of demand.",
            column=period,
        )
        file.refuse(message)
    naming = [point["id"]] if "id" in point else list(point.values())
    if len(set(zip(*map(sheet.columns.__getitem__, naming), strict=True))) == len(sheet):
        return []
    places = _keys(sheet, naming, with_shapes="id" not in point)
    # Calls or patients may share a spot. They are one place only if a column says how it is split.
    others = [] if "id" in point else [one for one in sheet.columns if not _splits(file, one)]
    if (found := _breakdown(file, places, {*point.values(), *others}, [])) is None:
        _keep(file, _by_place(places), {})  # its question says more than each repeat would
        return []
    points = _keys(sheet, list(point.values()), with_shapes=True)
    are_told_apart = file.headers("added_over") or len(set(found.keys.values())) == len(sheet)
    if not are_told_apart or len(set(points.values())) > len(set(places.values())):
        return []
    rows = _summed(file, places, found)
    names = sheet.texts(point.get("name") or naming[0])
    sums, caveats = {}, []
    for header in figures_of(file):
        values = file.numbers(header, list(chain(*rows.values()))).values
        figures = [values[its] for its in rows.values()]
        sums[header] = ["" if np.isnan(one).all() else float(np.nansum(one)) for one in figures]
        low = [names[its[0]] for its in rows.values() if 0 < np.isnan(values[its]).sum() < len(its)]
        caveats += [note_low_sums(file, header, low)] if low else []
    _keep(file, rows, sums)
    return caveats


def note_low_sums(file: TableReader, header: str, places: Sequence[str]) -> Text:
    message = text(
        "{column} is not available in some rows of {places}, so their sums may be too low.",
        column=header,
        places=listed(places),
    )
    file.note(message)
    return message


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:200]) + "…" * (len(names) > 200)


def _keys(sheet: Sheet, headers: Sequence[str], *, with_shapes: bool) -> dict[int, str]:
    columns = [sheet.columns[header] for header in headers]
    if with_shapes and sheet.shapes is not None:
        columns.append([shape.wkb_hex if shape else "" for shape in sheet.shapes])
    return dict(enumerate(map(str, zip(*columns, strict=True))))


def _splits(file: TableReader, header: str) -> bool:
    """The date of a call splits no figure, but the year of a census does."""
    labels = set(file.sheet.texts(header))
    split = split_of(header, labels)
    is_a_split = all(map(is_year, labels)) if split is Split.TIME else split is not None
    return is_a_split or header in file.headers("added_over")


def _note_mixed_years(file: TableReader, rows: Collection[int]) -> None:
    for header, cells in file.sheet.columns.items():
        if plain(header) in ("ano", "year") and header != period_column(file):
            years = sorted({as_words(cells[row]) for row in rows} - {""})
            if len(years) > 1:
                message = text(
                    "The places' figures are of different years ({years}). Check that they "
                    "compare.",
                    years=years,
                )
                file.note(message)


def _lists_states(file: TableReader) -> bool:
    """Whether the header says so, as "Unidade da Federação e Município"."""
    header = file.header("place_name") or ""
    return bool(figures_of(file) and _STATES_AND_TOWNS.search(plain(header)))


def _keep(file: TableReader, rows: Rows, sums: Mapping[str, Sequence[Cell]]) -> None:
    firsts = [its[0] for its in rows.values()]
    sheet = file.sheet.without(file.left_out.keys(), text("counted in a total"))
    merged = len(sheet) - len(firsts)
    left_out = (*sheet.left_out, *[(text("added to another row"), merged)] * bool(merged))
    sheet = file.sheet.only(firsts)
    file.sheet = replace(sheet, columns={**sheet.columns, **sums}, left_out=left_out)
    file.left_out = {}


def _by_place(places: Mapping[int, str]) -> Rows:
    rows = defaultdict(list)
    for row, place in places.items():
        rows[place].append(row)
    return dict(rows)


def _breakdown(
    file: TableReader, places: Mapping[int, str], naming: set[str | None], parts: Sequence[str]
) -> Breakdown | None:
    """None while the planner must say how. `parts` are columns that surely split places."""
    figures = figures_of(file)
    not_labels = {*naming, *figures, *file.headers("values")}
    filters = {file.sheet.header_called(name) for name in file.given.only}
    try:
        return breakdown(
            file.sheet,
            places,
            [header for header in file.sheet.columns if header not in not_labels],
            file.numbers(figures[0], ()).values,
            named=file.headers("added_over"),
            kept={*filters, *parts},
        )
    except Doubt as doubt:
        file.ask(doubt.message, doubt.question)
        return None


def _without_the_state(
    file: TableReader, places: Mapping[int, str], found: Breakdown, names: Mapping[str, str]
) -> dict[int, str]:
    """Of two rows that are called São Paulo, one that holds all other rows is the state's."""
    namesakes = {place for place in set(places.values()) if is_territory(names[place])}
    twins = _by_place({row: str(found.keys[row]) for row in places if places[row] in namesakes})
    # Where the header announces states and no row was found to be one, a single row will do.
    may_be_alone = _lists_states(file) and not (file.sheet.left_out or file.header("place_code"))
    cells = file.texts("place_name") if may_be_alone else None
    pairs = [
        rows
        for rows in twins.values()
        if len(rows) == 2 or (len(rows) == 1 and cells and is_territory(cells[rows[0]]))
    ]
    if not pairs:
        return dict(places)
    figures = np.nan_to_num(file.numbers(figures_of(file)[0], ()).values)
    states = {max(rows, key=lambda row: figures[row]) for rows in pairs}
    towns = {row: place for row, place in places.items() if row not in states}
    in_states, in_towns = (figures[list(rows)].sum() for rows in (states, towns))
    are_copies = all(len(set(figures[rows])) < len(rows) for rows in pairs)
    if in_states < in_towns or are_copies or not towns:
        return dict(places)
    file.leave_out(states, text("totals"))
    file.note(larger_area(names[places[min(states)]]), min(states))
    found.inside -= states
    return towns


def _spelt(key: tuple[str, ...]) -> str:
    return "\n".join((key[0], *map(str.casefold, key[1:])))


def _ask_about_repeats(
    file: TableReader, keys: Mapping[int, tuple[str, ...]], names: Mapping[str, str]
) -> None:
    remedy = text(
        "Delete a row that is repeated. If they add up, choose a column as “{meaning}”.",
        meaning=MEANINGS["added_over"].label,
    )
    words = {row: _spelt(key) for row, key in keys.items()}
    shown = {words[row]: ", ".join((names[key[0]], *key[1:])) for row, key in keys.items()}
    file.refuse_repeats([words.get(row) for row in range(len(file.sheet))], remedy, shown)
    by = file.header("place_code") or file.header("place_name") or ""
    file.findings[-1] = file.findings[-1].asking(Question(Setting.COLUMN, (by,), "added_over"))


def _summed(file: TableReader, places: Mapping[int, str], found: Breakdown) -> Rows:
    rows = _by_place({row: place for row, place in places.items() if row not in found.inside})
    over = found.over or list(file.headers("added_over"))
    if found.inside:
        file.leave_out(found.inside, text("counted in a total"))
        message = text(
            "Under {columns}, some rows are totals of others. The totals count, and not their "
            "parts. To count some parts, keep only their rows.",
            columns=over,
        )
        file.note(message)
    if added := [row for its in rows.values() if len(its) > 1 for row in its]:
        for header in filter(is_ratio, figures_of(file)):
            file.refuse(rates_do_not_add_up(header))
        message = text(
            "Each place's rows were added up over {columns}: {rows} rows in all.",
            columns=over,
            rows=len(added),
        )
        file.note(message)
    return rows
