"""The Proof tab: the verifier's findings and the bound."""

from robauction.analysis.explain import summary
from robauction.analysis.explain.charts import closing_chart
from robauction.solvers.dispatch import method_description
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.words.formatting import capital, money, percent
from robauction.words.vocabulary import vocabulary


def proof_tab(solution: Solution) -> None:
    scenario, verification = solution.scenario, solution.verification
    method = method_description(solution.method)
    text.say(" ".join([summary.proof(solution), *solution.notes]))
    if solution.rule is None:
        named = method if method == solution.method else f"{method} ({solution.method})"
        text.caption(f"Method: {named}, {solution.seconds:.2f} s.")
    checks = [(f"{check.name}: {check.promise}", "✓" if check.passed else "✗") for check in verification.checks]
    display.table(["Required, and checked independently of the search", "Holds"], checks)
    expected = [(each.promise, "✓" if each.holds else "No") for each in summary.optional_properties(solution)]
    display.table(["Not required, but often expected", "Holds"], expected)

    words, unit = vocabulary(scenario), scenario.unit
    exact = percent if scenario.objective == "share" else lambda amount: money(amount, unit)
    reached, bound = exact(solution.objective_value), exact(solution.objective_bound)
    display.table(
        ["Unrounded", "This auction", "Best possible (proved bound)"], [(capital(words.guarantee), reached, bound)]
    )
    columns = {
        "Prior": list(solution.revenue_by_prior),
        capital(words.revenue): [money(earned, unit) for earned in solution.revenue_by_prior.values()],
    }
    if scenario.radius:
        columns["At least, with doubt"] = [money(floor, unit) for floor in solution.guarantee.by_prior.tolist()]
    columns[f"Ideal {words.revenue}"] = [money(ideal, unit) for ideal in solution.ideal_by_prior.values()]
    if scenario.priors and not scenario.mixtures:
        columns["Sets the guarantee"] = ["Yes" if name in solution.binding_priors else "No" for name in scenario.names]
    display.table(list(columns), zip(*columns.values(), strict=True))
    if len(solution.history) > 3 and scenario.objective == "revenue":
        chart = closing_chart(solution.history, solution.seconds, scenario.unit)
        display.chart(chart, "How the search closed in on the optimum", "closing")
