"""The one table of which settings can go together. The library, the page and the manual all read it.

A *feature* is a setting that goes beyond the paper. `FEATURES` says which models each works with, and `CLASHES` lists
the pairs that cannot be combined, with the reason.
"""

import itertools
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from robauction.problem.requirements import KEYS as REQUIREMENTS
from robauction.words.formatting import capital, listing

Settings = Mapping[str, Any]  # a scenario's keys and their values

LINEAR_MODELS = ("neutral", "dominant")
NEEDS_ANOTHER_MODEL = "Not available in this model. It needs the “Always truthful” model."


class Feature(NamedTuple):
    """`name` is what a page calls the feature. `removal` gives the changes that switch it off.

    `remedy` says the same in the words of a scenario file, and `offer` in the words of a page.
    """

    name: str
    is_used: Callable[[Settings], bool]
    removal: Callable[[Settings], dict[str, Any]]
    remedy: str
    offer: str
    models: tuple[str, ...] = ("dominant",)


def _plain_key(key: str, default: object, name: str, remedy: str, offer: str) -> Feature:
    return Feature(name, lambda settings: settings[key] != default, lambda _: {key: default}, remedy, offer)


def _requirement(key: str, name: str, offer: str) -> Feature:
    return Feature(
        name,
        lambda settings: key in settings["requirements"].in_use,
        lambda settings: {"requirements": settings["requirements"].without(key)},
        f"Remove {key} from the requirements",
        offer,
        LINEAR_MODELS,
    )


# Of two features that clash, the later one gives way, unless the user has just asked for it.
FEATURES = {
    "groups": _plain_key("groups", (), "groups of bidders", "Remove the groups", "treat all bidders alike"),
    "facts": _plain_key("facts", (), "facts", "Remove the facts", "drop the facts"),
    "quantity": _plain_key("quantity", 1, "several units", "Set quantity to 1", "trade only one unit"),
    "side": Feature(
        "a tender",
        lambda settings: settings["side"] == "buy",
        lambda _: {"side": "sell", "outside_price": None},
        'Set side to "sell"',
        "make it a sale",
    ),
    "turnout": Feature(
        "an uncertain turnout",
        lambda settings: any(prior.turnout is not None for prior in settings["priors"]),
        lambda settings: {"priors": [replace(prior, turnout=None) for prior in settings["priors"]]},
        "Remove the turnout from each prior",
        "assume that every bidder comes",
    ),
    "radius": _plain_key("radius", 0.0, "doubt", "Set radius to 0", "drop the doubt about the priors"),
    "mixtures": _plain_key(
        "mixtures", False, "mixtures", "Set mixtures to false", "stop covering mixtures of the priors"
    ),
    "objective": _plain_key(
        "objective", "revenue", "an aim of regret or share", 'Set objective to "revenue"', "aim for guaranteed revenue"
    ),
    "continuous": _plain_key(
        "continuous", False, "continuous values", "Set continuous to false", "use only the listed values"
    )._replace(models=LINEAR_MODELS),
    "sale_chance": _requirement("sale_chance", "a least chance of sale", "drop the least chance of sale"),
    "highest_wins": _requirement("highest_wins", "the rule that the best bid wins", "let another bid win at times"),
    "budget": _requirement("budget", "a budget", "drop the budget"),
}
# These replace the priors themselves, so no simple change removes them. Any other feature gives way to them.
_STRUCTURAL = ("groups", "facts")

_NO_PROOF = "no guarantee can be proved for both together"
CLASHES: dict[frozenset[str], str] = {
    frozenset(pair): reason
    for some, others, reason in [
        (["radius"], ["mixtures"], _NO_PROOF),
        (
            ["objective"],
            ["radius", "mixtures", "facts"],
            "regret and share need the ideal revenue of every prior covered, which is known only for the listed ones",
        ),
        (REQUIREMENTS, ["radius", "mixtures", "facts"], "requirements are checked only under the listed priors"),
        (REQUIREMENTS, ["groups"], "requirements are checked only for bidders who are all alike"),
        (["highest_wins", "budget"], ["quantity", "turnout"], "that requirement needs one item and a fixed turnout"),
        (["budget"], ["side"], "a budget limits what a winner pays, and in a tender the winner is paid"),
        (["facts"], ["quantity", "turnout"], "a guarantee from facts needs one item and a fixed turnout"),
        (["facts"], ["radius", "mixtures"], "facts already cover every prior that meets them"),
        (["groups"], ["quantity", "turnout"], "an auction for groups needs one item and a fixed turnout"),
        (
            ["groups"],
            ["radius", "mixtures", "facts"],
            "with groups a higher bid can lower the revenue, so only the listed priors can be covered",
        ),
    ]
    for pair in itertools.product(some, others)
}


