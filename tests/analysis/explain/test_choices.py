import re

import numpy as np
import pytest

from robauction import solve
from robauction.analysis.explain import choices, summary
from robauction.analysis.explain.ordinary import beside_ordinary
from robauction.priors.gallery import OPENING
from tests.support import enumerated_revenue

LISTED = OPENING.replace(continuous=False)


def test_a_gap_is_rounded_up_so_that_the_claim_is_true():
    solution = solve(OPENING.replace(continuous=True, form="any"))
    claimed = float(re.search(r"within ([\d.]+)% of the best possible", summary.proof(solution))[1]) / 100
    assert solution.gap <= claimed < solution.gap + 0.001 and "optimal" not in summary.proof(solution)


def test_the_ordinary_auction_earns_the_lower_of_two_values():
    found = beside_ordinary(solve(LISTED))
    lower = np.minimum.outer(LISTED.grid, LISTED.grid)
    expected = [prior @ lower @ prior for prior in LISTED.probabilities]
    assert [each.ordinary for each in found.by_prior.values()] == pytest.approx(expected)
    assert found.guarantee == pytest.approx(min(expected))
    worse = LISTED.probabilities[1] + [0.1, 0, 0, 0, 0, 0, -0.06, -0.04]
    assert found.worse_market.ordinary == pytest.approx(worse @ lower @ worse)


def test_the_prior_under_which_a_band_loses_is_named_with_its_loss():
    reserve, simple = (solve(LISTED.replace(form=form)) for form in ("reserve", "simple"))
    alone, banded = (enumerated_revenue(LISTED, each.mechanism)[0] for each in (reserve, simple))
    expected = f"if “Local players” is true, it earns ${round(alone) - round(banded)} less"
    assert expected in choices.band_drawback(reserve, simple) and choices.band_drawback(reserve, reserve) == ""
