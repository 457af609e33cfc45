"""What Design says and draws about groups."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import solve
from robauction.analysis.explain.board.kinds import view_of
from robauction.analysis.explain.board.shapes import as_json
from robauction.analysis.explain.groups import favouring, regions, words
from robauction.errors import InputError
from tests.group_markets import random_groups, with_groups

UNIFORM = with_groups([0, 1, 2], [[[1, 0, 0], [1, 1, 0]]], (1, 1), continuous=True)


def test_the_figures_for_two_uniform_buyers():
    """A wins if a > 1/2 and b < a + 1/2, and does so with the lower bid if also b > a."""
    chosen, reserve = (solve(UNIFORM.replace(form=form)) for form in ("simple", "reserve"))
    assert favouring.win_chances(chosen)[0] == pytest.approx([5 / 16, 7 / 16])
    assert favouring.best_bid_loses(chosen, 0) == pytest.approx(1 / 8, abs=0.007)
    assert favouring.best_bid_loses(reserve, 0) == 0
    # Exchanged, the buyer on [0, 2] meets a reserve of 1/2 and the other never reaches 1, which earns 3/8.
    gains = favouring.mistakes(chosen, reserve).gains
    assert gains[[0, -1]] == pytest.approx(np.array([31 / 48, 3 / 8]) - reserve.worst_case_revenue)
    who, loses, mistaken = words.remarks(chosen, reserve)
    assert "“A” 31%" in who and "about 1" in loses and f"{-gains.min():.3f} less" in mistaken


@pytest.mark.parametrize("seed", range(6))
def test_every_form_is_drawn_and_the_map_shows_who_really_wins(seed):
    scenario = random_groups(seed, most_values=6, continuous=seed % 2 == 1)
    view, pair = view_of(scenario), favouring.most_unlike_groups(scenario)
    solutions = [solve(scenario.replace(form=form)) for form in ("reserve", "simple", "any")]
    assert len(view.market(scenario, None).weights) == len(scenario.priors) * len(scenario.groups)
    for chosen in solutions:
        json.dumps(as_json(view.outcome(chosen)), allow_nan=False)
        assert all(sentence.endswith(".") for sentence in view.remarks(chosen, solutions[0]))
        figures = [each.figure for each in view.exhibits(chosen, solutions[0]) if not isinstance(each, str)]
        assert all(go.Figure(each.to_dict()).data for each in figures)
    seats = solutions[1].mechanism.group_of_seat.tolist()
    for region in regions.regions(solutions[1], pair, (0, 1.3)):
        bids, centre = np.full((1, len(seats)), np.nan), np.mean(region.corners, axis=0)
        bids[0, [seats.index(group) for group in pair]] = centre
        chances = solutions[1].mechanism.on_amounts(bids).allocation[0]
        assert region.winner == (seats[chances.argmax()] if chances.any() else None)
        assert region.is_upset == (
            chances.any() and chances @ np.nan_to_num(bids[0]) != centre[(scenario.sign * centre).argmax()]
        )


def test_the_map_of_a_table_for_two_bidders_is_the_table():
    solution = solve(random_groups(0, most_values=6), "lp")
    places = np.arange(len(solution.scenario.values))
    bids = np.stack(np.meshgrid(places, places, indexing="ij"), axis=-1).reshape(-1, 2)
    expected = solution.mechanism.outcomes(bids).allocation.T.reshape(2, len(places), -1)
    assert favouring.winning_groups(solution, (0, 1), places) == pytest.approx(expected)


def test_a_drag_moves_one_groups_curve():
    moved = view_of(UNIFORM).moved(UNIFORM, {"prior": "P0", "group": "B", "probabilities": [1, 3, 0]})
    assert moved.group_probabilities.tolist() == [[[1, 0, 0], [0.25, 0.75, 0]]] and moved.continuous
    with pytest.raises(InputError, match="Drag it again"):
        view_of(UNIFORM).moved(UNIFORM, {"prior": "P0", "group": "Gone", "probabilities": [1, 3, 0]})
