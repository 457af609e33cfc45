"""The programs for identical bidders as mathematics, with the paper's equation numbers and a sentence for each line.

A tender is shown as the sale that it is solved as.
"""

from robauction.mechanisms.prior_sets import prior_set
from robauction.problem.scenario import Scenario
from robauction.solvers.statement import Line
from robauction.words.vocabulary import vocabulary


def table_introduction(scenario: Scenario, value_count: int, has_payments: bool) -> str:
    kind = "mixed-integer" if scenario.model == "averse" else "linear"
    chooses = "a chance of winning and a payment" if has_payments else "a chance of winning"
    sentences = [f"This {kind} program chooses {chooses} for every bid, against every combination of rival bids."]
    if not has_payments:
        sentences.append("The payments then follow from the chances, by Theorem 7 of the paper.")
    if scenario.continuous and scenario.requirements.highest_wins:
        sentences.append("It gives only the upper bound, because two different bids can round to the same amount.")
    return " ".join([*sentences, *_about_the_market(scenario, value_count)])


def ranking_introduction(scenario: Scenario, value_count: int, remedy: str) -> str:
    sentences = [
        "There are too many combinations of bids to list, so this smaller linear program covers only lotteries over "
        "ranking rules. A ranking rule has a reserve, and divides the bids above it into bands of equal rank.",
        f"To see the paper's whole program, {remedy}." if not scenario.continuous else "",
    ]
    return " ".join(filter(None, [*sentences, *_about_the_market(scenario, value_count)]))


def _about_the_market(scenario: Scenario, value_count: int) -> list[str]:
    words, sentences = vocabulary(scenario), []
    if scenario.continuous:
        sentences.append(f"Bids are rounded {words.rounded} to one of {value_count} amounts.")
    if words.buying:
        sentences.append(
            "A tender is solved as a sale, in which a supplier's value is the highest cost less their own cost."
        )
    if scenario.turnouts is not None:
        sentences.append("The auction may depend on how many bidders come, and every sum is averaged over that number.")
    if prior_set(scenario).has_unlisted_members:
        sentences.append("The guarantee covers endlessly many priors, so the search adds the worst ones as it goes.")
    return sentences


def table_lines(scenario: Scenario, has_payments: bool) -> tuple[Line, ...]:
    if scenario.model == "averse":
        return _averse_lines(scenario)
    revenue = vocabulary(scenario).revenue
    if has_payments:
        earned = Line(
            r"R_f = n \sum_i f_i \,\bigl(P_f(i) - c\,A_f(i)\bigr)",
            "Revenue is what the bidders pay, less what the seller gives up.",
        )
    else:
        earned = Line(
            r"R_f = n \sum_i f_i \,\bigl(\varphi_f(i) - c\bigr)\, A_f(i)",
            f"Each bid adds its virtual value to the {revenue}, whenever it wins.",
            "(10)",
        )
    return (
        _aim(scenario, "(1)" if has_payments else "(9)"),
        earned,
        _averages(has_payments),
        *(_incentives(scenario) if has_payments else [_monotonicity(scenario)]),
        _supply(scenario, "(5)" if has_payments else "(12)"),
        Line(r"0 \le a(i,t) \le 1", "Every chance lies between 0 and 1.", "(6)" if has_payments else "(13)"),
        *_requirements(scenario),
    )


def _aim(scenario: Scenario, number: str = "") -> Line:
    revenue = vocabulary(scenario).revenue
    if scenario.objective == "regret":
        meaning = f"Make the largest shortfall from a prior's ideal {revenue} as small as possible."
        return Line(r"\min\ \max_f\ \bigl(R^*_f - R_f\bigr)", meaning)
    if scenario.objective == "share":
        meaning = f"Make the smallest share of a prior's ideal {revenue} as large as possible."
        return Line(r"\max\ \min_f\ R_f / R^*_f", meaning)
    return Line(r"\max\ \min_f\ R_f", f"Make the {revenue} under the worst prior as high as possible.", number)


