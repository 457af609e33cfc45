"""What a stress test shows, in plain text."""

from robauction.analysis.amounts import amount_beside, rise
from robauction.analysis.stress.results import Finding, Findings
from robauction.solvers.solution import Solution
from robauction.words.formatting import money, percent, price, quoted


def outcome(result: Findings, finding: Finding) -> str:
    """The revenue, and its fall as a share of the guarantee where there is one."""
    earned, fall = amount_beside(finding.revenue, result.guarantee, result.scenario), result.shortfall(finding)
    measurable = fall and rise(0, result.guarantee, result.scenario) > 0
    return f"{earned} ({percent(-fall / result.guarantee)})" if measurable else earned


def verdict(result: Findings) -> str:
    guarantee = amount_beside(result.guarantee, result.guarantee, result.scenario)
    if result.shortfall(result.worst):
        found = f"an unlisted prior under which revenue falls from {guarantee} to {outcome(result, result.worst)}"
    else:
        found = f"no unlisted prior under which revenue falls below {guarantee}"
    lying = "no reason to lie" if result.lie is None else "a reason not to bid honestly"
    joint = "and" if bool(result.shortfall(result.worst)) == (result.lie is not None) else "but"
    return f"A search (not a proof) found {found}, {joint} {lying}."


def details(result: Findings) -> list[str]:
    sentences = ["The guarantee covers the listed priors only."]
    if result.shortfall(result.worst):
        sentences.append(f"The worst found is {result.worst.description}.")
    if len(result.scenario.priors) > 1 and result.worst is not result.mixture:
        falls = result.shortfall(result.mixture)
        mixed = f"Merely mixing the listed priors can give {outcome(result, result.mixture)}."
        sentences.append(mixed if falls else "No mixture of the listed priors was found to earn less.")
    return [*sentences, honesty(result)]


def honesty(result: Findings) -> str:
    if result.always_truthful:
        return "Honest bidding is best whatever the rivals bid, so no prior can give a reason to lie."
    if result.lie is None:
        return "Honest bidding stayed best under every prior tried."
    lie, unit = result.lie, result.scenario.unit
    holds = "also fears" if result.scenario.model == "averse" else "believes in"
    action = "staying away" if lie.bid is None else f"bidding {price(lie.bid, unit)}"
    return (
        f"A buyer with value {price(lie.value, unit)} who {holds} {lie.finding.description} "
        f"gains {money(lie.gain, unit)} by {action}."
    )


def repair_verdict(before: Findings, added: Finding, after: Solution) -> str:
    """What changed when a finding became the scenario's last prior."""
    name, now = quoted(after.scenario.names[-1]), after.worst_case_revenue
    old, new, was, earns = (
        amount_beside(amount, before.guarantee, after.scenario)
        for amount in (before.guarantee, now, added.revenue, float(after.verification.revenue[-1]))
    )
    moved = f"stays at {new}" if old == new else f"moved from {old} to {new}"
    change = "as the old one did" if was == earns else f"where the old one earned {was}"
    return f"Added {name}. The guarantee {moved}, and now covers it: the new auction earns {earns} there, {change}."
