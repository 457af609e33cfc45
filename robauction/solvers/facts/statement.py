"""The program that `robauction.program` gives for a scenario with facts."""

from robauction.errors import InputError
from robauction.mechanisms.facts.ladder import Knowledge
from robauction.problem.scenario import Scenario
from robauction.solvers.facts.candidates import reserve_choices
from robauction.solvers.facts.reserve_program import reserve_statement
from robauction.solvers.facts.table_program import table_statement, table_suits
from robauction.solvers.statement import Statement
from robauction.words.vocabulary import vocabulary


def statement(scenario: Scenario) -> Statement:
    """The program for a whole table where that suits the scenario, and otherwise the one for a random reserve."""
    if not len(reserve_choices(Knowledge.of(scenario))):
        words = vocabulary(scenario)
        raise InputError(f"No {words.value} is worth trading at, so there is no program. Change the {words.fallback}.")
    return table_statement(scenario) if table_suits(scenario) else reserve_statement(scenario)
