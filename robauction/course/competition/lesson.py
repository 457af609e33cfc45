"""One more buyer earns more than the best design (Bulow and Klemperer, 1996).

Values are continuous and uniform from 0 to a highest value. The virtual value of v is then 2v minus that highest value,
and the best reserve is half of it.
"""

from robauction.course.common import UNIT, dollars, dollars_between, even_market
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.problem.scenario import Scenario
from robauction.words.formatting import count

TOP = 100
BEST_RESERVE = TOP / 2
BUYERS = Slider("Buyers that you have now", 1, 6, 2)
TRUE_TOP = Slider("Values really go up to", 40, 160, 60, 10, UNIT)
EXERCISE_BUYERS, EXERCISE_TOP = 3, 160
IN_DESIGN = (
    "Design shows the best auction without the extra buyer. Its values come in steps, so its figure is a "
    "little higher than the lesson's."
)


def market(buyers: int, top: float = TOP) -> Scenario:
    return even_market("One more buyer", top, buyers)


def revenue(buyers: int, reserve: float = 0, top: float = TOP) -> float:
    """The average revenue of a second-price auction, which is the average virtual value of its winner."""
    below = min(reserve / top, 1)
    return top * (2 * buyers / (buyers + 1) * (1 - below ** (buyers + 1)) - (1 - below**buyers))


def best_revenue(buyers: int, top: float = TOP) -> float:
    return revenue(buyers, top / 2, top)


def virtual_value(value: float) -> float:
    return 2 * value - TOP


def with_newcomer(value: float) -> float:
    """The winner's average virtual value, when a buyer with this value meets one newcomer and the item always sells."""
    chance_of_winning = value / TOP
    winning_newcomer = virtual_value((value + TOP) / 2)
    return chance_of_winning * virtual_value(value) + (1 - chance_of_winning) * winning_newcomer


def _price_finding(price: int) -> str:
    verdict = "That is the best price, and yet" if price == BEST_RESERVE else "By comparison,"
    return (
        f"A price of {dollars(price)} sells {1 - price / TOP:.0%} of the time, and earns {dollars(revenue(1, price))} "
        f"on average. {verdict} an auction between two buyers earns {dollars(revenue(2))}."
    )


def _buyers_finding(buyers: int) -> str:
    plain, designed, recruited = revenue(buyers), best_revenue(buyers), revenue(buyers + 1)
    return (
        f"With {count(buyers, 'buyer')}, an auction without a reserve earns {dollars(plain)}. The best design raises "
        f"that to {dollars(designed)}. Finding one more buyer instead raises it to {dollars(recruited)}."
    )


def _proof_finding(value: int) -> str:
    own = virtual_value(value)
    choice = f"sells, and gets {dollars(own)}" if own >= 0 else f"keeps the item, and gets {dollars(0)}"
    ending = "the same" if value in (0, TOP) else "more"
    return (
        f"Your buyer's virtual value is {dollars(own)}, so the best design {choice}. With a newcomer, you get the "
        f"higher of two virtual values. On average that is {dollars(with_newcomer(value))}, which is {ending}."
    )


def _doubt_finding(top: int) -> str:
    return (
        f"Your reserve of {dollars(BEST_RESERVE)} earns {dollars(revenue(2, BEST_RESERVE, top))}. If you had known "
        f"the prior, you could have earned {dollars(best_revenue(2, top))}. A third buyer earns you "
        f"{dollars(revenue(3, top=top))}, and you need not know the prior at all."
    )


