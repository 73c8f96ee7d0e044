"""When should facilities open and close, as demand changes?"""

from facloc.ui import frame
from facloc.ui.decide.schedule.page import schedule_page

frame.page(schedule_page)
