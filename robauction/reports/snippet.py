"""A few lines of Python that give a solution again."""

import json
from collections.abc import Sequence

from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import DEFAULT_TIME_LIMIT

_DEFAULTS = {"rebates": False, "seller_value": 0, "name": "", "unit": ""}


def python_snippet(scenario: Scenario, method: str = "auto", time_limit: float = DEFAULT_TIME_LIMIT) -> str:
    """Self-contained: every number is written in full, so the scenario is the same to the last digit."""
    priors = [
        f"    robauction.Prior({_literal(each.name)}, {_numbers(each.probabilities)})," for each in scenario.priors
    ]
    settings = {name: getattr(scenario, name) for name in ("buyers", "model", *_DEFAULTS)}
    arguments = [
        f"values={_numbers(scenario.values)},",
        "priors=[",
        *priors,
        "],",
        *(f"{name}={_literal(value)}," for name, value in settings.items() if value != _DEFAULTS.get(name)),
    ]
    return "\n".join(
        [
            "import robauction",
            "",
            "scenario = robauction.Scenario(",
            *(f"    {argument}" for argument in arguments),
            ")",
            f"solution = robauction.solve(scenario, method={_literal(method)}, time_limit={time_limit:g})",
            "print(solution.status, solution.worst_case_revenue)",
            "",
        ]
    )


def _literal(value: object) -> str:
    """A JSON string is also a Python one, and has the double quotes."""
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else repr(value)
    return repr(value).removesuffix(".0")


def _numbers(numbers: Sequence[float]) -> str:
    return f"[{', '.join(map(_literal, numbers))}]"
