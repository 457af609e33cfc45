"""What the three aims side by side show, in plain text."""

from dataclasses import replace

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.compare import words
from robauction.analysis.compare.aims import Aims
from robauction.analysis.compare.redesign import concessions
from robauction.words.formatting import Rounded, capital, is_noticeable, listing, quoted
from robauction.words.vocabulary import Vocabulary, vocabulary


def group_name(aims: Aims, group: list[str]) -> str:
    """A name for the aims that lead to the same auction."""
    if len(group) == len(aims.solutions):
        return "Any of the three aims"
    return capital(", or ".join(_for(aims, aim).aim for aim in group))


def table(aims: Aims) -> tuple[list[str], list[list[str]]]:
    """The header and rows: each aim's auction, judged by each aim."""
    header = ["Aim", *(capital(_for(aims, measure).guarantee) for measure in aims.solutions)]
    return header, [
        [group_name(aims, group), *(_score(aims, group[0], measure) for measure in aims.solutions)]
        for group in aims.tied()
    ]


def verdict(aims: Aims) -> str:
    """The trade-off in money alone. `details` then names the aims and explains them."""
    return words.finding(aims.scenario, _trade_off(aims))


def _trade_off(aims: Aims) -> str:
    scenario, w, auction = aims.judged, vocabulary(aims.judged), words.designed(aims.judged)
    aim = _other_aim(aims)
    if aim is None:
        where = "with one prior" if len(scenario.priors) == 1 else "here"
        return f"the aim makes no difference {where}, because the same {auction} serves all three aims"
    safest, other = aims.figures("revenue", "revenue"), aims.figures(aim, "revenue")
    prior, written = int((other - safest).argmax()), Rounded([aims.size], scenario.unit)
    subject = f"compared with the safest {auction}, yours" if aim == aims.scenario.objective else f"another {auction}"
    before, after = written(float(safest.min())), written(float(other.min()))
    cost = (
        f"its {w.guarantee} is still {before}"
        if after == before
        else f"its {w.guarantee} is {after} instead of {before}"
    )
    if not is_noticeable(max(other[prior] - safest[prior], 0), max(safest[prior], aims.size)):
        return f"{subject} gains almost nothing here, and {cost}"
    more = written.gap_with_percent(float(safest[prior]), float(other[prior]))
    link = "and" if after == before else "but"
    return f"{subject} {w.earns} {more} more if {quoted(scenario.names[prior])} is true, {link} {cost}"


def _other_aim(aims: Aims) -> str | None:
    """An aim whose auction differs from the safest one. The scenario's own aim is preferred."""
    others = [aim for group in aims.tied()[1:] for aim in group]
    return aims.scenario.objective if aims.scenario.objective in others else next(iter(others), None)


def details(aims: Aims) -> list[str]:
    sentences = [words.ideal_note(aims.scenario, "regret", "share")]
    if aim := _other_aim(aims):
        whose = "Your" if aim == aims.scenario.objective else "The other"
        sentences.append(f"{whose} {words.designed(aims.scenario)} is made for the {_for(aims, aim).aim}.")
    sentences += concessions(aims.scenario, aims.solutions[aims.scenario.objective].scenario, "Regret and share")
    if unproved := [_for(aims, aim).aim for aim in aims.unproved()]:
        sentences.append(f"A better auction may exist for {listing(unproved)}.")
    return sentences


def _score(aims: Aims, aim: str, measure: str) -> str:
    column = (aims.score(each, measure) for each in aims.solutions)
    return GuaranteeWriter(aims.solutions[measure].scenario, *column).figure(aims.score(aim, measure))


def _for(aims: Aims, aim: str) -> Vocabulary:
    return replace(vocabulary(aims.scenario), objective=aim)
