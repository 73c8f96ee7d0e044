"""Next month's file, and what survives a refresh or a look at another region."""

import pytest

from facloc import MinLoad, SitesPerGroup, solve
from facloc.core.assumptions import Growth
from facloc.core.findings import quietly
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.models.decision import Decision
from facloc.regions.cases import load_region
from facloc.ui import unsaved
from facloc.ui.data.own.uploads import Uploads
from facloc.ui.pages import QUESTIONS
from facloc.ui.session import Session
from facloc.ui.unsaved import Unsaved, UnsavedStore

pytestmark = pytest.mark.usefixtures("small_changes")

JANUARY = """id,name,lat,lon,population,district
1,Alto,1,10,100,North
2,Baixo,1,10.1,200,North
3,Campo,1,10.2,300,South
4,Duna,1,10.3,,South
"""
FEBRUARY = """id,name,lat,lon,population
1,Alto,1,10,100
2,Baixo,1,10.1,200
3,Campo,1,10.2,300
4,Duna,1,10.3,400
"""
CLINICS = "name\nAlto\n"
MINUTES = """minutes,1,2,3,4
1,0,10,20,30
2,10,0,10,20
3,20,10,0,10
4,30,20,10,0
"""
FIRST = {"january.csv": JANUARY, "existing.csv": CLINICS, "minutes.csv": MINUTES}


def drop(session, files):
    session.begin_run("own_data")
    uploads = Uploads.of(session)
    uploads.add_all([Source(name, rows.encode()) for name, rows in files.items()])
    return uploads


def use(session, files):
    uploads = drop(session, files)
    done = uploads.checked(quietly)
    assert done.region, done.findings
    session.start_on(done.region)
    uploads.in_use = done.region.digest
    return done.region


def open_session(store, user=None, **address):
    return Session(store, None, QUESTIONS, address, "en", user=user)


@pytest.fixture
def session(store):
    session = open_session(store)
    use(session, FIRST)
    return session


@pytest.fixture(params=["with its files", "from a saved study"])
def at_work(request, session, store):
    """On a question of her own, with a rule and an assumption."""
    session.turn_to("cover")
    session.decide(Decision("add", 1))
    session.ask(radius=15, rules=[SitesPerGroup("district", {"South": 1})], forbidden=["2"])
    session.assume(growth=[Growth(percent=10, group="district", label="South")])
    if request.param == "with its files":
        return session
    session.settle(session.draft, solve(session.dataset.problem, session.draft.model))
    session.save("First", "")
    return open_session(store, study=session.study_id)


@pytest.mark.parametrize(
    "rows", [FEBRUARY, "name,population 2027\nDuna,400\nCampo,300\nBaixo,200\nAlto,100\n"]
)
def test_newer_demand_keeps_the_other_data_and_the_question(at_work, rows):
    old, asked = at_work.dataset.region, at_work.draft.setup
    new = use(at_work, {"february.csv": rows})
    assert next(iter(new.demands.values())).values == (100, 200, 300, 400)
    assert (new.units, new.roads, new.groups) == (old.units, old.roads, old.groups)
    assert not new.values.keys() & {"lat", "lon"}
    assert new.about.title == old.about.title
    assert at_work.draft.model == asked.model
    assert at_work.draft.setup.assumptions == asked.assumptions
    assert not at_work.news
    assert "no figure for Duna" in str(old.about.caveats)
    assert "Duna" not in str(new.about.caveats)


def test_a_third_month_leaves_no_trace_of_the_second(session, store):
    region = use(session, {"february.csv": FEBRUARY.replace(",200", ",")})
    assert "no figure for Baixo" in str(region.about.caveats)
    later = open_session(store, draft=session.address()["draft"])
    about = use(later, {"march.csv": FEBRUARY}).about
    assert "Baixo" not in str(about.caveats)
    assert "february" not in about.model_dump_json()
    assert "minutes.csv" in str(about.sources)


@pytest.mark.parametrize(
    "rows",
    [
        FEBRUARY.replace(",1,10", ",5,40"),
        "id,name,population\n1,Ilha,1\n2,Lago,2\n3,Mata,3\n4,Rio,4\n",
    ],
)
def test_other_places_with_the_same_ids_are_no_newer_demand(session, rows):
    assert not any(file.updates for file in drop(session, {"other.csv": rows}).files)


def test_a_whole_newer_set_replaces_each_file(session):
    uploads = drop(session, FIRST | {"january.csv": FEBRUARY, "existing.csv": "name\nDuna\n"})
    done = uploads.checked(quietly)
    assert (done.region.units.site, done.findings) == (("4",), [])


