"""What do you want to decide?"""

from facloc.ui import frame, show, start
from facloc.ui.session import Session


def draw(session: Session) -> None:
    tr = session.tr
    start.card_style()
    show.headline(tr("What do you want to decide?"))
    show.words(tr("Each question opens on a worked example. Then choose your own state or data."))
    start.cards(session, "questions", start.QUESTIONS)
    show.title(tr("Take it further"))
    start.cards(session, "next", start.NEXT_STEPS)


frame.page(draw)
