"""The product's words, each with one meaning. Tooltips and the glossary page are drawn from here."""

GLOSSARY = {
    "Algorithm 1": (
        "The paper's method for two buyers and two priors. It sells between their two reserves just often enough to "
        "even out the revenues."
    ),
    "ambiguity": "Not knowing the probabilities, as opposed to risk, where they are known.",
    "ambiguity-averse buyer": "A buyer who judges each bid by the prior under which it pays least.",
    "bid": "What a buyer reports. In a truthful auction the best bid is the buyer's value.",
    "binding prior": "A prior under which the auction earns exactly its guaranteed revenue.",
    "Border's inequalities": (
        "The test of whether chances of winning, averaged over the rivals, could come from selling a single item."
    ),
    "buyers": "How many take part. Each has a private value, drawn independently from the same prior.",
    "buyers' surplus": "What all buyers gain together on average: the winner's value, less every payment.",
    "chance of a sale": "How often the item goes to a buyer rather than staying with the seller.",
    "dominant strategy": "A way of bidding that is best whatever the rivals bid.",
    "dual weight": "How much a prior shapes the auction: extra revenue under it adds this share to the guarantee.",
    "equilibrium": "A way of bidding for each buyer, such that none gains by changing theirs alone.",
    "first-price auction": "The highest bid wins and pays that bid.",
    "gap": "How far the guaranteed revenue may be from the best possible, as a share of the upper bound.",
    "guaranteed revenue": (
        "The average revenue under the worst listed prior: all payments, less the seller's value when the item is "
        "sold. One auction can earn less, and priors that are not listed are not covered."
    ),
    "insurance": (
        "Payments that make a buyer's gain depend less on the rivals' bids, and so less on which prior is true."
    ),
    "interim rule": "A bid's chance of winning and its expected payment, averaged over the rivals' bids.",
    "ironing": "Averaging virtual values over a stretch where they would fall, so that a higher bid never does worse.",
    "lottery": "An auction that draws one of several simple rules at random, whatever the bids, and runs it.",
    "max-min": "Scoring each choice by its worst prior, and taking the choice with the highest score.",
    "monotonicity": (
        "A higher bid never wins less often. With the right payments, that makes an auction truthful for neutral "
        "buyers."
    ),
    "Myerson's auction": "The auction with the highest revenue when one prior is known to be true.",
    "neutral buyer": "A buyer who believes one of the priors and judges each bid by its average gain under it.",
    "participation": "No honest buyer expects to lose by taking part.",
    "prior": "One plausible distribution of a buyer's value.",
    "rebates": "Payments from the seller to a buyer. They let the seller insure ambiguity-averse buyers in full.",
    "regret": "How much less an auction earns under a prior than the best auction for that prior.",
    "regular prior": "A prior that makes every value possible and whose virtual values never fall.",
    "reserve": "The lowest bid that can win. A prior's own best reserve is its threshold, x_f in the paper.",
    "revenue curve": "What each price earns from one buyer, plotted against how often that price sells.",
    "revenue equivalence": (
        "Auctions with the same winners earn the same on average, if the lowest value gains nothing. It needs "
        "independent, continuous values and buyers who are neutral to risk."
    ),
    "rival": "Any other buyer, as seen by one of them.",
    "robust auction": "The truthful auction with the highest guaranteed revenue.",
    "scenario": "The values, the priors, the number of buyers, the model and the seller's value.",
    "second-price auction": "The highest bid wins and pays the next bid, or the reserve if that is higher.",
    "seller's value": "What the seller would get from keeping the item. Revenue is counted net of it.",
    "threshold": (
        "A prior's own best reserve: where its ironed virtual values stop being negative. The paper writes "
        "x_f for prior f."
    ),
    "truthful": "No buyer gains by bidding anything but their value.",
    "upper bound": "A proved ceiling on the guaranteed revenue of every auction that the model allows.",
    "value": "The most that a buyer would pay for the item.",
    "virtual value": (
        "What selling to a buyer adds to revenue: their value, less the seller's value, less the discount that higher "
        "buyers must then get to stay honest."
    ),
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
