"""What is said of an exact optimum is true: each sentence is tried on every profile of bids."""

import itertools
import re

import numpy as np
import pytest

from robauction import Scenario, Solution, solve, verify
from robauction.analysis.explain.statement import describe_auction
from robauction.analysis.run.running import run_auctions
from robauction.mechanisms.table import Table
from robauction.priors.gallery import EXAMPLES
from tests.analysis.explain.markets import random_market
from tests.support import case, case_names, random_scenario

N = r"\D?([\d,]*\d(?:\.\d+)?)"
CLOSE = 6e-4  # chances are stated to a tenth of a percent


def amounts(text):
    return [float(each.replace(",", "")) for each in re.findall(r"[\d,]*\d(?:\.\d+)?", text)]


class Trial:
    """Every profile, or a seeded sample of them. `merit` is a bid, negated in a tender, and −∞ for no bid."""

    def __init__(self, solution):
        scenario = self.scenario = solution.scenario
        self.mechanism, self.sign, self.units = solution.mechanism, scenario.sign, scenario.quantity
        options = [*scenario.values, *[np.nan] * (scenario.turnouts is not None)]
        if len(options) ** scenario.buyers <= 70_000:
            self.bids = np.array(list(itertools.product(options, repeat=scenario.buyers)))
        else:
            self.bids = np.random.default_rng(0).choice(options, (5000, scenario.buyers))
        self.results = self.run(self.bids)
        self.chances, self.merit = self.results.chances, np.nan_to_num(self.sign * self.bids, nan=-np.inf)

    def run(self, bids):
        return run_auctions(self.mechanism, bids)

    def within(self, phrase, merit):
        ends = self.sign * np.array(amounts(phrase))
        highest = np.inf if phrase.endswith((" up", " down")) else ends.max()
        return (merit >= ends.min() - 1e-9) & (merit <= highest + 1e-9)

    def ranked(self, reserve, pools):
        """The chances when the best bids from `reserve` win, and each pool counts as its worst bid."""
        rank = np.where(self.merit >= self.sign * reserve - 1e-9, self.merit, -np.inf)
        for pool in pools:
            rank[self.within(pool, rank)] = min(self.sign * np.array(amounts(pool)))
        above, level = (compare(rank[:, None, :], rank[:, :, None]).sum(axis=2) for compare in (np.greater, np.equal))
        return np.clip((self.units - above) / level, 0, 1) * (rank > -np.inf)

    def check_winners(self, sentences):
        reserve = re.search(rf"of at (?:least|most) {N}", sentences[0])
        bands = [" to ".join(band) for band in re.findall(rf"{N} to {N}", " ".join(sentences[1:]))]
        assert self.chances == pytest.approx(self.ranked(amounts(reserve[1])[0] if reserve else 0, bands), abs=1e-5)

    def check_steps(self, said):
        """Bids that are better by less than a step, or beyond the cap, fare just as the listed ones do."""
        values = self.scenario.grid
        assert ("down" if self.sign > 0 else "up") in said or len(values) == 1
        cap = amounts(said.partition("counts as")[2])[0]
        assert cap == pytest.approx(values[:: self.sign][-1])
        if step := re.search(f"steps of {N}", said):
            assert np.diff(values) == pytest.approx(amounts(step[1])[0])
        nudged = self.bids + self.sign * 0.9 * np.diff(values).min(initial=values[-1])
        nudged[self.bids == values[:: self.sign][-1]] = 9 * cap if self.sign > 0 else 0
        assert np.array_equal(self.run(nudged).chances, self.chances)

    def check_price_rule(self, said):
        """The first bidder's payment, from the chance that each other bid would have had."""
        if "no formula" in said:
            return
        paid, before = np.zeros(len(self.bids)), 0
        for value in self.scenario.values[:: self.sign]:
            chance = self.run(np.column_stack([np.full(len(paid), value), self.bids[:, 1:]])).chances[:, 0]
            paid += (self.merit[:, 0] >= self.sign * value) * (chance - before) * value
            assert "would still have won" not in said or (chance - before).min() > -1e-5
            assert not said.endswith("still have won.") or np.abs(chance - chance.round()).max() < 1e-5
            before = chance
        assert self.expected_payments(self.results)[:, 0] == pytest.approx(paid, abs=1e-6 * self.scenario.scale)

    def expected_payments(self, results):
        return results.fees + results.prices * results.chances

    def with_bids(self, listed):
        """The results for bids such as "$5 (3 times) and $2", in that order."""
        bids = []
        for bid, times in re.findall(rf"{N}(?: \(([\d,]+) times\))?", listed):
            bids += amounts(bid) * int(amounts(times or "1")[0])
        return self.run([*bids, *[np.nan] * (self.scenario.buyers - len(bids))])

    def check_example(self, said):
        story, _, why = said.removesuffix(".").partition(". That price is an average: ")
        rivals, own, wins, price = re.fullmatch(rf"For example, (.*)a bid of {N} (wins.*) and \D+{N}", story).groups()
        results = self.with_bids(f"{own} {rivals}")
        chance, paid = results.chances[0, 0], self.expected_payments(results)[0, 0]
        assert chance == pytest.approx(stated_chance(wins), abs=CLOSE)
        assert amounts(price)[0] == pytest.approx(paid / chance, rel=1e-3)
        for bid, outcome in re.findall(rf"{N} would (always win|win [\d.]+%)", why):
            assert self.with_bids(f"{bid} {rivals}").chances[0, 0] == pytest.approx(stated_chance(outcome), abs=CLOSE)

    def check_surprises(self, said):
        """Each example is true, and a table that can leave a good bid unsold says so."""
        examples = " ".join(each.example for each in said.unexpected)
        if found := re.search(r"With ((?:(?!With).)*), there is no \w+([^.]*(?:\.\d[^.]*)?)\.", examples):
            assert 1 - self.with_bids(found[1]).chances.sum() == pytest.approx(stated_chance(found[2]), abs=CLOSE)
        if found := re.search(rf"With ((?:(?!With).)*), on average only {N}", examples):
            assert self.with_bids(found[1]).chances.sum() == pytest.approx(float(found[2]), abs=2 * CLOSE)
        if found := re.search(rf"With ((?:(?!With).)*), a bid of {N} (wins [\d.]+%)", examples):
            results, own = self.with_bids(found[1]), amounts(found[2])[0]
            assert results.chances[np.isclose(results.bids, own)] == pytest.approx(stated_chance(found[3]), abs=CLOSE)
            assert (self.sign * results.bids > self.sign * own).sum() >= self.units
        if found := re.search(r"A bid of \S+ (?:pays|is paid) .*", examples):
            self.check_weaker_rival(found[0])
        reserve = self.merit[self.chances > 1e-5].min()
        unsold = np.minimum((self.merit >= reserve).sum(axis=1), self.units) - self.chances.sum(axis=1)
        if unsold.max() > 1e-3:
            assert re.search("go unsold|turned away", " ".join(said.surprises))

    def check_weaker_rival(self, said):
        own, first, weak, second, strong = amounts(said)
        assert self.sign * weak < self.sign * strong and self.sign * first > self.sign * second
        for paid, rival in ((first, weak), (second, strong)):
            to_beat = np.sort(self.merit[:, 1:], axis=1)[:, -self.units]
            rows = np.isclose(self.bids[:, 0], own) & np.isclose(to_beat, self.sign * rival)
            assert np.isclose(self.results.prices[rows, 0], paid, rtol=1e-3).any()


