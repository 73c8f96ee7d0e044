"""What a column's header and cells say for and against each meaning."""

import re
from collections.abc import Sequence
from statistics import median

from facloc.intake.meanings import MEANINGS, FileRole, has_word, is_no_amount, words_of
from facloc.intake.numbers import any_number, is_missing
from facloc.intake.schema import NO, YES, plain
from facloc.intake.sheet import Cell, Sheet
from facloc.intake.values import is_numeric, sample_of
from facloc.intake.weighing import HINT, PROOF, SIGN

MOST_UNITS = 50  # facilities or ambulances in a typical place

_RATIO = (
    "density densidade dens densid densi pct perc percent percentage percentual porcentagem prop "
    "proportion proporcao share fraction fracao rate rates taxa tx ratio razao index indice idx "
    "coefficient coeficiente incidence incidencia prevalence prevalencia growth crescimento change "
    "variacao rank ranking score coverage cobertura occupancy ocupacao utilisation utilization "
    "capita sqkm sqmi popdens popdensity participacao densidad tasa porcentaje"
)
_MEAN = "mean average avg median media medio mediana"
_SCHOOLING = "ensino completo incompleto"  # beside which "médio" is secondary school
_PERIOD = (
    "year ano month mes week semana day dia hour hora annual anual yearly monthly mensal weekly "
    "semanal daily diaria diario"
)
_PER_SIZE = re.compile(
    r"%|‰|(/|\b(per|por|p)\b) ?(\d|(sq|square|km|ha|hectare|acre|mil|mile|cem|thousand|hab|"
    r"habitante|inhabitant|person|pessoa|household|domicilio|domicílio|family|visit|patient|"
    r"paciente|bed|leito|doctor)s?(\b|\d))|(pop|hab|people|pessoas) (sq )?km"
)
_TWO_DATES = re.compile(r"(\d|jan|fev|mar|abr|mai|jun|jul|ago|set|out|nov|dez)/\d")
_MEASURE = (
    "income renda rendimento salary salario gdp pib idh idhm hdi imd gini elevation altitude alt "
    "distance distancia dist km minutes minutos level nivel decile decil quintile quintil risk "
    "risco priority prioridade age idade sex sexo lat latitude lon lng longitude"
)
_DATE = "year ano yr month mes date data competencia period periodo"
_KEY = "id code codigo cod cd"
_ALL = "total all todos todas count quantidade qtd qtde"
_OF_A_FACILITY = (
    "facility facilities care service hospital clinic unit site health existing current today "
    "atencao assistencia complexidade hierarquia servico unidade saude estabelecimento atual hoje"
)
_OF_A_PLACE = (
    "risk risco admin administrative administrativo adm poverty pobreza income renda education "
    "escolaridade ensino instrucao sea mar water agua deprivation vulnerability vulnerabilidade "
    "priority prioridade geo geographic territorial zoom living vida registered licenciados frota "
    "private particulares households domicilios road roads estrada travel viagem"
)


def is_ratio(header: str) -> bool:
    """Whether it names a density, a share, a rate or a mean. Calls a day are still an amount."""
    spaced = _TWO_DATES.sub("", header.lower().replace("_", " "))
    return (
        has_word(header, _RATIO)
        or bool(_PER_SIZE.search(spaced))
        or (has_word(header, _MEAN) and not has_word(header, f"{_PERIOD} {_SCHOOLING}"))
    )


def is_label(sheet: Sheet, header: str) -> bool:
    """Whether its numbers are codes or dates, which measure nothing."""
    cells = [cell for cell in sample_of(sheet.columns[header]) if not is_missing(cell)]
    if MEANINGS["demand"].fit(header):
        dated = has_word(header, _DATE) and _are_years(cells)
        return dated or has_word(header, _KEY)
    if is_no_amount(header) or plain(header) in _DATE.split():
        return True
    if _are_years(cells):
        return has_word(header, _DATE) or len(set(cells)) <= len(cells) / 2
    return _are_codes(cells) or (
        _numbers(cells[:3]) in ([0, 1, 2], [1, 2, 3]) and _counts_rows(sheet, header)
    )


def as_demand(sheet: Sheet, header: str, role: FileRole) -> list[float]:
    """A file of demand is there for its numbers, so any count in it rivals a population."""
    if not is_numeric(sheet, header) or is_label(sheet, header) or is_ratio(header):
        return []
    if not MEANINGS["demand"].fit(header):
        if has_word(header, _ALL) and not has_word(header, "income renda gdp pib km"):
            return [HINT, HINT]
        return [] if _is_a_measure(sheet, header) else [HINT]
    named = HINT if role is FileRole.DEMAND else SIGN
    doubted = _are_shares(sheet.columns[header]) or has_word(header, "income renda year ano")
    return [HINT, named, -HINT * doubted]


