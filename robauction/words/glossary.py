"""The product's words, each with one meaning. Tooltips and the glossary page are drawn from here."""

import re
import unicodedata

GLOSSARY = {
    "aim": (
        "What the auction is designed to achieve: the highest guarantee, the least regret, or the best share of the "
        "ideal revenue."
    ),
    "Algorithm 1": (
        "The paper's method for two buyers and two priors. It accepts bids between the two priors' best reserves just "
        "often enough to make the revenue the same under both priors."
    ),
    "Algorithm 2": (
        "The paper's method for ambiguity-averse buyers. It designs an auction for a few priors, adds the priors under "
        "which that auction fails, and repeats."
    ),
    "all-pay auction": "An auction in which the highest bid wins, and every buyer pays their own bid, even the losers.",
    "ambiguity": "A situation in which the probabilities are unknown. When they are known, economists speak of risk.",
    "ambiguity-averse buyer": (
        "A buyer who is unsure which prior is true, and judges each bid by the prior under which that bid gains least."
    ),
    "appraisal": (
        "An estimate of a lot's worth, made before the auction. Dividing the bids by it lets large and small lots be "
        "compared."
    ),
    "arm": (
        "One of the two sets of lots in a trial: those offered with today's rule, or those offered with the new rule."
    ),
    "band": (
        "A range of bids that count as equal, so that a random draw picks the winner among them. A buyer who wants to "
        "avoid the draw must bid above the band, and pays more. Rule files list bands under “pools”."
    ),
    "bid": "The amount that a buyer offers. In a truthful auction, the best bid is the buyer's value.",
    "binding prior": "A prior under which the auction earns exactly its guarantee, and no more.",
    "Border's condition": (
        "A test of whether an auction of one item can give each bid a stated chance of winning: no set of buyers may "
        "win more auctions than it takes part in."
    ),
    "bot": (
        "A computer player that fills an empty place in a class game, and bids as theory advises. In a rehearsal, bots "
        "also make mistakes."
    ),
    "buyers": (
        "The people who bid, also called bidders. In a scenario, each buyer has a private value, drawn independently "
        "from the same prior. With groups, each group has its own distribution."
    ),
    "buyers' surplus": "What all the buyers gain together, on average: the winner's value minus all payments.",
    "ceiling": "The highest bid that can win a tender. It does the job that the reserve does in a sale.",
    "chance of a sale": "How often a buyer gets the item. The rest of the time, the seller keeps it.",
    "clock auction": (
        "An auction in which a displayed price moves steadily up or down, and each buyer decides when to act. English "
        "and Dutch auctions can be run in this way."
    ),
    "common value": (
        "A value that is the same for every buyer, but that no buyer knows exactly. An oil field is the usual example."
    ),
    "continuous values": (
        "Values that can fall anywhere between the listed ones, as real amounts do. Each listed value's chance is "
        "spread evenly up to the next value, or in a tender down to the next cost."
    ),
    "cost": "The lowest payment that a supplier would accept for the contract.",
    "dominant strategy": "A way of bidding that is best whatever the rivals bid.",
    "doubt": (
        "The chance that any one buyer does not follow the prior, and may have any value in the scenario's range. "
        "Statisticians call this ε-contamination (epsilon-contamination), and scenario files call it “radius”."
    ),
    "dual price": (
        "How much the best guarantee would change if a constraint were a little stricter, for each unit of the "
        "constraint. For a requirement, it says what asking for a little more would cost."
    ),
    "dual weight": (
        "How strongly a prior limits the guarantee. If revenue under that prior rose a little, the guarantee would "
        "rise by this share of the increase."
    ),
    "Dutch auction": (
        "An auction in which the price falls until a buyer accepts it. Buyers face the same choice as in a first-price "
        "auction."
    ),
    "efficiency": "The winner's value as a share of the highest value among the buyers.",
    "English auction": (
        "An auction in which the price rises until only one buyer is left, as on eBay. It is also called an open "
        "auction. With private values, it has the same result as a second-price auction, but its record does not show "
        "the winner's value."
    ),
    "equilibrium": "A way of bidding for each buyer, such that no buyer can gain by changing while the others do not.",
    "exact optimum": (
        "The best of all truthful auctions for the scenario. It can be too complicated to announce to buyers, so a "
        "simple rule is often used instead."
    ),
    "fact": (
        "Something that you know about the buyers' values without knowing the whole prior: their mean, their spread, "
        "or the share that reach some amount. The guarantee covers every prior that agrees with all the facts."
    ),
    "first-price auction": "An auction with sealed bids, in which the highest bidder wins and pays their own bid.",
    "gap": (
        "The distance between an auction's guarantee and the upper bound, as a share of that bound. A gap of zero "
        "proves that the auction is optimal."
    ),
    "generalised second-price auction": (
        "An auction of ranked advertising slots. Higher bids get better slots, and each winner pays the next-highest "
        "bid for every click. It is not truthful."
    ),
    "grid": "The list of values that a buyer may have in a scenario, such as $100, $200 and $300.",
    "grid prices": (
        "The highest prices that keep an auction truthful if every value is on the grid. For example, with steps of "
        "$100, a winner who beats a bid of $300 can be charged between $300 and $400."
    ),
    "group": (
        "A known number of buyers who are alike, and whom the seller can tell from the rest, such as an incumbent or "
        "the entrants. Each prior gives every group its own distribution of values."
    ),
    "guarantee": (
        "The lowest average revenue over the priors, after subtracting the seller's value for what is sold. In a "
        "tender, it is the lowest average saving. It is an average over many auctions, so a single auction can earn "
        "less."
    ),
    "guaranteed share": "The lowest share of the ideal revenue that the auction earns, whichever prior is true.",
    "handicap": "An amount that is subtracted from one buyer's bid before the bids are compared.",
    "history": "A record of past auctions and their bids.",
    "ideal revenue": "The revenue that the seller could earn if they knew which prior was true.",
    "insurance": (
        "Payments that make a buyer's gain depend less on the rivals' bids, and so less on which prior is true."
    ),
    "interim rule": "Each bid's chance of winning and its expected payment, averaged over the rivals' bids.",
    "interval": (
        "The range in which the true gain probably lies. An interval calculated in this way contains the true gain 19 "
        "times out of 20."
    ),
    "ironing": (
        "Replacing virtual values by their average over a range where they would fall, so that a higher bid never wins "
        "less often."
    ),
    "largest regret": "The largest amount by which the auction falls short of the ideal revenue, over all the priors.",
    "line item": "One part of a contract that has its own price. A supplier's bid is the sum of their line items.",
    "lot": "Whatever is offered in one auction: an item, a bundle of items or a contract.",
    "lottery": (
        "An auction that first draws one of several rules at random, without looking at the bids, and then runs that "
        "rule."
    ),
    "max-min": "A way to choose: score each option by its result under its worst prior, and take the highest score.",
    "mixture": (
        "A weighted average of the listed priors. Each buyer follows one prior or another at random, independently of "
        "the other buyers. A market that always has, say, one buyer of each kind is not a mixture: it has groups."
    ),
    "monotonicity": (
        "The property that a higher bid never wins less often. With the right payments, it makes an auction truthful "
        "for neutral buyers."
    ),
    "Myerson's auction": (
        "The auction with the highest average revenue when the seller knows the prior. The buyer with the highest "
        "virtual value wins, unless that virtual value is negative."
    ),
    "Myerson's lemma": (
        "The result that, in a truthful auction, each bid's chance of winning determines its average payment, once the "
        "gain of the lowest value is fixed."
    ),
    "neutral buyer": (
        "A buyer who believes one of the priors, and judges each bid by its average gain under that prior."
    ),
    "outside price": "What the contract costs elsewhere if no supplier wins it. Savings are measured from this price.",
    "paper": (
        "“Robust auction design under multiple priors by linear and integer programming”, by Koçyiğit, Bayrak and "
        "Pınar (2017). robauction is built on it."
    ),
    "posted price": (
        "A fixed price, offered instead of an auction. If several buyers accept it, a random draw picks the winner."
    ),
    "prior": "One belief about the market: a list of the values that a buyer may have, with the chance of each.",
    "private value": (
        "A value that the buyer knows, and that would not change if the buyer learned what the rivals know."
    ),
    "random reserve": (
        "A reserve that is drawn at random from an announced list, without looking at the bids. When you know only a "
        "few facts, it can guarantee more than any fixed reserve, because no one prior is the worst for every draw."
    ),
    "rebates": "Payments from the seller to a buyer. They let the seller insure ambiguity-averse buyers in full.",
    "regret": "How much less an auction earns under a prior than the best auction for that prior would earn.",
    "regular prior": "A prior under which every value is possible, and a higher value never has a lower virtual value.",
    "replay": "Running a rule on the bids of past auctions, to compare it with the rule that was really used.",
    "requirement": (
        "A condition that the auction must meet, even if that costs revenue: a least chance of a sale, that the "
        "highest bid always wins, or a budget that no winner's price may exceed."
    ),
    "reserve": (
        "The lowest bid that can win. If every bid is lower, the seller keeps the item. In online advertising, it is "
        "called a floor."
    ),
    "revenue curve": (
        "A chart of what each price earns from one buyer, against the chance that the buyer accepts that price."
    ),
    "revenue equivalence": (
        "The result that auctions with the same winners earn the same on average, if a buyer with the lowest value "
        "gains nothing. It needs independent, continuous values and buyers who are neutral to risk."
    ),
    "rival": "Any other buyer in the same auction.",
    "robust auction": (
        "An auction that is designed for all the priors at once, instead of for one guess. By default, it is designed "
        "for the highest guarantee."
    ),
    "rule file": (
        "A small file that states a simple rule, so that you can run the rule later or replay it on past auctions."
    ),
    "saving": "The outside price minus what the winning supplier is paid. It is to a tender what revenue is to a sale.",
    "scenario": (
        "Everything that an auction is designed from: the values, the priors, the buyers, what is on offer, and the "
        "aim."
    ),
    "second-price auction": (
        "An auction with sealed bids, in which the highest bidder wins and pays the second-highest bid, or the reserve "
        "if that is higher."
    ),
    "seed": "A number that fixes the random draws. The same seed always gives the same result.",
    "segment": "A set of past auctions with something in common, such as the item or the season.",
    "seller's value": (
        "What the item is worth to the seller if it is not sold. This amount is subtracted from the revenue of each "
        "sale."
    ),
    "signal": (
        "One buyer's private estimate of a common value, such as the result of their own tests in an oil field."
    ),
    "simple rule": (
        "A second-price auction with a reserve and at most one band. It is truthful, and takes only a few sentences to "
        "announce."
    ),
    "supplier": "A bidder in a tender. Each supplier has a private cost, drawn independently of the others.",
    "tender": "An auction run by a buyer, in which suppliers bid for a contract and the lowest bid wins.",
    "threshold": (
        "The paper's word for the best reserve under one prior: the lowest value whose ironed virtual value is not "
        "negative. The threshold of prior f is written x_f."
    ),
    "tier": "A set of lots of similar worth. When lots differ widely, each tier gives one prior.",
    "today's reserve": (
        "The reserve that is in use now. Past auctions have no bids below it, so they cannot show what a lower reserve "
        "would earn."
    ),
    "trial": (
        "An experiment that assigns coming lots at random to today's rule or to a new rule, and then compares what the "
        "two rules earn."
    ),
    "truthful": "An auction is truthful if no buyer can gain by bidding anything other than their value.",
    "turnout": "The number of buyers who take part. A prior may give a chance for each number.",
    "uniform-price auction": (
        "An auction of several units, in which the highest bidders win one unit each. They all pay the highest losing "
        "bid, or the reserve if that is higher."
    ),
    "unit": "One of several identical items on offer. A buyer wins at most one unit.",
    "upper bound": "A proved limit: no auction that the model allows has a higher guarantee.",
    "value": "The most that a buyer would pay for the item.",
    "VCG auction": (
        "The Vickrey–Clarke–Groves auction. It picks the outcome with the highest total value, and each winner pays "
        "the value that the others lose because of that winner. It is truthful."
    ),
    "virtual value": (
        "What selling to a buyer adds to revenue. It is the buyer's value, minus the seller's value, minus the "
        "discount that buyers with higher values must then get."
    ),
    "winner's curse": (
        "The tendency of the winner to pay too much for a common value, because the most optimistic buyer is the one "
        "who wins."
    ),
}
# Names that the pages use for an idea that has its entry under another name.
_OTHER_NAMES = {"guaranteed revenue": "guarantee", "guaranteed saving": "guarantee", "open auction": "English auction"}
_BY_SPELLING = {term.casefold() + ending: said for term, said in GLOSSARY.items() for ending in ("", "s")}


def meaning(words: str) -> str:
    """The explanation of a term, which may be capitalised or plural."""
    return _BY_SPELLING[_OTHER_NAMES.get(words.casefold(), words).casefold()]


def search(words: str) -> list[str]:
    """The terms whose name or explanation contains every word. Matches in the name come first."""
    wanted = _simplified(words).split()

    def mentions(passage: str) -> bool:
        return all(word in _simplified(passage) for word in wanted)

    found = [term for term, said in GLOSSARY.items() if mentions(f"{term} {said}")]
    return sorted(found, key=lambda term: (not mentions(term), term.casefold()))


def _simplified(passage: str) -> str:
    """Without capitals, accents or punctuation, since keyboards differ in their apostrophes, quotes and dashes."""
    letters = unicodedata.normalize("NFD", passage.casefold())
    return re.sub(r"[^\w\s]|\u02bc", "", re.sub(r"[-\u2010-\u2015]", " ", letters))
