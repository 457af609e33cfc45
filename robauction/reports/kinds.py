"""What a report says about the market. This is for listed priors, and facts and groups override what differs."""

from typing import NamedTuple

import plotly.graph_objects as go

from robauction.analysis.explain import fact_charts, heatmaps, summary
from robauction.analysis.explain.fact_worth import band_risk, fact_worths
from robauction.analysis.explain.groups import charts as group_charts
from robauction.analysis.explain.groups import words as group_words
from robauction.analysis.explain.pictures import winners_picture
from robauction.analysis.stress.wrong_facts import wrong_facts
from robauction.charts.priors import priors_chart
from robauction.mechanisms.prior_sets import prior_set
from robauction.priors.grouping import group_alone
from robauction.problem import facts
from robauction.reports.drawing import MOST_CELLS_ACROSS
from robauction.reports.prior_table import left_out
from robauction.rules.random_reserve import why_random
from robauction.rules.requirements import form_obstacle
from robauction.solvers.simple import simple_solution
from robauction.solvers.solution import Solution
from robauction.words.formatting import brief, count, listing, price
from robauction.words.vocabulary import vocabulary


class ReportChart(NamedTuple):
    name: str
    figure: go.Figure
    heading: str
    about: str = ""


class ReportSection(NamedTuple):
    """A section that asks one thing, and answers it with a sentence, its reasons and some charts."""

    heading: str
    answer: str
    details: list[str]
    charts: list[ReportChart]
    terms: dict[str, str] | None = None  # explained under the charts


class Telling:
    def __init__(self, solution: Solution) -> None:
        self.solution, self.scenario, self.words = solution, solution.scenario, vocabulary(solution.scenario)
        # The best reserve alone, unless it cannot meet the requirements.
        can_be_alone = not form_obstacle(self.scenario, "reserve")
        self.reserve = simple_solution(self.scenario.replace(form="reserve")) if can_be_alone else None

    def opening(self) -> str:
        """What the auction is designed for, for a reader who is about to meet the word "prior"."""
        words, count_of_priors = self.words, len(self.scenario.priors)
        if count_of_priors == 1:
            return (
                f"The auction is designed for one estimate of {words.bidders}' {words.values}, which is called a prior."
            )
        names = listing([summary.short_name(self.scenario, prior) for prior in range(count_of_priors)])
        return (
            f"We are unsure of the {words.bidders}' {words.values}, so the auction is designed for "
            f"{count_of_priors:,} possible markets at once. Each is called a prior: {names}."
        )

    def how_values_are_drawn(self) -> str:
        return f"Their {self.words.values} are private, and drawn independently from the same prior."

    def what_is_true(self) -> str:
        """What must be true of the market for the guarantee to hold."""
        scenario, priors = self.scenario, len(self.scenario.priors)
        subject = "The prior below" if priors == 1 else f"One of the {priors:,} priors"
        if scenario.radius:
            return f"{subject} is true, except that {self.words.doubt(scenario.radius)}."
        if scenario.mixtures and priors > 1:
            return f"{subject} is true, or each {self.words.bidder} is drawn at random from one blend of them."
        return f"{subject} is true."

    def auction_charts(self) -> list[ReportChart]:
        solution, scenario = self.solution, self.scenario
        if solution.drawn_rules:
            return [self._who_wins()]
        note, bids = heatmaps.reading_note(scenario), len(solution.mechanism.values)
        if bids > MOST_CELLS_ACROSS:
            note += f" About {MOST_CELLS_ACROSS} of the {bids:,} bids are drawn; the rule covers them all."
        return [
            ReportChart("allocation", heatmaps.allocation_chart(solution, 260), "Chance of winning"),
            ReportChart("payment", heatmaps.payment_chart(solution, 260), heatmaps.payment_title(solution), note),
        ]

    def _who_wins(self) -> ReportChart:
        picture = winners_picture(self.solution, 280)
        about = why_random(self.words) if len(self.solution.drawn_rules) > 1 else ""
        return ReportChart("rule", picture.figure, picture.title, about)

    def market_charts(self) -> list[ReportChart]:
        solution, scenario = self.solution, self.scenario
        worst = solution.worst_prior if prior_set(scenario).has_unlisted_members else None
        about = f"{summary.worst_member(solution) if worst else ''} {left_out(scenario)}".strip()
        return [ReportChart("priors", priors_chart(scenario, 230, worst), "The priors", about)]

    def cautions(self) -> list[str]:
        """Risks of this kind of market, which stand beside the rule because a reader may stop there."""
        return []

    def sections(self) -> list[ReportSection]:
        """Questions that only this kind of market raises."""
        return []

    def terms(self) -> dict[str, str]:
        return {}


