"""Ending a search of a linear model, with a note that says why a gap remains and what would close it."""

from robauction.solvers import limits
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution


def result_with_reason(search: Search) -> Solution:
    if not search.over:
        search.notes.append(_why_there_is_a_gap(search))
    return search.result()


def _why_there_is_a_gap(search: Search) -> str:
    scenario = search.scenario
    if scenario.mixtures and search.mechanism:
        guarantee = search.verification_of(search.mechanism).guarantee
        is_mostly_the_proof = guarantee.worst_revenue - guarantee.revenue > search.bound - guarantee.worst_revenue
        if is_mostly_the_proof:
            return (
                "With this many buyers or priors we cannot find the worst mixture exactly, so the true guarantee may "
                "be higher than the one shown. For a closer figure, use fewer buyers or priors."
            )
    if not limits.is_solved_cell_by_cell(scenario):
        if coarse := search.details.get("coarse values"):
            return (
                "There are too many combinations of bids to choose the winners for each, so this auction rounds every "
                f"bid to one of {coarse} of the values. {_remedy(search)}"
            )
        return (
            "There are too many combinations of bids to choose the winners for each. The best auction that we found "
            f"ranks the bids in a fixed order. {_remedy(search)}"
        )
    if search.method == "lottery":
        return (
            "As asked, we only tried auctions that rank the bids in a fixed order. "
            'The method "auto" may find a better one.'
        )
    if scenario.radius:
        return (
            "With doubt about the priors, the guarantee and the upper bound are each proved with some room to spare, "
            "so a small gap between them can remain."
        )
    if search.method == "lp":
        return "The solver's rounding errors were too large for a proof. The default solver, HIGHS, is the most exact."
    return (
        "The search ended when it had almost stopped improving. To go on until the time limit, "
        f'ask for the method "{search.method}". {_remedy(search)}'
    ).strip()


def _remedy(search: Search) -> str:
    """A smaller scenario closes the gap only if the search can solve it, which is less than it can list."""
    size = limits.Size.of(search.scenario)
    if search.prior_set.has_unlisted_members or limits.is_provable(size):
        return ""
    return f"To have the optimum proved, {limits.remedy(size, limits.is_provable)}."