def _exercise() -> Exercise:
    buyers, top = EXERCISE_BUYERS, EXERCISE_TOP
    plain, designed, recruited = revenue(buyers, top=top), best_revenue(buyers, top), revenue(buyers + 1, top=top)
    highest_value = top * (buyers + 1) / (buyers + 2)
    return Exercise(
        setting=(
            f"You have {buyers} buyers, whose values are spread evenly from {dollars(0)} to {dollars(top)}. "
            f"[Myerson's auction] would earn {dollars(designed)}. Instead, you find one more buyer, and run a "
            "[second-price auction] without a reserve."
        ),
        asks="How much more than Myerson's auction do you earn, on average?",
        answer=recruited - designed,
        working=(
            f"The second-highest of {buyers + 1} values averages {buyers}/{buyers + 2} of {dollars(top)}, which is "
            f"{dollars(recruited)}. That is {dollars_between(designed, recruited)} more than {dollars(designed)}."
        ),
        hint=(
            f"On average, {buyers + 1} values cut the range into {buyers + 2} equal parts. The price is the "
            f"second-highest value. Compare it with {dollars(designed)}."
        ),
        slips={
            recruited: "That is the whole revenue with the extra buyer. Now subtract what Myerson's auction earns.",
            recruited - plain: f"That compares two auctions without a reserve. Compare with {dollars(designed)}.",
            highest_value - designed: "The winner pays the second-highest value, not the highest.",
        },
        scenario=market(buyers, top),
        in_design=IN_DESIGN,
    )


_RECRUIT = "Finding a second buyer"
LESSON = Lesson(
    steps=(
        Step(
            "Design, or find a buyer?",
            f"You have one buyer, whose value is equally likely to be anywhere from {dollars(0)} to {dollars(TOP)}. "
            "You could study the market and set the best possible price. Or you could find a second buyer of the "
            "same kind, and run a [second-price auction] without a [reserve].",
            (Slider("Price for your one buyer", 0, TOP, 50, 10, UNIT),),
            _price_finding,
            lambda price: market(1),
            Question(
                "Which earns more, on average?",
                {
                    "Setting the best price": "At the best price, the buyer refuses half of the time.",
                    _RECRUIT: "Each buyer's bid acts as a reserve for the other, and the item always sells.",
                    "They earn the same": "A fixed price can leave the item unsold, but this auction always sells.",
                },
                _RECRUIT,
            ),
            in_design=IN_DESIGN,
        ),
        Step(
            "Any number of buyers",
            "Bulow and Klemperer proved that this is no accident. Take any number of buyers with the same [regular "
            "prior]. A second-price auction with one more buyer, and without a reserve, earns at least as much as "
            "[Myerson's auction] with the buyers that you have.",
            (BUYERS,),
            _buyers_finding,
            market,
            aside=(
                "To check the figures: on average, n values cut the range into n + 1 equal parts, and the price is "
                "the second-highest value."
            ),
            in_design=IN_DESIGN,
        ),
        Step(
            "Why one more buyer is enough",
            "On average, revenue equals the winner's [virtual value]. If your buyer's virtual value is negative, the "
            f"best design keeps the item and earns {dollars(0)}. Giving the item to a newcomer would be just as good, "
            f"because a newcomer's virtual value averages {dollars(0)}. An auction between the two is better still, "
            "because it always picks the higher virtual value.",
            (Slider("Your one buyer's value", 0, TOP, 60, 10, UNIT),),
            _proof_finding,
            lambda value: market(1),
            aside=(
                "The proof needs a regular prior, so that the highest bid has the highest virtual value. With other "
                "priors, the best design can earn more."
            ),
            in_design=IN_DESIGN,
        ),
        Step(
            "If your prior is wrong",
            "So far the designer has known the prior exactly. Now you have two buyers, and you believe that their "
            f"values go up to {dollars(TOP)}. So you set a reserve of {dollars(BEST_RESERVE)}. A wrong belief makes "
            "that reserve costly. The auction with a third buyer has no setting that could be wrong.",
            (TRUE_TOP,),
            _doubt_finding,
            lambda top: market(2, top),
            aside=(
                "The less you trust your prior, the more effort you should put into attracting buyers. But the "
                "newcomer must be as strong as the others, and finding one may cost money."
            ),
            in_design=IN_DESIGN,
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "A second-price auction without a reserve earns this from n buyers, if values are uniform from 0 to V.",
            r"S_n = \frac{n-1}{n+1}\,V",
        ),
        Formula("Myerson's auction sets a reserve of V/2, and earns this.", r"M_n = S_n + \frac{V}{2^n\,(n+1)}"),
        Formula(
            "Bulow and Klemperer's theorem holds for independent values from any one regular prior.",
            r"S_{n+1} \ \ge\ M_n",
        ),
    ),
)
