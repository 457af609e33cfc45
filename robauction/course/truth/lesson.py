"""Why truth pays in a second-price auction, and why a first-price auction earns the same.

Values here are continuous, uniform from 0 to TOP. On a grid, bids would tie and first-price buyers would have to
bid at random, so revenue equivalence would not hold exactly.
"""

from robauction.course.common import UNIT, dollars, even_market
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.words.formatting import listing

TOP, VALUE = 100, 60
EXERCISE_BUYERS, EXERCISE_VALUE = 5, 90
FEW_BUYERS = Slider("Buyers, including you", 2, 6, 3)
CLOCK_VALUES = (20, 45, 70, 80)
SECONDS = Slider("Seconds since the start", 0, 80, 30, 5)
IN_DESIGN = (
    "Design shows the auction that earns most. It refuses low bids, so it earns more than the auctions in the "
    f"lesson. The values in this scenario also come in steps of {dollars(TOP / 10)}."
)


def market(buyers: int = 2) -> Scenario:
    return even_market("Why truth pays", TOP, buyers)


def second_price_gain(bid: float) -> float:
    """The average gain of a buyer with VALUE against one honest rival."""
    return bid / TOP * (VALUE - bid / 2)


def shading(buyers: int) -> float:
    """The share of their value that first-price buyers bid in equilibrium."""
    return (buyers - 1) / buyers


ENGLISH_PRICE = CLOCK_VALUES[-2]
DUTCH_PRICE = shading(len(CLOCK_VALUES)) * CLOCK_VALUES[-1]


def first_price_chance(bid: float) -> float:
    """The chance of beating one rival who bids as in equilibrium."""
    return min(bid / (shading(2) * TOP), 1)


def first_price_gain(bid: float) -> float:
    return (VALUE - bid) * first_price_chance(bid)


def first_price_revenue(buyers: int) -> float:
    return shading(buyers) * TOP * buyers / (buyers + 1)


def second_price_revenue(buyers: int) -> float:
    return TOP * (buyers - 1) / (buyers + 1)


def first_price_density(prices: Floats, buyers: int) -> Floats:
    """The winning bid's density, for prices up to the highest bid that anyone makes."""
    highest = shading(buyers) * TOP
    return buyers * (prices / highest) ** (buyers - 1) / highest


def second_price_density(prices: Floats, buyers: int) -> Floats:
    share = prices / TOP
    return buyers * (buyers - 1) * share ** (buyers - 2) * (1 - share) / TOP


def _second_price_finding(bid: int) -> str:
    gain, honest = dollars(second_price_gain(bid)), dollars(second_price_gain(VALUE))
    if bid == VALUE:
        return (
            f"You win exactly when the price is below your value. You gain {gain} on average, the most that any bid "
            "gives."
        )
    between = f"between {dollars(min(bid, VALUE))} and {dollars(max(bid, VALUE))}"
    harm = "you miss a bargain" if bid < VALUE else "you win, and pay more than your value"
    return (
        f"When your rival bids {between}, {harm}. You gain {gain} on average. Bidding your value would gain {honest}."
    )


def _first_price_finding(bid: int) -> str:
    best, gain = shading(2) * VALUE, dollars(first_price_gain(bid))
    if bid == best:
        return (
            "Half your value is best. Your rival also bids half, so neither of you wants to change: this is an "
            f"[equilibrium]. You gain {gain} on average, the same as in the second-price auction."
        )
    if bid >= VALUE:
        outcome = "gains you nothing" if bid == VALUE else f"loses you {dollars(bid - VALUE)}"
        return f"You pay what you bid, so winning at {dollars(bid)} {outcome}. To gain, bid below your value."
    wins = first_price_chance(bid)
    advice = "A higher bid would do better." if bid < best else "A lower bid would do better."
    return (
        f"You win {wins:.0%} of the time, and each win gains you {dollars(VALUE - bid)}. That is {gain} on average. "
        f"{advice}"
    )


def _equivalence_finding(buyers: int) -> str:
    return (
        f"With {buyers} buyers, the first-price auction earns {dollars(first_price_revenue(buyers))} on average and "
        f"the second-price auction earns {dollars(second_price_revenue(buyers))}. This is [revenue equivalence]: "
        "auctions with the same winners earn the same."
    )


def _shading_finding(buyers: int) -> str:
    return (
        f"With {buyers} buyers, your rivals' values cut the range below {dollars(VALUE)} into {buyers} parts, which "
        f"are equal on average. So the best rival averages {buyers - 1}/{buyers} of {dollars(VALUE)}, and you should "
        f"bid {dollars(shading(buyers) * VALUE)}."
    )


def _clock_finding(seconds: int) -> str:
    if seconds >= ENGLISH_PRICE:
        english = f"The English auction ended at {dollars(ENGLISH_PRICE)}, the second-highest value."
    else:
        staying = sum(value > seconds for value in CLOCK_VALUES)
        english = f"The English price is {dollars(seconds)}, and {staying} buyers are still in."
    if TOP - seconds <= DUTCH_PRICE:
        dutch = (
            f"The Dutch auction ended at {dollars(DUTCH_PRICE)}, the first-price bid of the buyer with value "
            f"{dollars(CLOCK_VALUES[-1])}."
        )
    else:
        dutch = f"The Dutch price is {dollars(TOP - seconds)}, and everyone is waiting for a better bargain."
    return f"{english} {dutch}"


