"""Groups of unlike bidders, such as an incumbent against entrants. The seller sees who is in which group."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from robauction.errors import InputError, excerpt
from robauction.problem import fields
from robauction.problem.prior import Prior

FEWEST_GROUPS, MOST_GROUPS = 2, 3
_EXAMPLE = '[{"name": "Incumbent", "buyers": 1}, {"name": "Entrants", "buyers": 3}]'


@dataclass(frozen=True)
class Group:
    """A known number of bidders whose values all follow one distribution.

    Attributes:
        name: Any text, different for each group of a scenario.
        buyers: How many bidders are in the group.

    Raises:
        InputError: If the name is empty, or the number of bidders is not a whole number of 1 or more.

    Examples:
        >>> from robauction.problem.groups import Group
        >>> Group("Entrants", 3).to_dict()
        {'name': 'Entrants', 'buyers': 3}
    """

    name: str
    buyers: int

    def __post_init__(self) -> None:
        if not fields.text(self.name, "groups: name").strip():
            raise InputError("groups: a name is empty. Give every group a name.")
        object.__setattr__(self, "buyers", fields.whole_number(self.buyers, f'buyers of group "{excerpt(self.name)}"'))

    def to_dict(self) -> dict[str, Any]:
        """The group's entry in a scenario file."""
        return {"name": self.name, "buyers": self.buyers}


def checked_groups(given: object) -> tuple[Group, ...]:
    """The groups of a scenario, from `Group`s or their entries in a file. None and an empty list mean no groups."""
    if given is None or (isinstance(given, list | tuple) and not given):
        return ()
    listed = fields.entries(given, "groups", _EXAMPLE)
    if not FEWEST_GROUPS <= len(listed) <= MOST_GROUPS:
        raise InputError(
            f"groups: the list has {len(listed):,}, but a market needs two or three. "
            "Give two or three groups, or leave groups out if all the bidders are alike."
        )
    groups: dict[str, Group] = {}
    keys = ("name", "buyers")
    for place, entry in enumerate(listed, 1):
        group = (
            entry if isinstance(entry, Group) else Group(**fields.record(entry, f"groups: entry {place}", keys, keys))
        )
        if group.name in groups:
            raise InputError(f'groups: the name "{excerpt(group.name)}" is repeated. Give each group its own name.')
        groups[group.name] = group
    return tuple(groups.values())


def weights_by_group(prior: Prior, groups: Sequence[Group], value_count: int) -> tuple[tuple[float, ...], ...]:
    """A prior's probabilities, with a row for each group in order. Identical buyers have one row.

    Raises:
        InputError: If the prior does not give exactly these groups, or a row has the wrong length.
    """
    field = f'probabilities of prior "{excerpt(prior.name)}"'
    if not groups:
        if prior.curves:
            raise InputError(
                f"{field} are given by group, but the scenario has no groups. "
                f"Add groups, like {_EXAMPLE}, or give one list of probabilities."
            )
        return (_of_length(prior.probabilities, field, value_count),)
    names = [group.name for group in groups]
    if not prior.curves:
        example = ", ".join(f'"{excerpt(name)}": [...]' for name in names)
        raise InputError(
            f"{field} are one list, but the scenario has groups. Give a list for each, like {{{example}}}."
        )
    for name in prior.probabilities:
        if name not in names:
            known = ", ".join(f'"{excerpt(each)}"' for each in names)
            raise InputError(f'{field}: there is no group called "{excerpt(name)}". The groups are {known}.')
    for name in names:
        if name not in prior.probabilities:
            raise InputError(f'{field}: the group "{excerpt(name)}" is missing. Give it a list of probabilities.')
    return tuple(
        _of_length(prior.probabilities[name], f'{field} for group "{excerpt(name)}"', value_count) for name in names
    )


def _of_length(row: tuple[float, ...], field: str, value_count: int) -> tuple[float, ...]:
    if len(row) != value_count:
        raise InputError(
            f"{field}: there are {len(row)}, but there are {value_count} values. Give one probability for each value."
        )
    return row
