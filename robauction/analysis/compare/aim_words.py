"""What the three aims side by side show, in plain text."""

from dataclasses import replace

from robauction.analysis.compare import words
from robauction.analysis.compare.aims import Aims
from robauction.words.formatting import capital, difference, is_noticeable, listing, quoted
from robauction.words.vocabulary import Vocabulary, vocabulary


def group_name(aims: Aims, group: list[str]) -> str:
    """The aims that lead to one auction."""
    if len(group) == len(aims.solutions):
        return "Any of the three aims"
    return capital(", or ".join(_for(aims, aim).aim for aim in group))


def table(aims: Aims) -> tuple[list[str], list[list[str]]]:
    """The header and rows: each aim's auction, judged by each aim."""
    header = ["Aim", *(f"{each} at worst" for each in (capital(vocabulary(aims.scenario).revenue), "Regret", "Share"))]
    return header, [
        [group_name(aims, group), *(_score(aims, group[0], measure) for measure in aims.solutions)]
        for group in aims.tied()
    ]


def verdict(aims: Aims) -> str:
    scenario, w = aims.judged, vocabulary(aims.judged)
    others = [group[0] for group in aims.tied()[1:]]
    if not others:
        lone = " with one prior" * (len(scenario.priors) == 1)
        return f"The aim makes no difference{lone or ' here'}: one auction is as good as any for all three."
    aim = aims.scenario.objective if aims.scenario.objective in others else others[0]
    safest = aims.figures("revenue", "revenue")
    change = aims.figures(aim, "revenue") - safest
    prior, given_up = int(change.argmax()), safest.min() - aims.score(aim, "revenue")
    aiming = f"Aiming for {'the ' * (aim == 'share')}{_for(aims, aim).aim}"
    cost = difference(given_up if given_up > 0 else 0, safest.min(), scenario.unit)
    if not is_noticeable(max(change[prior], 0), max(safest[prior], aims.size)):
        return f"{aiming} gains almost nothing here, and takes {cost} off the {w.guarantee}."
    more = difference(change[prior], safest[prior], scenario.unit)
    return (
        f"{aiming} {w.earns} {more} more if {quoted(scenario.names[prior])} is true, "
        f"and takes {cost} off the {w.guarantee}."
    )


def details(aims: Aims) -> list[str]:
    sentences = [words.ideal_note(aims.scenario)]
    sentences += words.concessions(aims.scenario, aims.solutions[aims.scenario.objective].scenario, "Regret and share")
    if unproved := [_for(aims, aim).aim for aim in aims.unproved()]:
        sentences.append(f"A better auction may exist for {listing(unproved)}.")
    return sentences


def _score(aims: Aims, aim: str, measure: str) -> str:
    return words.score(aims.solutions[measure].scenario, aims.score(aim, measure), aims.size)


def _for(aims: Aims, aim: str) -> Vocabulary:
    return replace(vocabulary(aims.scenario), objective=aim)