class _FactsTelling(Telling):
    def opening(self) -> str:
        words, known = self.words, [facts.description(fact, self.words) for fact in self.scenario.facts]
        lowest, highest = (price(self.scenario.values[end], words.unit) for end in (0, -1))
        return (
            f"We know that {words.bidders}' {words.values} lie between {lowest} and {highest}, and that "
            f"{listing(known, len(known))}. The auction is designed for every market that fits these facts."
        )

    def what_is_true(self) -> str:
        if self.scenario.priors:
            return "The true prior fits every one of the facts, or is one of the priors below."
        return "The true prior fits every one of the facts."

    def market_charts(self) -> list[ReportChart]:
        return []

    def cautions(self) -> list[str]:
        return [band_risk(self.solution, self.reserve)] if self.reserve else []

    def sections(self) -> list[ReportSection]:
        solution, worths = self.solution, sorted(fact_worths(self.scenario), key=lambda worth: -worth.adds)
        about = (
            "Every market that fits the facts runs inside the shaded region. In the worst one that we found, the "
            f"auction {self.words.earns} {brief(solution.guarantee.worst_revenue, self.words.unit)} on average."
        )
        chart = ReportChart(
            "facts", fact_charts.region_chart(solution, 260), fact_charts.share_title(self.words), about
        )
        details = [worth.sentence for worth in worths[1:]]
        wrong = wrong_facts(solution)
        wrong_chart = ReportChart("wrong-facts", wrong.chart, "The guarantee of this auction if one fact is wrong")
        return [
            ReportSection("What is each fact worth?", worths[0].sentence, details, [chart]),
            ReportSection("What if a fact is wrong?", wrong.verdict, wrong.details, [wrong_chart]),
        ]

    def terms(self) -> dict[str, str]:
        words = self.words
        return {
            "fact": f"A bound on a share of the {words.bidders}, or on the average or spread of their {words.values}."
        }


class _GroupsTelling(Telling):
    def opening(self) -> str:
        scenario, words = self.scenario, self.words
        groups = [
            f"{group_words.group_name(scenario, place)} ({count(group.buyers, words.bidder)})"
            for place, group in enumerate(scenario.groups)
        ]
        return f"The {words.bidders} fall into groups: {listing(groups)}. {super().opening()}"

    def how_values_are_drawn(self) -> str:
        words = self.words
        return (
            f"Their {words.values} are private and independent, and each group has its own distribution. "
            f"We know which group each {words.bidder} is in."
        )

    def auction_charts(self) -> list[ReportChart]:
        return [self._who_wins()]

    def market_charts(self) -> list[ReportChart]:
        scenario = self.scenario
        return [
            ReportChart(
                f"priors{place}",
                priors_chart(group_alone(scenario, place), 200),
                f"The priors for {group_words.group_name(scenario, place)}",
                left_out(scenario) if place == len(scenario.groups) - 1 else "",
            )
            for place in range(len(scenario.groups))
        ]

    def cautions(self) -> list[str]:
        if self.reserve is None or group_words.treats_all_alike(self.solution):
            return []
        return [group_words.if_mistaken(self.solution, self.reserve), group_words.may_be_forbidden(self.scenario)]

    def sections(self) -> list[ReportSection]:
        solution, reserve = self.solution, self.reserve
        if reserve is None or group_words.treats_all_alike(solution):
            return []
        wins = ReportChart("wins", group_charts.wins_chart(solution, reserve), "How often each group wins")
        mistakes = ReportChart(
            "mistakes",
            group_charts.mistakes_chart(solution, reserve),
            "If we are wrong about which group is strong",
            group_words.reading_mistakes(self.scenario),
        )
        details = [
            group_words.why_favouring_pays(self.scenario),
            group_words.who_wins(solution, reserve),
            group_words.best_bid_loses(solution),
        ]
        answer = group_words.what_favouring_earns(solution, reserve)
        return [ReportSection("What does favouring a group bring, and cost?", answer, details, [wins, mistakes])]

    def terms(self) -> dict[str, str]:
        return {"group": f"Some {self.words.bidders} who are alike, and whom we can tell from the others."}


def telling_of(solution: Solution) -> Telling:
    scenario = solution.scenario
    return (_GroupsTelling if scenario.groups else _FactsTelling if scenario.facts else Telling)(solution)
