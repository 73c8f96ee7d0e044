import subprocess
import sys

import pytest

from facloc.core.resources import APP_SCRIPT
from facloc.models.presenter import presenter_of, usual_model
from facloc.models.registry import FAMILIES, MODELS
from facloc.regions.cases import load_region
from facloc.ui.frame import TITLES
from facloc.ui.pages import QUESTIONS
from facloc.ui.session import Session

RELEASED_ROUTES = {
    *("start", "locate", "cost", "cover", "attendance", "schedule", "levels", "ambulances"),
    *("what_if", "compare", "methods", "region", "own_data", "studies"),
}


@pytest.fixture
def session(store):
    return Session(store, None, QUESTIONS, {}, "en")


def test_every_family_of_models_has_a_question_with_a_card():
    assert set(QUESTIONS) == set(FAMILIES)
    for question in QUESTIONS.values():
        usual, *others = (card.aim for card in question.cards)
        assert usual is None
        assert set(others) <= set(question.models)


def test_every_released_route_has_a_page():
    assert set(TITLES) >= RELEASED_ROUTES


def test_no_folder_of_scripts_lets_a_fresh_server_skip_the_frame():
    assert not APP_SCRIPT.with_name("pages").exists()


def test_the_launcher_can_list_the_pages_without_declaring_the_map_too_early():
    check = "import sys, facloc.ui.frame; sys.exit('streamlit_folium' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], cwd=APP_SCRIPT.parent, check=True)


@pytest.mark.parametrize(
    ("page", "case", "family"),
    [
        ("locate", "rio-perinatal", "levels"),
        ("levels", "rio-ambulance", "ambulances"),
        ("ambulances", "espirito-santo", "locate"),
        ("what_if", "rio-perinatal", "levels"),
        ("cover", "rio-perinatal", "cover"),
    ],
)
def test_a_case_opens_on_the_question_that_it_was_made_for(session, page, case, family):
    session.begin_run(page)
    session.start_on(load_region(case))
    assert type(session.draft.model) is FAMILIES[family][0]


def test_another_aim_keeps_the_number_of_sites_unless_it_finds_its_own(session):
    session.turn_to("cover")
    session.ask(p=4, radius=25)
    session.take_aim(MODELS["capacitated-cover"])
    assert (session.draft.model.p, session.draft.model.radius) == (4, 25)
    session.take_aim(MODELS["backup-cover"])
    assert (session.draft.model.p, session.draft.model.radius) == (None, 25)


def test_a_presenter_offers_only_fields_that_its_model_has(session):
    problem = session.dataset.problem
    for kind in MODELS.values():
        offered = presenter_of(usual_model(kind, problem, 5)).parameters(problem)
        assert {one.field for one in offered} <= set(kind.model_fields)
