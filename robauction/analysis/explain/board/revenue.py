"""The revenue under each prior, as bars."""

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain.board.shapes import Bar, Bars
from robauction.charts import style
from robauction.solvers.solution import Solution
from robauction.words.formatting import brief, brief_decimals, capital, chance, quoted
from robauction.words.vocabulary import vocabulary


def revenue_bars(solution: Solution) -> Bars:
    """With doubt or mixtures, the worst case is not a listed prior and gets a bar of its own."""
    scenario, words, unit = solution.scenario, vocabulary(solution.scenario), solution.scenario.unit
    revenue, ideal = solution.revenue_by_prior, solution.ideal_by_prior
    covers_more = bool(scenario.radius or scenario.mixtures)
    worst = () if covers_more or len(revenue) == 1 else solution.binding_priors
    like = max(map(abs, revenue.values()))
    units = solution.mechanism.expected(scenario).units.tolist()
    bars = []
    for index, (name, earned) in enumerate(revenue.items()):
        label, at_best = brief(earned, unit, like), brief(ideal[name], unit, like)
        story = (
            f"If {quoted(name)} is true, this auction {words.earns} {label} on average. "
            f"The ideal auction for that prior {words.earns} {at_best}."
        )
        tag, note = "worst case" if name in worst else "", _sales(solution, units[index])
        bars.append(Bar(name, style.prior_colour(index), earned, label, story, name, tag, note, ideal[name]))
    if covers_more:
        earned = solution.guarantee.worst_revenue
        label = brief(earned, unit, like)
        story = f"Under the worst prior that the guarantee covers, this auction {words.earns} {label} on average."
        bars.append(
            Bar("With doubt" if scenario.radius else "Worst blend", style.BAD, earned, label, story, tag="worst case")
        )
    title, decimals = f"{capital(words.revenue)} under each prior", brief_decimals(like, unit)
    ideal_label = "Ideal, if you knew the prior"
    if scenario.objective != "revenue":
        return Bars(title, bars, decimals, ideal_label=ideal_label)
    guarantee = solution.worst_case_revenue
    label = f"Guaranteed: {GuaranteeWriter(scenario, guarantee).figure(guarantee)}"
    return Bars(title, bars, decimals, guarantee, label, ideal_label)


def _sales(solution: Solution, units: float) -> str:
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    if scenario.quantity > 1:
        return f"{units:,.2f} of {words.goods} {words.sold} on average"
    return f"Chance of a {words.sale}: {chance(units)}"
