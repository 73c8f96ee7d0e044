"""What the dashboard shows a newcomer, as far as that needs no browser."""

import re
from pathlib import Path

import streamlit

from facloc import load_case
from facloc.core.findings import Finding
from facloc.core.text import ENGLISH, text
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.models.capacitated.models import Capacitated
from facloc.present.findings import in_short
from facloc.regions.cases import load_region
from facloc.ui.chrome import chrome_words
from facloc.ui.data.own.uploads import Uploads
from facloc.ui.pages import QUESTIONS


def test_the_capacity_card_opens_on_a_limit_that_matters_and_is_called_assumed():
    cards = QUESTIONS["cover"].cards
    (aim,) = (card.aim for card in cards if card.aim and issubclass(card.aim, Capacitated))
    problem = load_case(aim.usual_case)
    model = aim.parse(aim.usual(problem, len(problem.existing)))
    assert model.site_capacity < problem.demand.max()  # so no one site holds the largest city
    assert any("Capacity is assumed" in str(caution) for caution in model.cautions(problem))


def test_a_file_that_cannot_be_read_does_not_change_what_the_others_are_for():
    uploads = Uploads(load_region("espirito-santo"))
    demand = b"municipio,populacao\nSerra,300\nViana,20\n"
    uploads.add_all([Source("broken.xlsx", bytes(range(256))), Source("demand.csv", demand)])
    assert [(file.role, bool(file.faults)) for file in uploads.files] == [
        (None, True),
        (FileRole.DEMAND, False),
    ]


def test_findings_are_read_file_by_file_from_the_top():
    places = [("b", 7), ("a", 2), ("b", 3), ("b", None)]
    findings = [Finding(text("None"), file, line) for file, line in places]
    said = [ENGLISH.say(one).split(":")[0] for one in in_short(findings, of_a_kind=9)]
    assert said == ["b", "b, row 3", "b, row 7", "a, row 2"]


def test_streamlit_still_says_every_phrase_that_is_translated_for_it():
    scripts = (Path(streamlit.__file__).parent / "static").rglob("*.js")
    missing = set(chrome_words(ENGLISH)["phrases"])
    ours = re.compile(r"(index|DataFrame|Arrow|Toolbar|File|Select|Multi|Number|.*Copy)", re.I)
    for script in (one for one in scripts if ours.match(one.name)):
        code = script.read_text(encoding="utf-8")
        missing = {phrase for phrase in missing if phrase not in code}
    assert missing == set()
