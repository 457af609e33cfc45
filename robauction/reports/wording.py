"""The sentences that only the report and the downloads use. All are plain text."""

from robauction.analysis.compare.words import designed
from robauction.analysis.explain import summary
from robauction.analysis.explain.statement import rule_in_words
from robauction.problem.scenario import Scenario
from robauction.rules.statement import state_rule, worked_price
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, count, price
from robauction.words.vocabulary import vocabulary

NOT_THE_ADVICE = (
    "This auction was designed from a model. It is not the advice from the past auctions, and it may do worse than "
    "today's rule."
)


def announcement(solution: Solution) -> list[str]:
    """A simple rule is stated for any number of bidders, because a real auction may draw more than the scenario's."""
    rule, scenario = solution.rule, solution.scenario
    if rule is None:
        return rule_in_words(solution)
    sentences = state_rule(rule, scenario.unit, scenario.quantity)
    if rule.pools or rule.group_reserves:  # the price is then a formula, which is easier to follow with an example
        sentences.append(worked_price(rule, scenario.unit, scenario.quantity))
    return sentences


def added_constraints(solution: Solution) -> str:
    """Empty unless the user added constraints to the program, which no scenario file can hold."""
    if not (added := solution.details.get("added constraints")):
        return ""
    return (
        f"This auction had to meet {count(added, 'extra constraint')}, added in Python. Its bound covers only the "
        "auctions that do too, and solving the scenario again will give a different auction."
    )


def provenance(scenario: Scenario) -> list[tuple[str, str]]:
    """What the figures rest on, as labels and facts. A source describes a history, and holds none of its rows."""
    source, words = scenario.source, vocabulary(scenario)
    basis = "The facts above" if scenario.facts else "The priors below"
    facts = [("Source", f"{basis}, with no record of past auctions to test them on")]
    today = "" if scenario.todays_reserve is None else price(scenario.todays_reserve, scenario.unit)
    if source:
        auctions = f", from {count(source.auctions, 'auction')}" if source.auctions else ""
        facts = [("Source", source.name or "A history of bids"), ("Rows used", f"{source.rows:,}{auctions}")]
        if not source.todays_reserve and scenario.todays_reserve in (None, scenario.outside_price or 0):
            today = f"Not given, so taken to be {'the outside price' if words.buying else 'none'}"
        elif today and source.todays_reserve not in ("", today):
            today = f"{source.todays_reserve} in the history, and {today} in the model"
        today = today or source.todays_reserve
    return [
        *facts,
        ("Currency or unit", scenario.unit.strip() or "Not stated"),
        (f"Today's {words.reserve}", capital(today) or "Not given"),
    ]


def assumptions(solution: Solution, how_values_are_drawn: str, what_is_true: str) -> list[str]:
    scenario, is_simple = solution.scenario, bool(solution.drawn_rules)
    honesty = summary.MODEL_WORDS["dominant" if is_simple else scenario.model].meaning
    if scenario.rebates and not is_simple:
        honesty += " The seller may pay rebates."
    return [
        _market(scenario, how_values_are_drawn),
        _values(solution),
        f"{what_is_true} The guarantee covers nothing else.",
        honesty,
        _fallback(scenario),
    ]


def _market(scenario: Scenario, how_values_are_drawn: str) -> str:
    words = vocabulary(scenario)
    one = "One contract is" if words.buying else "One item is"
    goods = one if scenario.quantity == 1 else f"{words.goods} are"
    sentences = [f"{goods} offered to {summary.bidder_count(scenario)}."]
    if scenario.quantity > 1:
        sentences.append("Nobody wins more than one.")
    if scenario.turnouts is not None:
        sentences.append(f"Each prior says how many {words.bidders} are likely to come.")
    if scenario.buyers > 1:
        sentences.append(how_values_are_drawn)
    return " ".join(sentences)


def _values(solution: Solution) -> str:
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    lowest, highest = (price(scenario.values[end], scenario.unit) for end in (0, -1))
    subject = f"In the model, a {words.bidder}'s {words.value} is"
    if len(scenario.values) == 1:
        return f"{subject} {lowest}."
    if scenario.continuous:
        return f"{subject} any amount from {lowest} to {highest}. {how_priors_are_spread(scenario)}".strip()
    listed = f"{subject} one of {len(scenario.values):,} amounts from {lowest} to {highest}."
    if solution.drawn_rules:
        return f"{listed} The rule itself does not round bids."
    return f"{listed} Real {words.values} and bids are rounded {words.rounded} to these amounts."