def test_a_region_that_undo_left_can_be_taken_up_again(session):
    own = session.draft
    session.undo()
    session.return_to(*session.regions_left())
    assert session.draft == own


def test_the_offer_can_be_turned_down(session):
    uploads = drop(session, {"february.csv": FEBRUARY})
    uploads.start_anew_from(uploads.roles[FileRole.DEMAND])
    region = uploads.checked(quietly).region
    assert (region.units.site, region.roads.matrix) == ((), None)


def test_a_least_load_stays_with_its_region(store):
    session = open_session(store)
    session.decide(Decision("add", 1))
    session.ask(rules=[MinLoad(50_000)])
    use(session, FIRST)
    assert session.decision == Decision("add", 1)
    assert not session.draft.model.rules
    assert "50,000" in session.tr.say(session.news[-1])
    session.ask(rules=[MinLoad(50)])
    use(session, {"february.csv": FEBRUARY})
    assert session.draft.model.rules == (MinLoad(50),)


@pytest.mark.parametrize("family", list(QUESTIONS))
def test_every_question_stays_as_it_was_asked(session, family):
    session.turn_to(family)
    asked = session.draft.model
    use(session, {"february.csv": FEBRUARY})
    assert session.draft.model == asked


def test_files_and_regions_open_only_for_whoever_brought_them(store):
    session = open_session(store, "ana@example.org")
    use(session, FIRST)
    session.start_on(load_region("espirito-santo"))
    address = session.address()
    assert open_session(store, "ana@example.org", **address).regions_left()
    for other in ("rui@example.org", None):
        assert open_session(store, other, **address).unsaved.is_empty


def test_what_is_held_is_bounded_in_size_and_age(monkeypatch):
    monkeypatch.setattr(unsaved, "MOST_BYTES", 250)
    now = [0]
    held, tabs = UnsavedStore(lambda: now[0]), [Unsaved() for _ in range(4)]
    for tab, size in zip(tabs, (100, 100, 100, 300), strict=True):
        tab.take_up(uploads := Uploads(load_region("espirito-santo")))
        uploads.add(Source("a.csv", b"a" * size), None)
        held.keep(None, tab)
    assert [bool(held.reopen(None, tab.key)) for tab in tabs] == [False, True, True, False]
    now[0] = unsaved.SECONDS_TO_KEEP + 1
    assert not any(held.reopen(None, tab.key) for tab in tabs)


@pytest.mark.slow
def test_next_month_on_the_pages(page, tmp_path):
    for name, rows in (FIRST | {"february.csv": FEBRUARY}).items():
        (tmp_path / name).write_text(rows)
    page.visit("own_data")
    page.drop(*(tmp_path / name for name in FIRST))
    page.reload()
    page.press("Use this data")
    page.decide("Add", 1)
    page.save("Before")
    headline = page.headline
    page.choose("Region", "Espírito Santo")
    page.reload()
    page.choose("Region", "january (your data)")
    assert page.headline == headline
    page.go_to("Use your own data")
    page.drop(tmp_path / "february.csv")
    assert page.headline == "Newer demand for january"
    page.press("Use this data")
    page.go_to("Which plan is better?")
    table = page.marked('aria-label="On old and new data"')[0]
    # Today all go to Alto. January's best second site is Campo, and February's Campo or Duna.
    assert "Average trip (min)population (january.csv)13.33.3" in table
    assert "Average trip (min)population (february.csv)20.06.0" in table


@pytest.mark.slow
def test_saved_plans_are_shown_on_new_data_that_no_plan_has_room_for(page, tmp_path):
    towns = "name,lat,lon,population,capacity,existing\nAlto,1,10,100,250,1\nBaixo,1,10.1,200,250,0"
    (tmp_path / "may.csv").write_text(towns)
    (tmp_path / "june.csv").write_text("name,population\nAlto,100\nBaixo,290")
    page.visit("own_data")
    page.drop(tmp_path / "may.csv")
    page.press("Use this data")
    page.decide("Add", 1)
    page.choose("Aim", "Least travel, within capacity")
    page.save("May")
    page.go_to("Use your own data")
    page.drop(tmp_path / "june.csv")
    page.press("Use this data")
    assert "ask “What should it cost?”" in page.alerts[0]
    page.go_to("Which plan is better?")
    # Today Alto takes all 390 in its 250 places; with Baixo open, that has 290 in 250.
    table = page.marked('aria-label="On old and new data"')[0]
    assert "Over capacitypopulation (june.csv)14040" in table
