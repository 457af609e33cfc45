"""A scenario solved in each of the three forms, as far as they are needed."""

from functools import cached_property

from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.rules.requirements import form_obstacle
from robauction.solvers.solution import Solution
from robauction.ui.editing import in_page_words
from robauction.ui.solving import optimum_of, simple_rule_of, solution_of

SIMPLE_FORMS = ("reserve", "simple")


class Forms:
    """The simple rules take milliseconds, so they are solved at once. The exact optimum is solved when it is asked for.

    Attributes:
        simple: The best rule of each simple form that can meet the requirements.
        obstacles: For each other simple form, why it cannot.
    """

    def __init__(self, scenario: Scenario, is_pinned: bool = False) -> None:
        self.scenario, self._is_pinned = scenario, is_pinned
        self.simple: dict[str, Solution] = {}
        self.obstacles: dict[str, str] = {}
        for form in SIMPLE_FORMS:
            try:
                if obstacle := form_obstacle(scenario, form):
                    self.obstacles[form] = obstacle
                else:
                    self.simple[form] = simple_rule_of(scenario, form)
            except InputError as problem:
                self.obstacles[form] = in_page_words(problem)

    @cached_property
    def optimum(self) -> Solution:
        """While this is being computed, its progress is shown where it was first asked for."""
        return (
            solution_of(self.scenario.replace(form="any"), "pinned") if self._is_pinned else optimum_of(self.scenario)
        )

    def simpler_than(self, form: str) -> Solution | None:
        """The best of the forms that come before this one."""
        return (self.simple.get("simple") if form == "any" else None) or self.simple.get("reserve")

    def solution(self, form: str) -> Solution | None:
        return self.optimum if form == "any" else self.simple.get(form)
