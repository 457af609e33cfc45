"""The sentences that only the report and the downloads use. All are plain text."""

from robauction.analysis.explain import summary
from robauction.problem.scenario import Scenario
from robauction.words.formatting import capital, count, listing, price, quoted, shortened
from robauction.words.glossary import GLOSSARY
from robauction.words.vocabulary import vocabulary

NOT_THE_ADVICE = "This is a model's auction, and not the advice from past auctions. It may do worse than today's rule."
ADVICE_TERMS = {capital(term): GLOSSARY[term] for term in ("replay", "interval")}


def doubt(scenario: Scenario) -> str:
    """What the priors are, for a reader who is about to meet the word."""
    words, names = vocabulary(scenario), [quoted(shortened(name, summary.LONGEST_NAME)) for name in scenario.names]
    if len(names) == 1:
        return f"The auction is designed for one picture of {words.bidders}' {words.values}, called a prior."
    return (
        f"Since {words.bidders}' {words.values} are uncertain, the auction is designed for {len(names):,} plausible "
        f"pictures of them, called priors: {listing(names)}."
    )


def provenance(scenario: Scenario) -> list[tuple[str, str]]:
    """What the figures rest on, as labels and facts. A source describes a history, and holds none of its rows."""
    source, words = scenario.source, vocabulary(scenario)
    facts = [("Source", "The priors below, with no record of past auctions to test them on")]
    today = "" if scenario.todays_reserve is None else price(scenario.todays_reserve, scenario.unit)
    if source:
        auctions = f", from {count(source.auctions, 'auction')}" * bool(source.auctions)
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


def assumptions(scenario: Scenario) -> list[str]:
    words, unit = vocabulary(scenario), scenario.unit
    lowest, highest = (price(scenario.values[end], unit) for end in (0, -1))
    values = f"one of {len(scenario.values):,} amounts from {lowest} to {highest}" if lowest != highest else lowest
    goods = f"One {words.item.split()[-1]} is" if scenario.quantity == 1 else f"{words.goods} are"
    bidders = count(scenario.buyers, words.bidder)
    market = f"{goods} offered to {'up to ' * (scenario.turnouts is not None)}{bidders}."
    market += " Nobody wins more than one." * (scenario.quantity > 1)
    market += " Each prior says how many are likely to come." * (scenario.turnouts is not None)
    market += f" Their {words.values} are private, and drawn independently from the same prior." * (scenario.buyers > 1)
    return [
        market,
        f"A {words.bidder}'s {words.value} is {values}. Real {words.values} and bids are rounded {words.rounded}.",
        f"{_true_prior(scenario)} The guarantee covers nothing else.",
        summary.MODEL_WORDS[scenario.model].meaning + " The seller may pay rebates." * scenario.rebates,
        _fallback(scenario),
    ]


def _true_prior(scenario: Scenario) -> str:
    priors = len(scenario.priors)
    subject = "The prior below" if priors == 1 else f"One of the {priors:,} priors"
    if scenario.radius:
        return f"{subject} is true, except that {vocabulary(scenario).doubt(scenario.radius)}."
    return f"{subject}{', or an average of them,' * (scenario.mixtures and priors > 1)} is true."


def _fallback(scenario: Scenario) -> str:
    words, amount = vocabulary(scenario), price(scenario.own_value, scenario.unit)
    if words.buying:
        return f"If nobody wins {words.item}, it costs {amount} elsewhere, and the saving is counted from that."
    if scenario.seller_value:
        return f"Unsold, {words.item} is worth {amount} to the seller, and revenue is counted net of that."
    return f"Unsold, {words.item} is worth nothing to the seller."


def terms(scenario: Scenario) -> dict[str, str]:
    """The words that a reader from outside needs, as they apply to this market."""
    words = vocabulary(scenario)
    winners = "bid wins" if scenario.quantity == 1 else "bids win"
    explained = {
        words.value: "The least that a supplier would accept." if words.buying else "The most that a buyer would pay.",
        "prior": f"One plausible picture of the market: how likely a {words.bidder} is to have each {words.value}.",
        words.reserve: f"The {words.worst} bid that can win.",
        words.plain_auction: (
            f"The {words.best} {winners}. The price is the {words.best} losing bid, or the {words.reserve} if that is "
            f"{words.better}."
        ),
        "robust auction": "The one designed here, for the worst case among the priors.",
        "truthful": f"No {words.bidder} gains by bidding anything but their {words.value}.",
        words.guarantee: {
            "revenue": f"The average {words.revenue} under the worst prior. A single auction can {words.earn} less.",
            "regret": f"The most by which the average {words.revenue} falls short of the ideal, under any prior.",
            "share": f"The least share that is {words.earned} of the ideal {words.revenue}, under any prior.",
        }[scenario.objective],
    }
    if scenario.objective != "revenue":
        explained[f"ideal {words.revenue}"] = f"What the best auction for a prior {words.earns} if that prior is true."
    return {capital(term): meaning for term, meaning in explained.items()}


def how_to_run_rules(scenario: Scenario) -> str:
    words = vocabulary(scenario)
    edge = f"the {words.worst} listed {words.value}"
    opening = (
        f"Draw one rule, with the chances given, before opening the bids. Round each bid {words.rounded} to a listed "
        f"{words.value}."
    )
    if scenario.quantity == 1:
        winners, rivals, share = "The highest rank wins", "the best rank among the rivals", "1/(t + 1)"
        ties = "t rivals hold that rank"
    else:
        units = f"{scenario.quantity:,}"
        winners, rivals = f"The {units} highest ranks win", f"the rank at place {units} among the rivals"
        share, ties = f"({units} − a)/(t + 1)", "t rivals hold that rank and a are above it"
    return (
        f"{opening} {winners}, with ties drawn evenly; a bid with no rank never wins. For each winner, the rank to "
        f"beat is {rivals}. If there is none, the price is {edge} that has a rank. If the winner only equals it, the "
        f"price is {edge} of that rank. Otherwise, where {ties}, a share {share} of the price is taken at that "
        f"{words.value}, and the rest at {edge} of a higher rank."
    )


def how_to_read_tables(scenario: Scenario) -> str:
    words = vocabulary(scenario)
    absent = " An empty rival bid is a rival who did not come." * (scenario.turnouts is not None)
    odd_price = "Where the bid cannot win, or that price is negative or above the bid, charge the expected payment"
    return (
        f"Round each bid {words.rounded} to a listed {words.value}. Find the row with the rivals' bids and the column "
        f"with the {words.bidder}'s own.{absent} The expected payment is averaged over winning and losing; the price "
        "on winning is that divided by the chance."
    ) + f" {odd_price} win or lose." * (scenario.model != "dominant")
