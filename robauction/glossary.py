"""The product's words, each with one meaning. Tooltips are drawn from here."""

GLOSSARY = {
    "ambiguity": "Not knowing the probabilities, as opposed to risk, where they are known.",
    "ambiguity-averse buyer": "A buyer who judges each bid by the prior under which it pays least.",
    "bid": "What a buyer reports. In a truthful auction the best bid is the buyer's value.",
    "binding prior": "A prior under which the auction earns exactly its guaranteed revenue.",
    "buyers": "How many take part. Each has a private value, drawn independently from the same prior.",
    "buyers' surplus": "What all buyers gain together on average: the winner's value, less every payment.",
    "chance of a sale": "How often the item goes to a buyer rather than staying with the seller.",
    "dual weight": "How much a prior shapes the auction: extra revenue under it adds this share to the guarantee.",
    "gap": "How far the guaranteed revenue may be from the best possible, as a share of the upper bound.",
    "guaranteed revenue": (
        "The average revenue under the worst listed prior: all payments, less the seller's value when the item is "
        "sold. One auction can earn less, and priors that are not listed are not covered."
    ),
    "interim rule": "A bid's chance of winning and its expected payment, averaged over the rivals' bids.",
    "ironing": "Averaging virtual values over a stretch where they would fall, so that a higher bid never does worse.",
    "Myerson's auction": "The auction with the highest revenue when one prior is known to be true.",
    "prior": "One plausible distribution of a buyer's value.",
    "rebates": "Payments from the seller to a buyer. They let the seller insure ambiguity-averse buyers in full.",
    "regret": "How much less an auction earns under a prior than the best auction for that prior.",
    "regular prior": "A prior that makes every value possible and whose virtual values never fall.",
    "reserve": "The lowest bid that can win. A prior's own best reserve is its threshold, x_f in the paper.",
    "robust auction": "The truthful auction with the highest guaranteed revenue.",
    "scenario": "The values, the priors, the number of buyers, the model and the seller's value.",
    "second-price auction": "The highest bid wins and pays the next bid, or the reserve if that is higher.",
    "seller's value": "What the item is worth to the seller if it is not sold. Revenue is counted net of it.",
    "truthful": "No buyer gains by bidding anything but their value.",
    "upper bound": "A proved ceiling on the guaranteed revenue of every truthful auction.",
    "value": "The most that a buyer would pay for the item.",
    "virtual value": (
        "What selling to a buyer adds to revenue: their value, less the seller's value, less the discount that "
        "higher buyers must then get to stay honest."
    ),
}