def as_meaning(sheet: Sheet, header: str, meaning: str, role: FileRole) -> list[float]:
    """For coordinates, and for what is said of a site."""
    if not (fit := MEANINGS[meaning].fit(header)):
        return []
    evidence = [HINT, SIGN] if fit > 1 else [HINT]
    if fit == 1 and MEANINGS[meaning].numeric and not is_numeric(sheet, header):
        return []
    if meaning in ("lat", "lon", "area"):
        return evidence
    if fit == 1 and (is_ratio(header) or has_word(header, f"{_OF_A_PLACE} {_KEY}")):
        return []
    # In a list of facilities, a column that is called so is meant so, and its faults are named.
    if not (fit > 1 and role is FileRole.EXISTING) and _belies(sheet, header, meaning, role):
        evidence.append(-PROOF)
    return evidence


def opens_every_row(sheet: Sheet, header: str) -> bool:
    """Whether, taken for a level or for vehicles, it would put a facility in every place."""
    return len(sheet) > 1 and all((any_number(one) or 0) > 0 for one in sheet.columns[header])


def _is_a_measure(sheet: Sheet, header: str) -> bool:
    """A flag or an income, unlike "age 60-69" or "mothers at high risk", which count people."""
    cells = sheet.columns[header]
    if len(distinct := set(cells)) == 2 and set(_numbers(list(distinct))) == {0, 1}:
        return True
    if not has_word(header, _MEASURE) or (
        has_word(header, "age idade") and re.search(r"\d", header)
    ):
        return False
    numbers = _numbers(sample_of(cells))
    return len(words_of(header)) <= 2 or any(number % 1 for number in numbers)


def _belies(sheet: Sheet, header: str, meaning: str, role: FileRole) -> bool:
    """Whether the column is about something else than facilities, despite a word of its header."""
    cells = [cell for cell in sample_of(sheet.columns[header]) if not is_missing(cell)]
    typical = median([number for number in _numbers(cells) if number] or [0])
    is_qualified = MEANINGS[meaning].fit(header) == 1
    match meaning:
        case "level":
            is_vague = is_qualified and not has_word(header, _OF_A_FACILITY)
            return typical > 3 or (is_vague and role is not FileRole.EXISTING)
        case "vehicles":
            return typical > MOST_UNITS and role is not FileRole.EXISTING
        case "existing":
            if any(MEANINGS[one].fit(header) for one in ("beds", "capacity", "supply")):
                return False
            words = [one for one in cells if any_number(one) is None]
            unclear = sum(plain(str(one)) not in YES | NO for one in words) > len(cells) / 2
            return typical > MOST_UNITS or (
                is_qualified and (unclear or bool(MEANINGS["demand"].fit(header)))
            )
    return False


def _numbers(cells: Sequence[Cell]) -> list[float]:
    return [number for number in map(any_number, cells) if number is not None]


def _are_years(cells: Sequence[Cell]) -> bool:
    return all(re.fullmatch(r"(19[5-9]|20[0-6])\d(\.0)?", str(cell)) for cell in cells)


def _are_codes(cells: Sequence[Cell]) -> bool:
    """Long and all of one length, which counts of places are not; or with leading zeros."""
    digits = [str(cell).removesuffix(".0") for cell in cells]
    if len(digits) < 3 or not all(map(str.isdigit, digits)) or len(set(map(len, digits))) > 1:
        return False
    length = len(digits[0])
    is_patterned = length > 8 or len(digits) > 30 or len({one[:2] for one in digits}) == 1
    is_long = length >= 6 and is_patterned and not all(one.endswith("0") for one in digits)
    return is_long or (length > 1 and any(one.startswith("0") for one in digits))


def _counts_rows(sheet: Sheet, header: str) -> bool:
    """A running number, under no word that says what it counts."""
    if any(len(word) > 3 and word not in ("unnamed", "ordem") for word in words_of(header)):
        return False
    numbers = _numbers(sheet.columns[header][:100])
    return len(numbers) > 3 and numbers == [numbers[0] + step for step in range(len(numbers))]


def _are_shares(cells: Sequence[Cell]) -> bool:
    numbers = _numbers(sample_of(cells))
    is_a_whole = abs(sum(numbers) - 100) < 0.5
    return any(number % 1 for number in numbers) and (max(numbers) <= 1 or is_a_whole)
