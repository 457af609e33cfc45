"""The names and notes that Compare, What if and Stress test share, as plain text."""

from robauction.analysis.compare.benchmarks import all_have_grid_prices
from robauction.analysis.compare.redesign import has_added_constraints
from robauction.analysis.compare.standings import ComparedAuction, Standings
from robauction.problem.scenario import Scenario
from robauction.rules.statement import rule_name
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, listing, price, quoted
from robauction.words.vocabulary import vocabulary


def finding(scenario: Scenario, clause: str) -> str:
    """A sentence made from a clause in lower case. If the priors come from real bids, it is marked as a model's."""
    return f"In the model, {clause}." if scenario.source else f"{capital(clause)}."


def plain_format(scenario: Scenario) -> str:
    return "second-price" if scenario.quantity == 1 else "uniform-price"


def designed(scenario: Scenario) -> str:
    """What the designed auction is called, in lower case and with no article."""
    return "robust auction" if scenario.form == "any" else "simple rule"


def designed_name(solution: Solution) -> str:
    """The designed auction's name in a chart or table."""
    if has_added_constraints(solution):
        return "With your added constraints"
    title = capital(designed(solution.scenario))
    return title if solution.rule is None else f"{title}: {rule_name(solution.rule, solution.scenario.unit)}"


def name(scenario: Scenario, kind: str, at: float | None = None, prior: str = "") -> str:
    """`at` is the auction's reserve or price, and None if it never trades. `prior` is the prior it was made for."""
    w, plain = vocabulary(scenario), plain_format(scenario)
    amount = ("never buy" if w.buying else "never sell") if at is None else price(at, scenario.unit)
    made = "Made" if scenario.form == "any" else "Simple rule made"
    return {
        "neutral": "Robust auction without insurance",
        "today": f"Today: {plain}, {todays_terms(scenario)}",
        "no reserve": f"{capital(plain)}, {'ceiling at the outside price' if w.buying else 'no reserve'}",
        "best reserve": f"{capital(plain)}, best {w.reserve} ({amount})",
        "grid prices": f"Grid prices, best {w.reserve} ({amount})",
        "posted": f"Best posted price ({amount})",
        "myerson": f"{made} for {quoted(prior)}",
        "myerson average": f"{made} for an equal mixture",
    }[kind]


def todays_terms(scenario: Scenario) -> str:
    reserve, w = scenario.todays_reserve, vocabulary(scenario)
    if reserve is None or (reserve == 0 and not w.buying):
        return f"no {w.reserve}"
    return f"{w.reserve} {price(reserve, scenario.unit)}"


def required(scenario: Scenario, entry: ComparedAuction) -> str:
    """The requirements that an auction breaks, as a phrase that can follow "your requirement of"."""
    return listing([scenario.requirements.description(key, vocabulary(scenario)) for key in entry.breaks])


def promise(scenario: Scenario, figure: str) -> str:
    """What an auction does, given its written score: "guarantees a saving of $40"."""
    w = vocabulary(scenario)
    return {
        "revenue": f"guarantees a saving of {figure}" if w.buying else f"guarantees {figure}",
        "regret": f"keeps regret within {figure}",
        "share": f"guarantees {figure} of the ideal {w.revenue}",
    }[scenario.objective]


def first_price_note(scenario: Scenario) -> str:
    """The revenue equivalence theorem, which needs bidders who are alike and do not fear ambiguity."""
    w, plain = vocabulary(scenario), plain_format(scenario)
    if scenario.groups:
        return f"With unlike groups, a first-price auction may {w.earn} more or less than these, so none is shown."
    if scenario.model == "averse":
        return (
            f"{capital(w.bidders)} who fear ambiguity may bid differently in a first-price auction, so none is shown."
        )
    auction = "A first-price auction" if scenario.quantity == 1 else "A first-price (pay-as-bid) auction"
    return (
        f"{auction} {w.earns} the same on average as {plain} with the same {w.reserve}, "
        f"provided that {w.bidders} care only about their average gain and know the true prior."
    )


def ideal_note(scenario: Scenario, *measures: str) -> str:
    """What the ideal is, and what regret and share are if they are among the `measures`."""
    earn = vocabulary(scenario).earn
    sentences = [f"The ideal is what you would {earn} if you knew the true prior."]
    if "regret" in measures:
        sentences.append("Regret is how far you fall short of the ideal.")
    if "share" in measures:
        sentences.append(f"Share is the part of the ideal that you do {earn}.")
    return " ".join(sentences)


def chart_title(scenario: Scenario) -> str:
    if scenario.objective == "revenue":
        return f"What each auction {vocabulary(scenario).earns}"
    return "How near each auction comes to the ideal"


def measure_title(scenario: Scenario) -> str:
    """An axis title for what the scenario's aim measures under one prior."""
    revenue = vocabulary(scenario).revenue
    titles = {"revenue": f"Expected {revenue}", "regret": "Regret", "share": f"Share of the ideal {revenue}"}
    return titles[scenario.objective]


def gain_title(scenario: Scenario) -> str:
    return "Regret avoided" if scenario.objective == "regret" else f"Gain in {vocabulary(scenario).guarantee}"


def meanings(standings: Standings) -> dict[str, str]:
    """An explanation of each kind of rival, to stand beside the chart."""
    scenario, w = standings.scenario, vocabulary(standings.scenario)
    who = f"The {w.best} bid wins" if scenario.quantity == 1 else f"The {scenario.quantity:,} {w.best} bids win"
    plain = f"{who}. The price is the next bid, or the {w.reserve} if that is {w.better}."
    if all_have_grid_prices(scenario):
        plain += f" Your real bids were rounded to the listed {w.values}, so here the price makes up for the rounding."
    explained = {capital(plain_format(scenario)): plain}
    if any(entry.kind == "posted" for entry in standings.entries):
        explained["Posted price"] = f"One price is announced, and a draw chooses among the {w.bidders} who accept it."
    return explained
