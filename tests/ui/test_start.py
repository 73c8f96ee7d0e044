from tests.espirito_santo import best_average


def test_a_card_sets_its_aim_and_keeps_the_work(home):
    home.enter("Number of sites", 20)
    home.go_to("Start here")
    home.press("Is there room for everyone?")
    assert home.field("Capacity of each site")
    assert home.field("Number of sites").value == 27  # today's

    home.go_to("Start here")
    home.press("How far apart can they be?")
    home.go_to("Start here")
    home.press("Where should they be?")
    assert f"{best_average(p=20)} km" in home.headline
