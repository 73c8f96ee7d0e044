"""What the name of a file, sheet or layer says of its role."""

from facloc.intake.meanings import FileRole, words_of
from facloc.intake.weighing import PROOF, SIGN

# In a name or a header. "Candidate clinics" are sites, and "existing sites" are not.
_WORDS = (
    (FileRole.SITES, SIGN, "site sites locais terreno terrenos options opcoes"),
    (
        FileRole.SITES,
        PROOF,
        "candidate candidates candidato candidatos candidata candidatas proposed propostas "
        "propostos potential potenciais possible possiveis new novas novos planned planejadas "
        "planejados proposals proposta",
    ),
    (
        FileRole.EXISTING,
        SIGN,
        "facility facilities unit units unidade unidades clinic clinics clinica clinicas hospital "
        "hospitals hospitais agencia agencias offices posto postos ubs estabelecimento "
        "estabelecimentos cnes centres centers",
    ),
    (FileRole.EXISTING, PROOF, "existing existentes today hoje current atuais atual"),
)
_PLACES = "places towns villages communities zones lugares localidades municipios cidades bairros"


def roles_in(words: str) -> dict[FileRole, float]:
    """The kinds of facility that they speak of, each with its weight."""
    found = set(words_of(words))
    return {role: weight for role, weight, signs in _WORDS if not found.isdisjoint(signs.split())}


def speaks_of_places(words: str) -> bool:
    return not set(words_of(words)).isdisjoint(_PLACES.split())
