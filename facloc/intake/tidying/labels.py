"""The words by which a table's headers, notes and totals are told from its data."""

import re
import unicodedata
from collections.abc import Iterable

from facloc.intake.sheet import Cell, as_words

_NAMING = re.compile(
    r"id|ids|cod|code|codigo|cd|nm|ibge|cnes|cep|geocodigo|nome|name|uf|sigla|tipo|type|kind"
    r"|municipio|municipality|municipalities|mun|munic|cidade|city|cities|town|village|county"
    r"|bairro|neighbou?rhood|distrito|district|setor|setores|censitario|tract|zona|zone|area"
    r"|estado|state|regiao|regioes|region|local|locais|localidade|lugar|place|location|ponto|point"
    r"|site|unidade|unit|facility|facilities|federacao|estabelecimento"
    r"|origem|origin|from|start|destino|destination|end|endereco|address|candidate|candidato"
    r"|populacao|population|pop|people|demanda|demand|lat|latitude|lon|lng|longitude|ano|year|km"
)
_JOINING = {"de", "do", "da", "dos", "das", "of", "the", "e", "and", "por"}
_NOTE = re.compile(
    r"(fontes?|sources?|notas?|notes?|obs|observa\w+|legenda|legend|elabora\w+)"
    r"\s*(\(?\d\)?\s*)?([:.]|[-–]\s|$)|(\(\d{1,2}\)|\(?\*+\)?|#)\s+\w+\W+\w",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"\W*((sub\W?|grand )?tota(l|ls|is)( geral| general)?|somat[óo]rio)\W*(\(\d\))?", re.I
)
_TOTAL_OF = re.compile(r"\W*(sub\W?)?total\W+\w.*|.*\w\W+(sub\W?)?total\W*|soma|sum", re.IGNORECASE)
_HINT_OF_TOTAL = re.compile("[Tt][Oo][Tt]|[Ss][OoUu][Mm]")
_PERIOD = re.compile(r"\b(anos?|years?|per[ií]odos?|period|m[eê]s|month|trimestre)\b", re.I)
_YEAR = re.compile(r"(19|20)\d\d")


def is_column_name(cell: Cell) -> bool:
    """Whether all its words are those of a header: "Nome do município", not "Cidade Gaúcha"."""
    words = _words(cell)
    return bool(words) and all(map(_is_naming, words))


def has_column_word(cell: Cell) -> bool:
    return any(map(_is_naming, _words(cell)))


def _words(cell: Cell) -> list[str]:
    unaccented = unicodedata.normalize("NFKD", as_words(cell)).encode("ascii", "ignore").decode()
    return [word for word in re.findall(r"[a-z]+|\d+", unaccented.lower()) if word not in _JOINING]


def _is_naming(word: str) -> bool:
    return bool(_NAMING.fullmatch(word) or _NAMING.fullmatch(word.removesuffix("s")))


def is_note(cell: Cell) -> bool:
    """Whether it opens a footnote: "Fonte: IBGE", not the town of Fonte Boa."""
    return isinstance(cell, str) and bool(_NOTE.match(cell.strip()))


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell))


def mentioning_total(cells: Iterable[Cell]) -> set[str]:
    """Those that are a total, or may be one: "Total do estado", but also a clinic "Total Saúde"."""
    words = [cell for cell in cells if isinstance(cell, str)]
    if not _HINT_OF_TOTAL.search("\n".join(words)):
        return set()
    hints = (cell for cell in set(words) if len(cell) < 80 and _HINT_OF_TOTAL.search(cell))
    return {cell for cell in hints if _TOTAL.fullmatch(cell) or _TOTAL_OF.fullmatch(cell)}


def names_period(cell: Cell) -> bool:
    return bool(_PERIOD.search(as_words(cell)))


def is_year(cell: Cell) -> bool:
    return bool(_YEAR.fullmatch(as_words(cell)))