def stated_chance(words):
    found = re.search(r"([\d.]+)%", words)
    return float(found[1]) / 100 if found else 1


def assert_stated_rule_runs(solution):
    trial, said = Trial(solution), describe_auction(solution)
    if said.rule[0].startswith("Nothing is ever"):
        assert trial.chances.max() < 1e-5
        return
    *winners, price = said.rule
    if not said.is_table:
        trial.check_winners(winners)
    trial.check_steps(said.rounding)
    trial.check_price_rule(price)
    if said.example:
        trial.check_example(said.example)
    trial.check_surprises(said)


# The statements for groups and facts are followed by hand in the tests of their solvers.
@pytest.mark.parametrize(
    "key", [key for key, each in EXAMPLES.items() if not (each.scenario.groups or each.scenario.facts)]
)
def test_the_gallery(key):
    assert_stated_rule_runs(solve(EXAMPLES[key].scenario.replace(continuous=False)))


@pytest.mark.parametrize("name", [*case_names("small"), "averse-small", "averse-rebates", "averse-empty-bins"])
def test_the_cases(name):
    assert_stated_rule_runs(solve(case(name)))


@pytest.mark.parametrize("seed", range(30))
def test_random_sales(seed):
    model = ("neutral", "dominant", "averse")[seed % 3]
    assert_stated_rule_runs(solve(random_scenario(seed, most_values=4 if model == "averse" else 7, model=model)))


@pytest.mark.parametrize("seed", range(60))
def test_random_markets(seed):
    assert_stated_rule_runs(solve(random_market(seed), "lottery" if seed % 3 == 0 else "auto"))


def test_a_false_sentence_would_be_caught():
    trial = Trial(solve(EXAMPLES["guitar"].scenario.replace(continuous=False)))
    band = "All bids from $200 to $500 count as equal."
    trial.check_winners(["The highest bid of at least $200 wins.", band])
    for sentences in (["The highest bid of at least $300 wins.", band], ["The highest bid of at least $200 wins."]):
        with pytest.raises(AssertionError):
            trial.check_winners(sentences)


def test_a_table_is_not_put_into_prose_but_its_surprises_are_named():
    scenario = Scenario([40, 80], {"f": [1, 1]}, model="averse")
    table = Table(scenario.grid, 2, np.array([[0, 0.25], [0.5, 0.5]]))
    solution = Solution(scenario, table, verify(scenario, table), upper_bound=99, method="by hand", seconds=0)
    said = describe_auction(solution)
    assert said.is_table and not re.search(r"\d", " ".join(said.rule))
    assert said.surprises == (
        "A high bid may be turned away. With bids of 80 and 40, there is no sale 25% of the time.",
        "A lower bid sometimes beats a higher one. With bids of 80 and 40, a bid of 40 wins 25% of the time.",
    )
    assert_stated_rule_runs(solution)