def how_priors_are_spread(scenario: Scenario) -> str:
    """Empty unless the scenario has priors whose values fall between the listed ones."""
    if not (scenario.continuous and scenario.priors):
        return ""
    words = vocabulary(scenario)
    return f"In a prior, each chance is spread evenly from its {words.value} {words.onwards} to the next one listed."


def _fallback(scenario: Scenario) -> str:
    words, amount = vocabulary(scenario), price(scenario.own_value, scenario.unit)
    if words.buying:
        return f"If nobody wins {words.item}, it costs {amount} elsewhere, and the saving is counted from that."
    if scenario.seller_value:
        return f"Unsold, {words.item} is worth {amount} to the seller, and revenue is counted net of that."
    return f"Unsold, {words.item} is worth nothing to the seller."


def terms(solution: Solution, more: dict[str, str]) -> dict[str, str]:
    """The words that a reader from outside needs, as they apply to this market, and then `more`."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    explained = {
        words.value: "The least that a supplier would accept." if words.buying else "The most that a buyer would pay.",
        "prior": f"One possible market. It says how likely a {words.bidder} is to have each {words.value}.",
        words.reserve: f"The {words.worst} bid that can win.",
        designed(scenario): "The auction in this report. It is designed to do well under the worst of the priors.",
        "truthful": f"No {words.bidder} gains by bidding anything but their {words.value}.",
        words.guarantee: {
            "revenue": f"The average {words.revenue} under the worst prior. A single auction can {words.earn} less.",
            "regret": f"The most by which the average {words.revenue} falls short of the ideal, under any prior.",
            "share": f"The least share that is {words.earned} of the ideal {words.revenue}, under any prior.",
        }[scenario.objective],
    }
    if solution.rule and solution.rule.pools:
        explained["band"] = "A range of bids that count as equal."
    if scenario.objective != "revenue":
        explained[f"ideal {words.revenue}"] = f"What the best auction for a prior {words.earns} if that prior is true."
    return {capital(term): meaning for term, meaning in (explained | more).items()}


def how_to_run_rules(scenario: Scenario) -> str:
    """How to run a lottery over rankings from the sheet that lists them."""
    words = vocabulary(scenario)
    edge = f"the {words.worst} listed bid"
    if scenario.quantity == 1:
        winners, to_beat = "The highest rank wins", "the highest rank among the rivals"
        share = "s = 1/(t + 1), where t rivals hold the rank to beat"
    else:
        units = f"{scenario.quantity:,}"
        winners, to_beat = f"The {units} highest ranks win", f"the rank at place {units} among the rivals"
        share = f"s = ({units} − a)/(t + 1), where t rivals hold the rank to beat and a rivals are above it"
    steps = [
        "Before opening the bids, draw one rule with the chances given.",
        f"Round each bid {words.rounded} to a listed bid, and look up its rank.",
        f"{winners}, and a tie is settled by a random draw. A bid with no rank never wins.",
        f"A winner's price depends on the rank to beat, which is {to_beat}.",
        f"If there is no such rank, the price is {edge} that has a rank.",
        f"If the winner ties with the rank to beat, the price is A, {edge} of that rank.",
        f"Otherwise the price is s × A + (1 − s) × B. Here B is {edge} of any higher rank, and {share}.",
    ]
    if scenario.groups:
        steps.append(
            f"Look up each bid under the {words.bidder}'s own group, and take the price from the winner's group. "
            "If that group has no bid of the rank to beat, the price is B."
        )
    return " ".join(steps)


def how_to_read_tables(scenario: Scenario) -> str:
    words = vocabulary(scenario)
    sentences = [
        f"Round each bid {words.rounded} to one of the bids in the tables.",
        f"Find the row with the rivals' bids and the column with the {words.bidder}'s own bid.",
        "The expected payment is an average over winning and losing. Divide it by the chance of winning to get the "
        "price on winning.",
    ]
    if scenario.turnouts is not None:
        sentences.insert(2, "An empty rival bid stands for a rival who did not come.")
    if scenario.groups:
        sentences.insert(1, f"Use the tables of the {words.bidder}'s own group.")
    if scenario.model != "dominant":
        sentences.append(
            "If the bid cannot win, or that price is negative or above the bid, charge the expected payment instead, "
            "whether the bid wins or loses."
        )
    return " ".join(sentences)
