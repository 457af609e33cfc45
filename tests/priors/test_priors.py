import numpy as np
import pytest
from scipy import stats

from robauction import InputError, Scenario, TooLargeError
from robauction.priors import editing
from robauction.priors.families import SHAPES, settings_of, shaped, spread_direction
from robauction.priors.grid import grid_text, parse_grid, regridded, with_continuous
from robauction.priors.perturb import perturbed
from robauction.problem.continuous import refined, step_ranges
from tests.support import random_scenario

GRID = np.arange(1.0, 21)


@pytest.mark.parametrize(
    ("kind", "settings", "density"),
    [
        ("normal", {"mean": 8, "spread": 3}, stats.norm(8, 3).pdf(GRID)),
        ("lognormal", {"median": 6, "skew": 0.4}, stats.lognorm(0.4, scale=6).pdf(GRID)),
        ("exponential", {"decay": 5}, stats.geom(1 - np.exp(-1 / 5)).pmf(GRID)),
        ("uniform", {"low": 3, "high": 7.5}, stats.randint(3, 8).pmf(GRID)),
        ("beta", {"alpha": 0.5, "beta": 4}, stats.beta(0.5, 4).pdf((GRID - 0.5) / 20)),
        (
            "two-peaked",
            {"first": 4, "second": 15, "spread": 2, "share": 0.3},
            0.7 * stats.norm(4, 2).pdf(GRID) + 0.3 * stats.norm(15, 2).pdf(GRID),
        ),
    ],
)
def test_families_follow_their_densities(kind, settings, density):
    prior = shaped("f", GRID, kind, **settings)
    assert prior.probabilities == pytest.approx(density / density.sum(), abs=2e-6)
    assert prior.total == 1 and settings_of(prior, GRID) == settings


@pytest.mark.parametrize("kind", SHAPES)
@pytest.mark.parametrize("values", [[0], [7], [0, 1], [0.01, 0.02, 5e9], range(100)])
def test_every_slider_end_gives_a_prior_on_any_grid(kind, values):
    grid = np.array(values, dtype=float)
    for parameter in SHAPES[kind].parameters:
        for end in (parameter.lowest, parameter.highest):
            prior = shaped("f", grid, kind, **{parameter.name: parameter.on_grid(end, grid)})
            assert sum(prior.probabilities) == pytest.approx(1) and prior.total == 1


@pytest.mark.parametrize("seed", range(30))
def test_generated_priors_are_seeded_and_within_epsilon(seed):
    base = random_scenario(seed, most_values=12).probabilities[0]
    rows = perturbed(base, 0.05, 20, seed)
    assert rows.min() >= 0 and rows.sum(axis=1) == pytest.approx(np.ones(20))
    assert 0.01 < np.abs(rows - base).max() <= 0.05 + 1e-12
    assert np.array_equal(rows, perturbed(base, 0.05, 20, seed))


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("1, 2, 5", (1, 2, 5)),
        ("1,2,5", (1, 2, 5)),
        ("10,20,30", (10, 20, 30)),
        (" 1 2.5;4 ", (1, 2.5, 4)),
        ("0:0.3:0.1", (0, 0.1, 0.2, 0.3)),
        ("0:10:4", (0, 4, 8)),
    ],
)
def test_grids_are_read_from_lists_and_ranges(typed, values):
    assert parse_grid(typed) == values


@pytest.mark.parametrize("typed", ["", "a, b", "1:5", "5:1:1", "1:5:0", "nan", "1,000, 2,000", "1,5; 2,5", "3, 2"])
def test_unreadable_grids_are_refused(typed):
    with pytest.raises(InputError, match=r"^values"):
        parse_grid(typed)


def test_an_endless_range_is_refused_before_it_is_listed():
    with pytest.raises(TooLargeError, match="larger step"):
        parse_grid("0:1e18:1e-9")


@pytest.mark.parametrize("values", [range(30), np.arange(30) / 7, np.arange(9) * 0.1, [1e-7, 3e22], [5]])
def test_grid_text_reads_back_exactly(values):
    assert parse_grid(grid_text(list(values))) == tuple(values)


@pytest.mark.parametrize(
    ("values", "carried"),
    [
        ([10, 20, 30, 40], [0.1, 0.2, 0.3, 0.4]),
        ([1, 3], [0.3, 0.7]),
        ([1, 2, 3, 4, 5], [0.1, 0.2, 0.3, 0.4, 0]),
        ([1, 1.5, 2, 3, 4], [0.05, 0.05, 0.2, 0.3, 0.4]),
        ([100, 200], [0.3, 0.7]),
        ([2], [1]),
        (range(0, 80, 10), [0.05, 0.05, 0.1, 0.1, 0.15, 0.15, 0.2, 0.2]),
    ],
)
def test_typed_priors_are_carried_to_a_new_grid(values, carried):
    scenario = Scenario([1, 2, 3, 4], {"f": [0.1, 0.2, 0.3, 0.4]})
    assert regridded(scenario, values).probabilities[0] == pytest.approx(carried)


def test_shaped_priors_keep_their_settings_or_stretch_with_the_grid():
    scenario = Scenario(GRID, [shaped("f", GRID, "normal", mean=8, spread=3)])
    finer, dearer = regridded(scenario, np.arange(1, 25, 0.5)), regridded(scenario, 100 * GRID)
    assert settings_of(finer.priors[0], finer.grid) == {"mean": 8, "spread": 3}
    assert settings_of(dearer.priors[0], dearer.grid) == {"mean": 800, "spread": 300}


def test_the_list_of_priors_never_holds_a_name_twice_or_nothing():
    scenario = Scenario([1, 2], {"Nearby 1": [0.5, 0.5]})
    assert editing.with_prior_added(scenario, scenario.priors[0]).names == ("Nearby 1", "Nearby 1 2")
    assert len(set(editing.with_neighbours(scenario, 0, 0.1, 3, seed=1).names)) == 4
    with pytest.raises(InputError, match="at least one"):
        editing.with_prior_removed(scenario, 0)


@pytest.mark.parametrize("side", [{}, {"side": "buy", "outside_price": 900}])
@pytest.mark.parametrize("kind", SHAPES)
@pytest.mark.parametrize("values", [np.arange(100.0, 801, 100), np.arange(0.0, 31)])
def test_a_shape_keeps_its_mean_and_its_sliders_when_values_become_continuous(values, kind, side):
    listed = Scenario(values, [shaped("Shaped", values, kind)], model="dominant", **side)
    real = with_continuous(listed, True)
    middles = np.mean(step_ranges(values, real.side), axis=0)
    step = values[1] - values[0]
    assert real.probabilities @ middles == pytest.approx(listed.probabilities @ values, abs=0.04 * step)
    assert settings_of(real.priors[0], values, spread_direction(real)) == settings_of(listed.priors[0], values)
    assert with_continuous(real, False) == listed


@pytest.mark.parametrize("side", [{}, {"side": "buy", "outside_price": 900}])
def test_finer_values_leave_a_typed_continuous_prior_as_it_was(side):
    scenario = Scenario([10, 20, 40], {"Typed": [5, 3, 2]}, model="dominant", continuous=True, **side)
    finer = np.arange(10.0, 41, 5)
    assert regridded(scenario, finer).probabilities == pytest.approx(refined(scenario, finer).probabilities)