class Conflict(NamedTuple):
    """Settings that clash. `changes` resolve the clash, and `offer` describes those changes in lower case."""

    message: str
    changes: dict[str, Any]
    offer: str


def features_in_use(settings: Settings) -> list[str]:
    return [key for key, feature in FEATURES.items() if feature.is_used(settings)]


def obstacle(scenario: Any, choice: str) -> str | None:
    """Why a page must disable a choice, or None if it is allowed. `choice` is a key of `FEATURES`, or a model."""
    used = features_in_use(vars(scenario))
    if choice not in FEATURES:
        unsuited = [FEATURES[key].name for key in used if choice not in FEATURES[key].models]
        return f"Not available with {listing(unsuited)}." if unsuited else None
    for other in used:
        if reason := CLASHES.get(frozenset((choice, other))):
            return f"Not available with {FEATURES[other].name}, because {reason}."
    return None if scenario.model in FEATURES[choice].models else NEEDS_ANOTHER_MODEL


def conflicts(settings: Settings, asked: Collection[str] = ()) -> list[Conflict]:
    """Where one of two features must give way, those that were just `asked` for stay."""
    between_features = _between_features(settings, asked)
    remaining = {**settings, **{key: value for each in between_features for key, value in each.changes.items()}}
    return [*_of_side(remaining), *_of_model(remaining), *between_features]


def _of_side(settings: Settings) -> list[Conflict]:
    found = []
    if settings["side"] == "sell" and settings["outside_price"] is not None:
        message = 'outside_price applies only to buying. Remove it, or set side to "buy".'
        found.append(Conflict(message, {"outside_price": None}, "drop the outside price"))
    if settings["side"] == "buy" and settings["outside_price"] is None:
        message = "Buying needs an outside_price, since savings are counted from it. Enter what a unit costs elsewhere."
        found.append(Conflict(message, {"outside_price": settings["values"][-1]}, "count savings from the top cost"))
    if settings["side"] == "buy" and settings["seller_value"]:
        message = "seller_value applies only to selling; in a tender, outside_price plays that part. Set it to 0."
        found.append(Conflict(message, {"seller_value": 0.0}, "drop the seller's value"))
    return found


def _of_model(settings: Settings) -> list[Conflict]:
    unsuited = [key for key in features_in_use(settings) if settings["model"] not in FEATURES[key].models]
    if not unsuited:
        return []
    message = (
        f"{listing(unsuited, len(FEATURES))} cannot be used with the {settings['model']} model, whose auctions are "
        'proved truthful only in a plainer sale. Set model to "dominant", which is always truthful.'
    )
    return [Conflict(message, {"model": "dominant", "rebates": False}, "make the auction always truthful")]


def _between_features(settings: Settings, asked: Collection[str]) -> list[Conflict]:
    found, staying = [], list[str]()
    for key in sorted(features_in_use(settings), key=lambda key: key not in (*_STRUCTURAL, *asked)):
        other = next((other for other in staying if frozenset((key, other)) in CLASHES), None)
        if other is None:
            staying.append(key)
            continue
        feature, reason = FEATURES[key], CLASHES[frozenset((key, other))]
        changes = feature.removal(settings)
        settings = {**settings, **changes}
        message = f"{key} and {other} cannot be used together, because {reason}. {feature.remedy}."
        found.append(Conflict(message, changes, feature.offer))
    return found


def manual_table() -> str:
    """The table for the manual, in Markdown. A test checks that the manual has it."""
    rows = ["| Setting | Models | Cannot be combined with |", "| --- | --- | --- |"]
    for key, feature in FEATURES.items():
        others = [f"`{other}`" for other in FEATURES if frozenset((key, other)) in CLASHES]
        rows.append(f"| {capital(feature.name)} (`{key}`) | {', '.join(feature.models)} | {', '.join(others)} |")
    return "\n".join(rows)