def _averages(has_payments: bool) -> Line:
    wins, pays = r"A_f(i) = \sum_t \pi_f(t)\, a(i,t)", r"P_f(i) = \sum_t \pi_f(t)\, p(i,t)"
    if has_payments:
        meaning = "A bid's chance of winning and its payment are averaged over the rivals' bids."
        return Line(rf"\begin{{gathered}}{wins} \\ {pays}\end{{gathered}}", meaning, "(4)")
    return Line(wins, "A bid's chance of winning is averaged over the rivals' bids.", "(4)")


def _monotonicity(scenario: Scenario) -> Line:
    if scenario.model == "dominant":
        meaning = "A higher bid never wins less often, whatever the rivals bid. This makes honest bidding always best."
        return Line(r"a(i,t) \le a(i+1,t)", meaning, "Like (11)")
    meaning = "A higher bid never wins less often, under any prior. This makes honest bidding best on average."
    return Line(r"A_f(i) \le A_f(i+1)", meaning, "(11)")


def _incentives(scenario: Scenario) -> list[Line]:
    if scenario.model == "dominant":
        honest, lying, when = r"v_i\,a(i,t) - p(i,t)", r"v_i\,a(j,t) - p(j,t)", "whatever the rivals bid"
        numbers = "Like (2)", "Like (3)"
    else:
        honest, lying, when = r"v_i A_f(i) - P_f(i)", r"v_i A_f(j) - P_f(j)", "on average under any prior"
        numbers = "(2)", "(3)"
    lines = [
        Line(rf"{honest} \ge {lying}", f"No false bid beats the honest bid, {when}.", numbers[0]),
        Line(rf"{honest} \ge 0", f"No honest bidder loses money, {when}.", numbers[1]),
    ]
    if scenario.continuous:
        formula = r"p(i,t) = v_i\,a(i,t) - \sum_{j<i} (v_{j+1} - v_j)\,a(j,t)"
        lines.append(Line(formula, "These payments keep the values between two amounts honest too.", "Theorem 7"))
    return lines


def _supply(scenario: Scenario, number: str) -> Line:
    most = "one item is" if scenario.quantity == 1 else f"{scenario.quantity:,} units are"
    return Line(
        rf"\sum_{{b=1}}^{{n}} a(i_b, t_b) \le {scenario.quantity}",
        f"Whatever the bids, at most {most} handed out.",
        number,
    )


def _requirements(scenario: Scenario) -> list[Line]:
    required = scenario.requirements
    formulas = {
        "sale_chance": rf"n \sum_i f_i\, A_f(i) \ge {required.sale_chance * scenario.quantity:g}",
        "highest_wins": r"a(i,t) = 0 \quad \text{if } i < \max t",
        "budget": rf"0 \le p(i,t) \le {required.budget or 0:.10g}\, a(i,t)",
    }
    return [_requirement(scenario, key, formulas[key]) for key in required.in_use]


def _requirement(scenario: Scenario, key: str, formula: str) -> Line:
    return Line(formula, f"Your requirement: {scenario.requirements.description(key, vocabulary(scenario))}.")


def _averse_lines(scenario: Scenario) -> tuple[Line, ...]:
    limits = (
        Line(r"a(i,t) \ge 0", "No chance is negative. A payment may be, because rebates are allowed.", "(26)")
        if scenario.rebates
        else Line(r"a(i,t) \ge 0,\quad p(i,t) \ge 0", "No chance is negative, and no buyer is paid.", "(26), (27)")
    )
    return (
        Line(
            r"\max\ \min_f\ n \sum_i f_i \,\bigl(P_f(i) - c\,A_f(i)\bigr)",
            "Make the revenue under the worst prior as high as possible.",
            "(28)",
        ),
        _averages(has_payments=True),
        Line(r"U_f(i,j) = v_i A_f(j) - P_f(j)", "This is what a buyer with the value i gains by bidding j."),
        Line(r"U_f(i,i) \ge 0", "No honest buyer loses money on average, under any prior.", "(29)"),
        Line(r"D_{ij} \le U_f(i,j)", "The worst case of a bid is at most its gain under each prior.", "(30)"),
        Line(
            r"D_{ij} + (v_i + v_j)\, b_f(i,j) \ge U_f(i,j)",
            "The worst case equals the gain under each prior that is not excused.",
            "(31)",
        ),
        Line(
            r"\sum_f b_f(i,j) \le k - 1,\quad b_f(i,j) \in \{0,1\}",
            "At least one prior is not excused, so the worst case is the smallest gain.",
            "(32)",
        ),
        Line(r"U_f(i,i) \ge D_{ij}", "The honest bid's worst case is at least that of any false bid.", "(33)"),
        _supply(scenario, "(25)"),
        limits,
    )


