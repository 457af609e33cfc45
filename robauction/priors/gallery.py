"""The examples in the dashboard's menu. All of them are invented."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.priors.families import shaped
from robauction.priors.grid import with_continuous
from robauction.problem.facts import Fact
from robauction.problem.scenario import Scenario


class Example(NamedTuple):
    """`opens_on` is a form. The markets in money are continuous, and the paper's examples are not."""

    scenario: Scenario
    shows: str
    opens_on: str = "any"

    @property
    def is_theory(self) -> bool:
        """Whether it illustrates a result of the paper. The other examples are markets with real currencies."""
        return not self.scenario.unit

    @property
    def as_opened(self) -> Scenario:
        """What the dashboard opens: a market starts on a simple rule, and theory on the exact optimum."""
        return self.scenario.replace(form=self.opens_on)

    @property
    def label(self) -> str:
        """Its entry in the menu of examples."""
        return f"From the paper's theory: {self.scenario.name}" if self.is_theory else self.scenario.name


def _two_markets(name: str, **priors: list[float]) -> Scenario:
    named = {label.replace("_", " "): weights for label, weights in priors.items()}
    return Scenario([1, 2, 3, 4, 5], named, name=name)


def _guitar() -> Scenario:
    # Chosen so that a band adds much to the best reserve, and comes within 1% of the best of all truthful auctions.
    priors = {
        "Local players": [0.09, 0.23, 0.31, 0.23, 0.09, 0.03, 0.01, 0.01],
        "Online crowd": [0.41, 0.33, 0.04, 0.01, 0.01, 0.07, 0.09, 0.04],
    }
    return Scenario(range(100, 801, 100), priors, 2, "dominant", name="Selling a guitar", unit="$")


def _excavator() -> Scenario:
    values = np.arange(20_000, 75_001, 5_000, dtype=float)
    priors = [
        shaped("Building slump", values, "lognormal", median=33_000, skew=0.33),
        shaped("Steady year", values, "normal", mean=39_000, spread=7_000),
        shaped("Exporters bid", values, "two-peaked", first=26_000, second=58_000, spread=6_500, share=0.22),
    ]
    return Scenario(values, priors, 3, "dominant", seller_value=25_000, name="A used excavator", unit="$")


def _advert() -> Scenario:
    values = np.arange(100, 2_001, 100, dtype=float)
    priors = [
        shaped("Quiet month", values, "exponential", decay=380),
        shaped("Usual month", values, "lognormal", median=520, skew=0.55),
        shaped("Holiday season", values, "normal", mean=800, spread=330),
        shaped("Small firms only", values, "normal", mean=640, spread=240),
        shaped("One big launch", values, "two-peaked", first=350, second=1_500, spread=200, share=0.12),
    ]
    return Scenario(values, priors, 8, name="A newsletter's advert slot", unit="€")


def _tender() -> Scenario:
    priors = {
        "A usual year": [0.01, 0.02, 0.1, 0.2, 0.3, 0.21, 0.11, 0.05],
        "Most are busy": [0.03, 0.09, 0.11, 0.07, 0.02, 0.04, 0.22, 0.42],
    }
    costs = range(50_000, 120_001, 10_000)
    return Scenario(
        costs, priors, 3, "dominant", name="A tender for a new roof", unit="€", side="buy", outside_price=130_000
    )


def _large_and_small() -> Scenario:
    priors = {
        "A quiet year": {
            "Large firm": [0, 0.36, 0.33, 0.18, 0.07, 0.03, 0.02, 0.01],
            "Small firms": [0, 0.02, 0.04, 0.1, 0.24, 0.3, 0.2, 0.1],
        },
        "A busy year": {
            "Large firm": [0, 0.17, 0.31, 0.27, 0.14, 0.07, 0.03, 0.01],
            "Small firms": [0, 0.01, 0.01, 0.04, 0.12, 0.25, 0.32, 0.25],
        },
    }
    return Scenario(
        range(200_000, 340_001, 20_000),
        priors,
        model="dominant",
        name="A large firm against small ones",
        unit="€",
        side="buy",
        outside_price=350_000,
        continuous=True,
        groups=[{"name": "Large firm", "buyers": 1}, {"name": "Small firms", "buyers": 3}],
    )


def _slots() -> Scenario:
    values = np.arange(50, 401, 50, dtype=float)
    priors = [
        shaped("Quiet week", values, "lognormal", median=120, skew=0.4),
        shaped("Usual week", values, "lognormal", median=190, skew=0.4),
        shaped("Before the holidays", values, "normal", mean=310, spread=70),
    ]
    return Scenario(
        values, priors, 5, "dominant", name="Three ad slots on a podcast", unit="$", quantity=3, objective="regret"
    )


