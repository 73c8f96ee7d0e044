import facloc
from facloc.regions.states import load_state
from facloc.studies.scenario import Scenario, Setup
from tests.regions.own.files import assembled

CLINICS = (
    "nome,municipio,capacidade\nNorte,Boa Vista,600000\nSul,Boa Vista,300000\nRio,Caracaraí,90000\n"
)


def test_the_sidebar_asks_for_the_capacity_of_the_other_sites(new_page, served_store):
    blobs, region = served_store.blobs, assembled(load_state("RR"), existing=CLINICS).region
    setup = Setup(region=blobs.put_region(region), model=facloc.CapacitatedPMedian(p=3))
    page = new_page("pt-BR")
    page.visit(draft=blobs.put_draft(Scenario(setup=setup)))
    assert "300.000, por premissa, que é a mediana" in page.text
    page.enter("Capacidade dos 14 locais sem esse dado", "50.000")
    assert "50.000, por premissa." in page.text
    problem = page.app.session_state["session"].dataset.problem
    assert sorted(set(problem.capacity)) == [50_000, 90_000, 300_000, 600_000]
