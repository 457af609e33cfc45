"""The product's words, each with one meaning. Tooltips and the glossary page are drawn from here."""

GLOSSARY = {
    "aim": (
        "What the auction is designed for: the most revenue at worst, the least regret, or the best share of the ideal."
    ),
    "Algorithm 1": (
        "The paper's method for two buyers and two priors. It sells between their two reserves just often enough to "
        "even out the revenues."
    ),
    "all-pay auction": "The highest bid wins, and everyone pays their own bid, win or lose.",
    "ambiguity": "Not knowing the probabilities, as opposed to risk, where they are known.",
    "ambiguity-averse buyer": "A buyer who judges each bid by the prior under which it gains them least.",
    "bid": "What a buyer reports. In a truthful auction the best bid is the buyer's value.",
    "binding prior": "A prior under which the auction earns exactly its guaranteed revenue.",
    "Border's inequalities": (
        "The test of whether chances of winning, averaged over the rivals, could come from selling a single item."
    ),
    "bot": "A computer player that fills a group in a class game and bids as theory advises.",
    "buyers": "How many take part. Each has a private value, drawn independently from the same prior.",
    "buyers' surplus": "What all buyers gain together on average: the winner's value, less every payment.",
    "ceiling": "The highest bid that can win a tender: a buyer's counterpart of the reserve.",
    "chance of a sale": "How often the item goes to a buyer rather than staying with the seller.",
    "cost": "The least that a supplier would accept for the contract.",
    "dominant strategy": "A way of bidding that is best whatever the rivals bid.",
    "doubt": (
        "The share of buyers who may be different from what a listed prior says, and have any of the values. Scenario "
        "files call it the radius."
    ),
    "dual weight": "How much a prior shapes the auction: a gain under it adds this share to the guarantee.",
    "efficiency": "The winner's value as a share of the highest value among the bidders.",
    "equilibrium": "A way of bidding for each buyer, such that none gains by changing theirs alone.",
    "first-price auction": "The highest bid wins and pays that bid.",
    "gap": "How far the guaranteed revenue may be from the best possible, as a share of the upper bound.",
    "guaranteed revenue": (
        "The average revenue under the worst prior covered: all payments, less the seller's value for what is sold. "
        "One auction can earn less. Other priors are covered only through doubt or mixtures."
    ),
    "guaranteed saving": (
        "The average saving against the outside price, under the worst prior covered. One tender can save less."
    ),
    "guaranteed share": "The least share that the auction earns of the ideal revenue, whichever prior is true.",
    "held-out auction": "A past auction that played no part in choosing a rule, and so can judge it fairly.",
    "history": "A record of past auctions, with the bids that each one drew.",
    "ideal revenue": "What the best auction for a prior would earn if that prior were known to be true.",
    "insurance": (
        "Payments that make a buyer's gain depend less on the rivals' bids, and so less on which prior is true."
    ),
    "interim rule": "A bid's chance of winning and its expected payment, averaged over the rivals' bids.",
    "interval": "The range in which the true gain probably lies. One drawn this way holds it 19 times in 20.",
    "ironing": "Averaging virtual values over a stretch where they would fall, so that a higher bid never does worse.",
    "largest regret": "The most by which the auction falls short of the ideal revenue, whichever prior is true.",
    "live trial": "Running today's rule and a new one side by side, on auctions split at random, to confirm a gain.",
    "lottery": "An auction that draws one of several simple rules at random, whatever the bids, and runs it.",
    "max-min": "Scoring each choice by its worst prior, and taking the choice with the highest score.",
    "mixture": "A weighted average of the listed priors: a market in which each describes some of the buyers.",
    "monotonicity": (
        "A higher bid never wins less often. With the right payments, that makes an auction truthful for neutral "
        "buyers."
    ),
    "Myerson's auction": "The auction with the highest revenue when one prior is known to be true.",
    "neutral buyer": "A buyer who believes one of the priors and judges each bid by its average gain under it.",
    "outside price": "What the contract costs elsewhere if no supplier wins it. Savings are counted from it.",
    "participation": "No honest buyer expects to lose by taking part.",
    "pool": (
        "A range of bids that count as equal, so that a draw decides among them. It makes a keen buyer pay more to be "
        "sure of winning."
    ),
    "prior": "One plausible distribution of a buyer's value.",
    "radius": "The measure of doubt: the share of a prior's probability that may move to any other values.",
    "rebates": "Payments from the seller to a buyer. They let the seller insure ambiguity-averse buyers in full.",
    "regret": "How much less an auction earns under a prior than the best auction for that prior.",
    "regular prior": "A prior that makes every value possible and whose virtual values never fall.",
    "replay": "Running a rule on past auctions, at their real amounts and turnout, beside the rule that was in force.",
    "reserve": "The lowest bid that can win. A prior's own best reserve is its threshold, x_f in the paper.",
    "revenue curve": "What each price earns from one buyer, plotted against how often that price sells.",
    "revenue equivalence": (
        "Auctions with the same winners earn the same on average, if the lowest value gains nothing. It needs "
        "independent, continuous values and buyers who are neutral to risk."
    ),
    "rival": "Any other buyer, as seen by one of them.",
    "robust auction": "The truthful auction that best meets the aim: by default, the most revenue at worst.",
    "saving": "The outside price less what the winning supplier is paid: a buyer's counterpart of revenue.",
    "scenario": "All that an auction is designed from: the values, priors, buyers, what is on offer, and the aim.",
    "second-price auction": "The highest bid wins and pays the next bid, or the reserve if that is higher.",
    "segment": "A group of past auctions with something in common, such as the item or the season.",
    "seller's value": "What the seller would get from keeping the item. Revenue is counted net of it.",
    "supplier": "A bidder in a tender. Each has a private cost, drawn independently from the same prior.",
    "tender": "An auction run by a buyer: suppliers bid their costs, and low bids win.",
    "threshold": (
        "A prior's own best reserve: where its ironed virtual values stop being negative. The paper writes x_f for "
        "prior f."
    ),
    "today's reserve": (
        "The reserve that was in force. No bid below it was placed, so nothing can be claimed about a lower one."
    ),
    "truthful": "No buyer gains by bidding anything but their value.",
    "turnout": "How many buyers come. A prior may give each number a chance.",
    "uniform-price auction": (
        "With several units, the highest bids win one each, and all pay the highest losing bid or the reserve."
    ),
    "unit": "One of several identical items on offer. A buyer wins at most one.",
    "upper bound": "A proved limit on the guaranteed revenue of every auction that the model allows.",
    "value": "The most that a buyer would pay for the item.",
    "virtual value": (
        "What selling to a buyer adds to revenue: their value, less the seller's value, less the discount that higher "
        "buyers must then get to stay honest."
    ),
    "worst member": "The prior that does the auction most harm, among all that doubt or mixtures allow.",
}
_BY_SPELLING = {term.casefold() + ending: said for term, said in GLOSSARY.items() for ending in ("", "s")}


def meaning(words: str) -> str:
    """The entry for a term as a sentence has it: capitalised or plural."""
    return _BY_SPELLING[words.casefold()]


def search(words: str) -> list[str]:
    """The terms whose entry holds every word, with those that hold them in the name first."""
    wanted = words.casefold().split()
    found = [term for term, said in GLOSSARY.items() if all(word in f"{term} {said}".casefold() for word in wanted)]
    return sorted(found, key=lambda term: (not all(word in term.casefold() for word in wanted), term.casefold()))