def _thin_market() -> Scenario:
    values = np.arange(2_000, 9_001, 1_000, dtype=float)
    priors = [
        replace(shaped("Winter", values, "normal", mean=6_500, spread=1_300), turnout=[30, 45, 18, 6, 1]),
        replace(shaped("Spring", values, "lognormal", median=4_000, skew=0.3), turnout=[8, 30, 32, 20, 10]),
    ]
    return Scenario(values, priors, 4, "dominant", name="A sailing boat, with few bidders", unit="£")


def _van() -> Scenario:
    # Chosen so that each fact adds to the guarantee, and a random reserve adds more.
    facts = [Fact("share", at_least=0.6, reaching=8_000), Fact("mean", at_least=9_000)]
    name, values = "A used van, from two facts", range(2_000, 16_001, 2_000)
    return Scenario(values, buyers=2, model="dominant", name=name, unit="€", continuous=True, facts=facts)


EXAMPLES = {
    "guitar": Example(
        with_continuous(_guitar(), True),
        "An invented sale to two bidders. Will they be local guitar players, or an online crowd of bargain hunters "
        "with a few collectors?",
        "simple",
    ),
    "tender": Example(
        with_continuous(_tender(), True),
        "An invented tender: three builders bid to replace a roof that would otherwise cost €130,000. Low bids win.",
        "reserve",
    ),
    "groups": Example(
        _large_and_small(),
        "An invented tender: a large firm with low costs bids against three small firms, for work that would otherwise "
        "cost €350,000. Should the small firms be favoured?",
        "simple",
    ),
    "slots": Example(
        with_continuous(_slots(), True),
        "An invented sale of three slots to five advertisers. The aim is least regret: to stay close to the ideal in "
        "any week.",
        "reserve",
    ),
    "thin": Example(
        with_continuous(_thin_market(), True),
        "An invented sale that often draws one bidder or none. Winter brings a few keen buyers; spring brings more, "
        "who pay less.",
        "reserve",
    ),
    "facts": Example(
        _van(),
        "An invented sale without any prior. The seller knows only that six buyers in ten would pay €8,000, and that "
        "the average value is at least €9,000.",
        "reserve",
    ),
    "algorithm1": Example(
        _two_markets(
            "Two markets, no safe reserve",
            Split_market=[0.25, 0.15, 0.1, 0.3, 0.2],
            Even_market=[0.1, 0.25, 0.2, 0.2, 0.25],
        ),
        "Each prior's best reserve does badly under the other prior. Between the two reserves, Algorithm 1 sells only "
        "sometimes.",
    ),
    "theorem3": Example(
        _two_markets(
            "The priors agree",
            Weak_market=[0.2, 0.2, 0.25, 0.2, 0.15],
            Strong_market=[0.1, 0.15, 0.3, 0.25, 0.2],
        ),
        "Both priors call for the same reserve, so being unsure costs nothing (Theorem 3).",
    ),
    "theorem4": Example(
        _two_markets(
            "The higher reserve is safe",
            Split_market=[0.3, 0.18, 0.12, 0.25, 0.15],
            Even_market=[0.05, 0.15, 0.3, 0.25, 0.25],
        ),
        "The prior with the higher reserve also earns less, so the best auction for that prior is the safest (Theorem "
        "4).",
    ),
    "theorem5": Example(
        _two_markets(
            "The lower reserve is safe",
            Weak_market=[0.3, 0.3, 0.2, 0.12, 0.08],
            Strong_market=[0.05, 0.1, 0.15, 0.35, 0.35],
        ),
        "The weak market has the lower reserve and earns less, so the best auction for that market is the safest "
        "(Theorem 5).",
    ),
    "ironing": Example(
        Scenario(
            [1, 2, 3, 4, 5, 6],
            {"Dealers and collectors": [0.1, 0.15, 0.45, 0.05, 0.05, 0.2]},
            name="A prior with two peaks",
        ),
        "Each buyer is drawn from one prior with two peaks, so the best auction counts some different bids as equal. "
        "The method is called ironing.",
    ),
    "averse": Example(
        Scenario(
            [1, 2, 3, 4],
            {
                "Weak market": [0.4, 0.3, 0.2, 0.1],
                "Split market": [0.45, 0.1, 0.15, 0.3],
                "Strong market": [0.15, 0.25, 0.35, 0.25],
            },
            model="averse",
            name="Buyers who fear the worst",
        ),
        "The buyers are as unsure of the market as the seller is. The seller earns more by insuring them against that "
        "doubt.",
    ),
    "excavator": Example(
        with_continuous(_excavator(), True),
        "An invented sale: three contractors bid for a machine that a dealer would take for $25,000.",
        "reserve",
    ),
    "advert": Example(
        with_continuous(_advert(), True),
        "An invented sale: with eight advertisers competing, five different priors lead to much the same auction.",
        "reserve",
    ),
}
PAPER_EXAMPLE = EXAMPLES["algorithm1"].scenario
OPENING = EXAMPLES["guitar"].as_opened
