"""What a column of a planner's file can mean. Guesses, choices and templates follow from this."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum

from facloc.core.text import Text, text
from facloc.intake.schema import plain


class FileRole(StrEnum):
    """What a file is for."""

    PLACES = "places"
    DEMAND = "demand"
    SITES = "sites"
    EXISTING = "existing"
    OUTLINES = "outlines"
    TRAVEL = "travel"


ROLE_LABELS = {
    FileRole.PLACES: text("Places, as a new region"),
    FileRole.DEMAND: text("Demand by place"),
    FileRole.EXISTING: text("Today's facilities"),
    FileRole.SITES: text("Candidate sites"),
    FileRole.OUTLINES: text("Outlines of the places"),
    FileRole.TRAVEL: text("Travel or roads"),
}
TRAVEL_MEANINGS = {
    "origin": text("Origins"),
    "destination": text("Destinations"),
    "value": text("Distance or time"),
    "one_way": text("One way"),
}


@dataclass(frozen=True)
class Meaning:
    """A header that is one of `headers` surely has this meaning; one with any of `words` may.

    Both are written without accents, and split by spaces.
    """

    label: Text
    headers: str = ""
    words: str = ""
    numeric: bool = False
    many: bool = False

    def fit(self, header: str) -> int:
        if plain(header) in self.headers.split():
            return 2
        return int(has_word(header, self.words))


def words_of(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    letters = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z]+", letters.lower())


def has_word(header: str, words: str) -> bool:
    return not set(words_of(header)).isdisjoint(words.split())


_PEOPLE = (
    "population populacao pop people persons pessoas habitantes inhabitants residents residentes "
    "moradores poblacion personas"
)
_DEMAND = (
    f"{_PEOPLE} demand demanda weight peso births nascimentos calls chamadas chamados "
    "cases casos patients pacientes beneficiaries beneficiarios"
)
_TOWN = "municipio municipality cidade city town localidade place bairro village"
_FACILITY = "clinic clinica hospital posto agencia office fantasia"
_CODE = "id code codigo cod cd co geocode geocodigo geoid ibge cnes tract setor"
_GROUP = (
    "group grupo region regiao regional district distrito zone zona macroregion mesoregion "
    "microregion"
)

MEANINGS = {
    "id": Meaning(text("Code"), "id code codigo cod", _CODE),
    "name": Meaning(
        text("Name"),
        "name nome nombre",
        f"name nome nm label facility unidade estabelecimento site local {_FACILITY} {_TOWN}",
    ),
    "lat": Meaning(
        text("Latitude"), "lat latitude latitud y northing", "lat latitude latitud y northing"
    ),
    "lon": Meaning(
        text("Longitude"),
        "lon lng long longitude longitud x easting",
        "lon lng longitude x easting",
    ),
    "place_code": Meaning(text("Code of the place"), words=f"{_CODE} {_TOWN} site local"),
    "place_name": Meaning(text("Name of the place"), words=_TOWN),
    "state": Meaning(text("State"), "uf state estado", "uf state estado federacao"),
    "demand": Meaning(text("Demand"), words=_DEMAND, numeric=True, many=True),
    "periods": Meaning(text("Demand by period, in order"), numeric=True, many=True),
    "added_over": Meaning(text("Add up rows over"), many=True),
    "groups": Meaning(text("Groups, such as districts"), words=_GROUP, many=True),
    "values": Meaning(text("Values, such as income"), numeric=True, many=True),
    "area": Meaning(text("Area (km²)"), "areakm2", numeric=True),
    "existing": Meaning(
        text("Facilities today"),
        "existing existente existentes exists existe today hoje atual current open aberto aberta",
        "existing existente existentes",
    ),
    "level": Meaning(text("Level (1 to 3)"), "level nivel", "level nivel", numeric=True),
    "vehicles": Meaning(
        text("Vehicles"), words="vehicles veiculos ambulances ambulancias viaturas", numeric=True
    ),
    "beds": Meaning(text("Beds"), "beds leitos", "beds leitos", numeric=True),
    "supply": Meaning(
        text("Supply, such as machines"),
        "supply oferta",
        "machines maquinas equipment equipamentos aparelhos mamografos counters guiches",
        numeric=True,
    ),
    "cost": Meaning(
        text("Opening cost"), "cost custo fixedcost custofixo", "cost custo", numeric=True
    ),
    "capacity": Meaning(
        text("Capacity"), "capacity capacidade", "capacity capacidade", numeric=True
    ),
}

POINT = ("id", "name", "lat", "lon")
JOIN = ("place_code", "place_name", "state")
OF_DEMAND = ("demand", "periods", "added_over")
OF_A_UNIT = ("level", "vehicles", "beds", "supply")
OF_A_SITE = ("existing", "cost", "capacity", *OF_A_UNIT)
COLUMNS = {
    FileRole.PLACES: (*POINT, *OF_DEMAND, "groups", "values", "area", *OF_A_SITE),
    FileRole.DEMAND: (*JOIN, *OF_DEMAND, "groups", "values"),
    FileRole.SITES: (*POINT, *JOIN, *OF_A_SITE, "groups", "values"),
    FileRole.EXISTING: (*POINT, *JOIN, *OF_A_SITE, "groups"),
    FileRole.OUTLINES: JOIN,
}


def counts_people(words: str) -> bool:
    return has_word(words, _PEOPLE)


def is_no_amount(header: str) -> bool:
    """Whether a column of numbers is, by its header, a code or a measure of a shape."""
    labels = f"{_CODE} fid gid objectid uf cep zip ddd phone telefone area len length shape st"
    labels += " postcode postal fips"
    return any(word in labels.split() or word.startswith("cod") for word in words_of(header))