def table_symbols(scenario: Scenario, has_payments: bool) -> tuple[Line, ...]:
    symbols = [
        Line("i,\\ j" if has_payments else "i", "a bid, counted from the lowest"),
        *([Line("v_i", "the value of that bid")] if has_payments else []),
        Line("t", "the rivals' bids"),
        Line("i_b,\\ t_b", "the bid and the rivals of bidder b"),
        Line("f_i", "the chance of the value i under the prior f"),
        Line(r"\pi_f(t)", "the chance of those rival bids"),
        Line("a(i,t)", "the chance of winning"),
        Line("p(i,t)", "the expected payment") if has_payments else Line(r"\varphi_f(i)", "the virtual value"),
        Line("n", "the number of bidders"),
        Line("c", "the highest cost less the outside price" if scenario.side == "buy" else "the seller's value"),
    ]
    if scenario.model == "averse":
        symbols += [
            Line("k", "the number of priors"),
            Line("D_{ij}", "the worst case of bidding j with the value i"),
            Line("b_f(i,j)", "1 if the prior f is excused from being that worst case"),
        ]
    return (*symbols, *_ideal(scenario))


def _ideal(scenario: Scenario) -> list[Line]:
    meaning = f"the ideal {vocabulary(scenario).revenue}, if the prior f were known to be true"
    return [] if scenario.objective == "revenue" else [Line("R^*_f", meaning)]


def ranking_lines(scenario: Scenario) -> tuple[Line, ...]:
    required, words = scenario.requirements, vocabulary(scenario)
    formulas = {
        "sale_chance": rf"\sum_{{i \le j}} s_f(i,j)\, x(i,j) \ge {required.sale_chance * scenario.quantity:g}",
        "highest_wins": r"x(i,j) = 0 \quad \text{if } i < j",
        "budget": rf"x(i,j) = 0 \quad \text{{if }} v_i > {required.budget or 0:.10g}",
    }
    return (
        _aim(scenario),
        Line(
            r"R_f = \sum_{i \le j} r_f(i,j)\, x(i,j)",
            f"Each band adds to the {words.revenue}, whatever the other bands are.",
        ),
        Line(
            r"\sum_{h < i} x(h,i-1) \le \sum_{j \ge i} x(i,j)",
            "Wherever a band ends, another begins, so a higher bid never ranks lower.",
        ),
        Line(r"\sum_i x(i,m) \le 1,\quad x(i,j) \ge 0", "Every rule has one top band, and only one rule is drawn."),
        *(_requirement(scenario, key, formulas[key]) for key in required.in_use),
    )


def ranking_symbols(scenario: Scenario) -> tuple[Line, ...]:
    required = scenario.requirements
    return (
        Line("x(i,j)", "the chance of drawing a rule in which the bids from i to j form a band"),
        Line("r_f(i,j)", f"what that band {vocabulary(scenario).earns} under the prior f"),
        *([Line("s_f(i,j)", "how many units that band wins on average")] if required.sale_chance else []),
        *([Line("v_i", "the value of the bid i")] if required.budget is not None else []),
        Line("m", "the highest bid"),
        *_ideal(scenario),
    )
