"""Respell the health regions, which the Ministry lists without accents or in capitals."""

import re
from collections import Counter
from collections.abc import Iterable

from facloc.intake.schema import plain

WORD = re.compile(r"[^\W\d_ª]+")
# Words that IBGE's names lack, or mostly spell otherwise.
SPELLINGS = """
ABC AC Aço AP Aquífero Atlântica Área Caetés Café Cantão Carbonífera Consórcios DRS Garças Goiana
Histórico I II III IV Karajá Litorânea Macrorregião Marajó Médio NBS NRS Planície Produção Região
RRAS RS Sambito Saúde Semiárido Solimões Tapajós Triângulo Tucuruí Única da das de do dos e
"""
CORRECTIONS = {
    r"\s+": " ",
    r"RRAS(?=\d)": "RRAS ",
    r"SEMI-ARIDO": "SEMIARIDO",
    r"CENTRO - NORTE": "CENTRO-NORTE",
    r" - \(": " (",
    r"S\.FRANCISCO": "SAO FRANCISCO",
    r"FEIRA SANTANA": "FEIRA DE SANTANA",
    r"TEIXEIRA FREITAS": "TEIXEIRA DE FREITAS",
    r"VITORIA CONQUISTA": "VITORIA DA CONQUISTA",
}


def respelt(names: Iterable[str], official: Iterable[str]) -> list[str]:
    """A name as in the `official` ones; or else each word as they most often spell it."""
    whole = {plain(name): name for name in (*official, *SPELLINGS.split())}
    uses = Counter(word for name in whole.values() for word in WORD.findall(name))
    words = {plain(word): word for word, _ in reversed(uses.most_common())}
    words |= {plain(word): word for word in SPELLINGS.split()}

    def respell(name: str) -> str:
        for pattern, correction in CORRECTIONS.items():
            name = re.sub(pattern, correction, name)
        return whole.get(plain(name)) or WORD.sub(
            lambda word: words.get(plain(word[0]), word[0].capitalize()), name
        )

    return [respell(name) for name in names]
