"""A comparison's figures, written out as rows of plain text."""

from robauction.analysis.compare import words
from robauction.analysis.compare.standings import ComparedAuction, Standings
from robauction.words.formatting import brief, brief_range, capital, chance_range
from robauction.words.vocabulary import vocabulary


def table(standings: Standings) -> tuple[list[str], list[list[str]]]:
    """The header and the rows. Auctions with the same figures under every prior share a row."""
    rows = [
        {"Auction": " · ".join(entry.name for entry in group), **_figures(standings, group[0])}
        for group in table_groups(standings)
    ]
    return list(rows[0]), [list(row.values()) for row in rows]


def table_groups(standings: Standings) -> list[list[ComparedAuction]]:
    """The auctions of each row. Grid prices are a device of the model that no seller would run, so they have none."""
    groups = ([entry for entry in group if entry.kind != "grid prices"] for group in standings.alike())
    return [group for group in groups if group]


def table_note(standings: Standings) -> str:
    scenario = standings.scenario
    return f"{words.ideal_note(scenario, 'regret', scenario.objective)} A range covers the listed priors."


def _figures(standings: Standings, entry: ComparedAuction) -> dict[str, str]:
    scenario, w, size = standings.scenario, vocabulary(standings.scenario), standings.size
    sales, surplus = entry.sale_chance.tolist(), entry.buyer_surplus.tolist()
    figures = {"Share at worst": standings.written.figure(entry.score)} if scenario.objective == "share" else {}
    figures |= {
        f"{capital(w.revenue)} at worst": brief(entry.worst_case, scenario.unit, size),
        "Average": brief(float(entry.revenue.mean()), scenario.unit, size),
        "Largest regret": brief(float(standings.regret(entry).max()), scenario.unit, size),
        f"Chance of a {w.sale}" if scenario.quantity == 1 else f"Share {w.sold}": chance_range(min(sales), max(sales)),
        f"{capital(w.bidders)}' surplus": brief_range(min(surplus), max(surplus), scenario.unit, size),
    }
    if scenario.requirements:
        figures["Meets your requirements"] = "No" if entry.breaks else "Yes"
    return figures
