"""What a page's address holds, and what it reopens."""

from tests.espirito_santo import best_average


def test_the_language_follows_the_browser_and_the_switch(new_page):
    page = new_page(locale="pt-BR").visit()
    assert "a viagem média de 3.833.712 pessoas" in page.headline
    page.enter("Número de unidades", 12)
    assert f"para {best_average(12).replace('.', ',')} km" in page.headline
    page.press("English")
    page.reload()
    assert f"to {best_average(12)} km" in page.headline


def test_a_link_to_unknown_work_says_so_and_shows_a_plan(page):
    page.visit(study="none", draft="'--")
    assert "not stored on this computer" in page.alert
    assert "27 sites" in page.headline
