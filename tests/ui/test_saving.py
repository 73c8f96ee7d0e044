from facloc import PMedian
from tests.towns import solved


def test_two_people_on_one_link_overwrite_nothing(new_page, served_store):
    first = solved("espirito-santo", PMedian(p=27), "Shared", store=served_store).scenario
    study = served_store.create_study("Together", [first])
    people = {20: new_page(), 21: new_page()}
    for count, page in people.items():
        page.visit(study=study.id)
        page.enter("Number of sites", count)
    for page in people.values():
        page.press("Replace “Shared”")
    assert "Theirs stays" in people[21].alert
    assert [one.scenario.model.p for one in served_store.scenarios(study.id)] == [20, 21]


def test_replace_names_the_current_scenario_after_an_undo_and_a_refresh(home):
    home.save("A")
    home.enter("Number of sites", 20)
    home.save("B")
    home.press("Undo")
    home.enter("Number of sites", 21)
    home.reload()
    assert "Replace “A”" in home.text
    home.go_to("Saved studies")
    home.press("Delete the study")
    assert "Save as a new scenario" in home.text
    assert "Replace “" not in home.text
