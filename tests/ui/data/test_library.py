def titles(page):
    return [title for title in page.marked('class="title"') if title != "Not saved yet"]


def test_scenarios_are_copied_renamed_deleted_and_restored(home):
    home.save("First")
    home.go_to("Saved studies")
    home.press("Duplicate")
    assert titles(home) == ["First", "First (2)"]
    menu = home.menu("Name and notes")
    home.enter("Name", "Renamed", within=menu)
    home.press("Save", within=menu)
    assert titles(home) == ["Renamed", "First (2)"]
    home.press("Delete")
    assert titles(home) == ["First (2)"]
    home.press("Restore")
    home.press("Delete the study")
    assert titles(home) == []
    home.press("Restore", within=home.app.main)
    assert titles(home) == ["Renamed", "First (2)"]
    home.press("Open it")
    assert "4 sites move" in home.headline
