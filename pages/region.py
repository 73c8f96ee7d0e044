"""What is the data: demand, network, today's sites and their sources."""

import streamlit as st

from facloc.present import plan_tables, premises, wording
from facloc.present.credits import credits_of
from facloc.present.maps.region import region_scene
from facloc.ui import frame, maps, result, show
from facloc.ui.controls import open_tab
from facloc.ui.desk import Desk
from facloc.ui.question import data_controls


def draw(desk: Desk) -> None:
    with st.sidebar:
        data_controls(desk)
    tr, footing, region = desk.tr, desk.footing, desk.footing.region
    show.headline(wording.region_sentence(footing, tr))
    show.note(premises.data_caution(footing, tr))
    scene = region_scene(footing, tr)
    maps.show_legend(desk, [scene])
    left, right = st.columns(2, gap="medium")
    with left:
        maps.show_map(desk, scene, page="region", key="region", height=600)
    with right:
        show.words(tr.pick(region.about.summary))
        show.title(tr("Data caveats"))
        result.caveats(footing, tr)
        show.title(tr("Sources"))
        show.bullets(credits_of(region, tr))
    tables = [
        plan_tables.region_table(region, tr),
        plan_tables.units_table(footing, tr),
        plan_tables.network_table(region, tr),
    ]
    for tab in open_tab(desk, "data", [table.title for table in tables]):
        show.grid(tables[tab], tr)


frame.page(draw)
