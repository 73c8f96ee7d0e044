from playwright.sync_api import expect

from facloc import PMedian
from facloc.core.plan import Plan
from facloc.regions.cases import load_region
from facloc.studies.scenario import Scenario, Setup
from tests.towns import write_maze

COLOUR_AT = """(canvas, [x, y]) => {
  const box = canvas.getBoundingClientRect(), scale = canvas.width / box.width;
  const corner = [(x - box.x) * scale, (y - box.y) * scale];
  return [...canvas.getContext("2d").getImageData(...corner, 1, 1).data];
}"""


def test_a_large_map_is_painted_and_answers_the_pointer(planner, server, served_store, tmp_path):
    region = served_store.blobs.put_region(load_region(write_maze(tmp_path, side=18)))
    draft = Scenario(setup=Setup(region=region, model=PMedian(p=2)))
    draft = draft.with_plan(Plan.of(["2-2", "16-16"]))
    planner.page.set_viewport_size({"width": 1366, "height": 1000})
    planner.visit(f"{server.url}/?draft={served_store.blobs.put_draft(draft)}")
    drawn = planner.map("plan-proposal")
    canvas = drawn.locator("canvas[data-paintings]")
    expect(canvas).to_be_visible()
    expect(drawn.locator(".site")).to_have_count(3)  # the two, and today's
    expect(drawn.locator("path.place")).to_have_count(0)

    def centre_of(x, y):
        """Inside the frame, from where the two open sites are."""
        ends = [planner.offset(f"Corner {at}-{at}", "plan-proposal") for at in (2, 16)]
        return [
            11 + low + (high - low) * (at - 2) / 14
            for low, high, at in zip(*ends, (x, y), strict=True)
        ]

    # The corner is 17 km from both sites, in the second class: 10 to 20 km, #dadaeb.
    assert canvas.evaluate(COLOUR_AT, centre_of(17.3, -0.3)) == [0xDA, 0xDA, 0xEB, 255]

    point = dict(zip("xy", centre_of(9, 5), strict=True))
    drawn.locator(".leaflet-container").hover(position=point)
    tip = drawn.locator(".leaflet-tooltip")
    expect(tip.locator("b")).to_have_text("Corner 9-5")
    expect(tip).to_contain_text("10.0 km to Corner 2-2Possible site")
    drawn.locator(".leaflet-container").click(position=point)
    expect(planner.headline).to_contain_text("3 sites")
    expect(planner.site("Corner 9-5")).to_be_visible()
