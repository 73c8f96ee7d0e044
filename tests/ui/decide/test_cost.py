from tests.espirito_santo import best_average


def test_a_planner_sets_a_budget_and_opens_a_plan_that_exceeds_it(page):
    page.visit("cost")
    assert "With the same 27 sites, the total cost" in page.headline
    assert "Costs are assumed: 1,200,000 per site and 1 per person-km" in page.verdict

    page.enter("Budget for the sites", "1,000,000")
    assert "Raise the budget to at least 1,200,000" in page.alert
    page.enter("Budget for the sites", "20,000,000")
    assert "With 16 sites" in page.headline
    assert "Proven best under its rules" in page.badge

    assert f"can be {best_average(27)} km instead of" in page.tab("Cost against travel")
    page.choose("Open a plan", "27 sites, costing 32,400,000")
    assert "The sites cost 32,400,000; the budget is 20,000,000." in page.verdict
