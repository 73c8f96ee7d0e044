"""Brazil's states. A municipality's IBGE code starts with that of its state."""

import csv
import re
from functools import cache

from facloc.core.resources import GEO_DATA

FORMER_NAMES = GEO_DATA / "brazil" / "former-names.csv"
BRASILIA = "5300108"
# DATASUS codes the districts of Brasília as if they were municipalities.
BRASILIA_DISTRICT = re.compile(r"530[01]\d{2,3}")
# Its administrative regions, by which local files list it.
BRASILIA_REGIONS = (
    "Água Quente, Águas Claras, Arapoanga, Arniqueira, Brazlândia, Candangolândia, Ceilândia, "
    "Cruzeiro, Estrutural, Fercal, Gama, Guará, Itapoã, Jardim Botânico, Lago Norte, Lago Sul, "
    "Núcleo Bandeirante, Paranoá, Park Way, Planaltina, Plano Piloto, Pôr do Sol, Recanto das "
    "Emas, Riacho Fundo, Riacho Fundo I, Riacho Fundo II, Samambaia, Santa Maria, São "
    "Sebastião, SCIA, SCIA/Estrutural, SIA, Sobradinho, Sobradinho II, Sol Nascente, Sol "
    "Nascente/Pôr do Sol, Sudoeste/Octogonal, Taguatinga, Varjão, Vicente Pires"
)

# By IBGE code: the abbreviation and the name.
STATE_CODES = {
    "11": ("RO", "Rondônia"),
    "12": ("AC", "Acre"),
    "13": ("AM", "Amazonas"),
    "14": ("RR", "Roraima"),
    "15": ("PA", "Pará"),
    "16": ("AP", "Amapá"),
    "17": ("TO", "Tocantins"),
    "21": ("MA", "Maranhão"),
    "22": ("PI", "Piauí"),
    "23": ("CE", "Ceará"),
    "24": ("RN", "Rio Grande do Norte"),
    "25": ("PB", "Paraíba"),
    "26": ("PE", "Pernambuco"),
    "27": ("AL", "Alagoas"),
    "28": ("SE", "Sergipe"),
    "29": ("BA", "Bahia"),
    "31": ("MG", "Minas Gerais"),
    "32": ("ES", "Espírito Santo"),
    "33": ("RJ", "Rio de Janeiro"),
    "35": ("SP", "São Paulo"),
    "41": ("PR", "Paraná"),
    "42": ("SC", "Santa Catarina"),
    "43": ("RS", "Rio Grande do Sul"),
    "50": ("MS", "Mato Grosso do Sul"),
    "51": ("MT", "Mato Grosso"),
    "52": ("GO", "Goiás"),
    "53": ("DF", "Distrito Federal"),
}


@cache
def former_names() -> tuple[tuple[str, str], ...]:
    """The code and the former name or spelling of each renamed municipality."""
    with FORMER_NAMES.open(encoding="utf-8", newline="") as file:
        return tuple((row["id"], row["name"]) for row in csv.DictReader(file))
