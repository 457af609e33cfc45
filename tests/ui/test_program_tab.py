import pytest

from robauction.priors.gallery import EXAMPLES, PAPER_EXAMPLE
from tests.app import open_page, rerun, words


@pytest.mark.parametrize(
    ("name", "term"),
    [("guitar", "(12)"), ("averse", "(32)"), ("advert", "lotteries"), ("facts", "reserve"), ("groups", "group")],
)
def test_every_kind_shows_its_program_with_its_size_and_downloads(name, term):
    app = open_page("design", EXAMPLES[name].as_opened, view="The program")
    assert term in words(app) and "The program has" in words(app)
    assert {"Python script", "MPS file", "LP file"} <= {each.proto.label for each in app.get("download_button")}


def test_the_chosen_solver_runs_and_a_failed_one_can_be_left():
    app = open_page("design", PAPER_EXAMPLE, view="The program")
    assert "with HIGHS" in words(app)
    app.selectbox("solver-widget").set_value("CLARABEL")
    assert "with CLARABEL" in words(rerun(app))
    app.selectbox("solver-widget").set_value("OSQP")  # it does not converge on this program
    assert "OSQP failed" in words(rerun(app))
    app.selectbox("solver-widget").set_value("Automatic")
    assert "with HIGHS" in words(rerun(app))


def test_a_solve_that_ends_the_page_offers_the_automatic_method():
    impossible = PAPER_EXAMPLE.replace(requirements={"sale_chance": 1, "highest_wins": True, "budget": 1})
    app = open_page("compare", impossible, solver="CLARABEL")
    assert "Lower sale_chance" in words(app)
    next(each for each in app.button if each.label == "Use the automatic method").click()
    assert rerun(app).session_state["solver"] == "Automatic"
