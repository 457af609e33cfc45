"""What a sweep shows, in plain text."""

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.compare import words
from robauction.analysis.compare.redesign import WITHOUT_ADDED_CONSTRAINTS, concessions
from robauction.analysis.explain.choices import form_titles
from robauction.paper.theorems import diagnose
from robauction.what_if.findings import SweepFindings
from robauction.what_if.thresholds import thresholds
from robauction.words.formatting import brief
from robauction.words.vocabulary import vocabulary

CHART_TITLE = "What each form of auction guarantees"
_MEANINGS = {
    "Theorem 3": "every prior has the same threshold, and the optimum uses it as its reserve",
    "Theorem 4": "the prior with the higher threshold is the worst case, and sets the optimum's reserve",
    "Theorem 5": "the prior with the lower threshold is the worst case, and sets the optimum's reserve",
    "Theorem 6": "neither threshold will do, and Algorithm 1 balances the two priors",
    "Algorithm 1": "the algorithm balances the two priors, although an assumption of Theorem 6 fails",
}


def subject(sweep: SweepFindings, form: str) -> str:
    """A form in a sentence."""
    scenario = sweep.dial.scenario
    plain = f"the best {vocabulary(scenario).reserve} {'for all' if scenario.groups else 'alone'}"
    is_exact = all(fact.measure == "share" for fact in scenario.facts)
    best = "the exact optimum" if is_exact else "the best auction found"
    return {"reserve": plain, "simple": "the best simple rule", "any": best}[form]


def leading_form(sweep: SweepFindings) -> str:
    """The scenario's own form if it has a line, or else the most general one that does."""
    own = sweep.dial.scenario.form
    return own if own in sweep.forms or not sweep.forms else sweep.forms[-1]


def verdict(sweep: SweepFindings) -> str:
    scenario, form, phrase = sweep.scenario, leading_form(sweep), sweep.dial.phrase
    if not (line := sweep.line(form)):
        return "No auction meets the requirements at any of these settings."
    first, last = min(line), max(line)
    figures = {setting: _alone(sweep, design.guarantee) for setting, design in line.items()}
    opening = f"{subject(sweep, form)} {words.promise(scenario, figures[first])}"
    if first == last:
        return words.finding(scenario, f"{opening} {phrase(first)}")
    if len(set(figures.values())) == 1:
        return words.finding(scenario, f"{opening} at every point")
    return words.finding(scenario, f"{opening} {phrase(first)}, and {figures[last]} {phrase(last)}")


def details(sweep: SweepFindings) -> list[str]:
    sentences = [*_widest_lead(sweep), *concessions(sweep.dial.scenario, sweep.scenario, "This guarantee")]
    if None in sweep.designs.values():
        sentences.append("A line is missing wherever that form of auction cannot meet the requirements.")
    return [*sentences, *_unproved(sweep), *([WITHOUT_ADDED_CONSTRAINTS] if sweep.dropped_constraints else [])]


def note(sweep: SweepFindings) -> str:
    """How to read the chart."""
    scenario, w = sweep.dial.scenario, vocabulary(sweep.dial.scenario)
    sentences = ["Each auction is designed again at every point."]
    if scenario.priors:
        sentences.append(f"A prior's threshold is the {w.reserve} that would be best if that prior were certain.")
    if sweep.dial.key == "buyers" and scenario.turnouts is not None:
        sentences.append(f"On average, the same share of the {w.bidders} comes.")
    if sweep.dial.key == "seller_value" and not w.buying:
        sentences.append("Revenue is counted on top of the seller's value.")
    return " ".join(sentences)


def theorem_notes(sweep: SweepFindings) -> list[str]:
    """What each marked stretch means or, for a scenario of the paper's kind, why none is marked."""
    if sweep.stretches:
        return [f"{name}: {_MEANINGS[name]}." for name in dict.fromkeys(each.theorem for each in sweep.stretches)]
    last = sweep.dial.at(sweep.settings[-1])
    return [] if last.is_wider else [diagnose(last).explanation]


def table(sweep: SweepFindings) -> tuple[list[str], list[list[str]]]:
    """The header and the rows: each form's guarantee, and each prior's threshold."""
    scenario, titles, written = sweep.scenario, form_titles(sweep.scenario), sweep.written
    header = [sweep.dial.title, *(titles[form] for form in sweep.forms)]
    header += [f"Threshold: {each.name}" for each in thresholds(scenario)]
    rows = []
    for setting in sweep.settings:
        designs = (sweep.designs.get((form, setting)) for form in sweep.forms)
        amounts = (each.amount for each in thresholds(sweep.dial.at(setting)))
        rows.append(
            [
                sweep.dial.written(setting),
                *(written.figure(design.guarantee) if design else "–" for design in designs),
                *("–" if amount is None else brief(amount, scenario.unit, scenario.scale) for amount in amounts),
            ]
        )
    return header, rows


def _alone(sweep: SweepFindings, guarantee: float) -> str:
    """A guarantee as Design will show it."""
    return GuaranteeWriter(sweep.scenario, guarantee).figure(guarantee)


def _widest_lead(sweep: SweepFindings) -> list[str]:
    """Where a more elaborate auction is most worth having. The scenario's own form is preferred."""
    form, alone, written = leading_form(sweep), sweep.line("reserve"), sweep.written
    if form == "reserve" and sweep.forms:
        form = sweep.forms[-1]
    pairs = {at: (alone[at].guarantee, design.guarantee) for at, design in sweep.line(form).items() if at in alone}
    if form == "reserve" or len(pairs) < 2:
        return []
    widest = max(pairs, key=lambda setting: written.gain(*pairs[setting]))
    plain, ours, lead = subject(sweep, "reserve"), subject(sweep, form), pairs[widest]
    as_on_design = GuaranteeWriter(sweep.scenario, *lead)
    if as_on_design.gain(*lead) <= 0 or as_on_design.reads_alike(*lead):
        return [f"At no point does {ours} beat {plain}."]
    if len({as_on_design.gap(*pair) for pair in pairs.values()}) == 1:
        return [f"The lead of {ours} over {plain} is always {as_on_design.gap(*lead)}."]
    return [f"The lead of {ours} over {plain} is widest {sweep.dial.phrase(widest)}, at {as_on_design.gap(*lead)}."]


def _unproved(sweep: SweepFindings) -> list[str]:
    gaps = [(design.guarantee, design.bound) for design in sweep.designs.values() if design]
    widest = max(gaps, key=lambda gap: sweep.written.gain(*gap), default=(0.0, 0.0))
    if sweep.written.reads_alike(*widest) or not sweep.written.gain(*widest):
        return []
    return [
        "Where the exact optimum is not proved, the chart shows the best auction found. "
        f"No auction beats it by more than {sweep.written.gap(*widest)}."
    ]
