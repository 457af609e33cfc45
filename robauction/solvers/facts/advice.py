"""What to find out next, when the facts guarantee no more than the range of values does by itself."""

from robauction.mechanisms.facts.ladder import Knowledge
from robauction.problem.scenario import Scenario
from robauction.words.formatting import NOTICEABLE, price
from robauction.words.vocabulary import vocabulary


def missing_fact(scenario: Scenario, guarantee: float) -> str | None:
    """A note on the kind of fact that would help, or None if the facts already do."""
    known, words = Knowledge.of(scenario), vocabulary(scenario)
    worst, best = (scenario.values[0], scenario.values[-1])[:: scenario.sign]
    without_facts = max(float(known.gain(worst)), 0)
    if guarantee > without_facts * (1 + NOTICEABLE) + 1e-9 * scenario.scale or known.gain(best) <= without_facts:
        return None
    # A fact helps only if it is about amounts beyond this one.
    mark = price(worst if known.gain(worst) >= 0 else scenario.own_value, scenario.unit)
    if words.buying:
        return (
            f"These facts guarantee no more than buying at {mark} would save. It would help to know that a large share "
            f"of suppliers would accept some amount well below {mark}, or that the average cost is well below it and "
            "the spread is small."
        )
    return (
        f"These facts guarantee no more than selling at {mark} would earn. It would help to know that a large share of "
        f"buyers would pay some amount well above {mark}, or that the average value is well above it and the spread "
        "is small."
    )
