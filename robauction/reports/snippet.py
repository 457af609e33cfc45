"""A few lines of Python that reproduce a solution."""

import json
from collections.abc import Mapping, Sequence

from robauction.problem.scenario import OPTIONAL_KEYS, Prior, Scenario
from robauction.solvers.dispatch import DEFAULT_TIME_LIMIT

_DEFAULTS = {"rebates": False, "seller_value": 0, "name": "", "unit": ""} | OPTIONAL_KEYS


def python_snippet(
    scenario: Scenario, method: str = "auto", time_limit: float = DEFAULT_TIME_LIMIT, solver: str | None = None
) -> str:
    """Self-contained: every number is written in full, so the scenario is the same to the last digit."""
    saved = scenario.to_dict()
    settings = {name: saved.get(name) for name in ("buyers", "model", *_DEFAULTS) if name in saved}
    shown = "worst_case_revenue" if scenario.objective == "revenue" else "objective_value"
    chosen = f", solver={_literal(solver)}" if solver else ""
    arguments = [
        f"values={_literal(scenario.values)},",
        *(["priors=[", *map(_prior, scenario.priors), "],"] if scenario.priors else []),
        *(f"{name}={_literal(value)}," for name, value in settings.items() if value != _DEFAULTS.get(name)),
    ]
    return "\n".join(
        [
            "import robauction",
            "",
            "scenario = robauction.Scenario(",
            *(f"    {argument}" for argument in arguments),
            ")",
            f"solution = robauction.solve(scenario, method={_literal(method)}, time_limit={time_limit:g}{chosen})",
            f"print(solution.status, solution.{shown})",
            *([] if scenario.form == "any" else ["print(solution.rule.to_json())"]),
            "",
        ]
    )


def _prior(prior: Prior) -> str:
    turnout = "" if prior.turnout is None else f", turnout={_literal(prior.turnout)}"
    return f"    robauction.Prior({_literal(prior.name)}, {_literal(prior.probabilities)}{turnout}),"


def _literal(value: object) -> str:
    if isinstance(value, str):
        # A JSON string is also a Python one, and has the double quotes.
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(key)}: {_literal(each)}" for key, each in value.items()) + "}"
    if isinstance(value, Sequence):
        return f"[{', '.join(map(_literal, value))}]"
    return repr(value).removesuffix(".0")