def _exercise() -> Exercise:
    buyers, value = EXERCISE_BUYERS, EXERCISE_VALUE
    answer, half = shading(buyers) * value, shading(2) * value
    return Exercise(
        setting=(
            f"You are one of {buyers} buyers in a [first-price auction], and your value is {dollars(value)}. Your "
            f"rivals' values are spread evenly from {dollars(0)} to {dollars(TOP)}, and your rivals make their "
            "[equilibrium] bids."
        ),
        asks="What should you bid?",
        answer=answer,
        working=(
            f"When your value is the highest, the best of your {buyers - 1} rivals averages {buyers - 1}/{buyers} of "
            f"{dollars(value)}, which is {dollars(answer)}. A second-price auction would charge you that on average, "
            "so it is your bid."
        ),
        hint=(
            f"Use step 4. When you win, your {buyers - 1} rivals cut the range below {dollars(value)} into {buyers} "
            "parts, which are equal on average. Where is the best rival?"
        ),
        slips={
            value: (
                "That is the right bid in a second-price auction. Here you pay your bid, so winning would gain you "
                "nothing."
            ),
            half: f"Half is right against one rival. Against {buyers - 1} you must bid closer to your value.",
            shading(buyers - 1) * value: f"Count yourself too: there are {buyers} buyers in all.",
        },
        scenario=market(buyers),
        in_design=IN_DESIGN,
    )


_SAME = "They earn the same"
LESSON = Lesson(
    steps=(
        Step(
            "Pay the second-highest bid",
            "In a [second-price auction], each buyer makes one sealed bid. The highest bidder wins, and pays the "
            f"second-highest bid. The item is worth {dollars(VALUE)} to you: that is your [value]. If you win, you "
            "gain your value minus the price. Your one rival's bid is equally likely to be anywhere from "
            f"{dollars(0)} to {dollars(TOP)}.",
            (Slider("Your bid", 0, TOP, 30, 5, UNIT),),
            _second_price_finding,
            lambda bid: market(),
            aside=(
                "Your bid decides whether you win, but not what you pay. So bidding your value is best whatever your "
                "rival does: it is a [dominant strategy]. We call such an auction [truthful]."
            ),
            teaches=("second-price auction", "truthful", "value", "dominant strategy"),
            in_design=IN_DESIGN,
        ),
        Step(
            "Now pay your own bid",
            "In a [first-price auction], the winner pays their own bid. A lower bid gains more when it wins, but "
            f"wins less often. Your value is still {dollars(VALUE)}. Your rival's value is equally likely to be "
            f"anywhere from {dollars(0)} to {dollars(TOP)}, and your rival always bids half of that value. Find your "
            "best bid.",
            (Slider("Your bid", 0, 70, 45, 5, UNIT),),
            _first_price_finding,
            lambda bid: market(),
            teaches=("first-price auction", "equilibrium"),
            in_design=IN_DESIGN,
        ),
        Step(
            "Which is better for the seller?",
            "Now you are the seller. A first-price auction charges the highest bid, but buyers bid less than their "
            "values. In a second-price auction buyers bid their full values, but the winner pays only the "
            "second-highest bid.",
            (Slider("Buyers", 2, 10, 3),),
            _equivalence_finding,
            market,
            Question(
                "Which auction earns more, on average?",
                {
                    "First-price": "Buyers lower their bids just enough to cancel the advantage.",
                    _SAME: "In both, the average price is the average second-highest value.",
                    "Second-price": "It earns more in some sales and less in others.",
                },
                _SAME,
            ),
            aside=("This assumes that values are independent, and that buyers care only about their average gain."),
            teaches=("revenue equivalence",),
            in_design=IN_DESIGN,
        ),
        Step(
            "Bidding against more rivals",
            "Revenue equivalence also tells you what to bid in a first-price auction. Bid what a second-price "
            "auction would charge you on average when you win: your best rival's value. Your value is "
            f"{dollars(VALUE)}, so in the auctions that you win, every rival's value is below {dollars(VALUE)}.",
            (FEW_BUYERS,),
            _shading_finding,
            market,
            aside="The more rivals you have, the closer to your value you must bid.",
            in_design=IN_DESIGN,
        ),
        Step(
            "English and Dutch auctions",
            "In a [clock auction] the price moves while the buyers watch. In an [English auction] it rises, and "
            "buyers leave until only one remains. In a [Dutch auction] it falls until a buyer accepts. Here the "
            f"buyers' values are {listing([dollars(value) for value in CLOCK_VALUES])}.",
            (SECONDS,),
            _clock_finding,
            lambda seconds: market(len(CLOCK_VALUES)),
            aside=(
                "In an English auction, stay until the price reaches your value: the result is that of a "
                "second-price auction. In a Dutch auction, you pay the price that you choose, as in a first-price "
                "auction. So all four earn the same on average."
            ),
            teaches=("clock auction", "English auction", "Dutch auction"),
            in_design=IN_DESIGN,
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "In a second-price auction, this is your gain from bid b, if your value is v and your best rival bids r.",
            r"u(b) = (v - r)\,\mathbf{1}[\,b > r\,]",
        ),
        Formula(
            "In a first-price auction, this is the equilibrium bid of each of n buyers, if values are independent "
            "and uniform from 0 to V.",
            r"b(v) = \mathrm{E}[\,r \mid r < v\,] = \frac{n-1}{n}\,v",
        ),
        Formula(
            "The average revenue of the first-price auction (left) equals that of the second-price auction (right).",
            r"\frac{n-1}{n}\cdot\frac{n}{n+1}\,V \;=\; \frac{n-1}{n+1}\,V",
        ),
    ),
)
