"""What the past auctions say, which a report gives before its model. It holds sentences, and never the bids."""

from typing import NamedTuple

from robauction.errors import InputError
from robauction.history.advice.advising import Advice, standing_advice
from robauction.history.advice.design_replay import Story
from robauction.history.advice.evidence import auctions_of
from robauction.history.reading import History
from robauction.problem.scenario import Scenario


class RealAuctions(NamedTuple):
    """`advice` is None if the history allows none, and `story` then says why."""

    story: Story
    advice: Advice | None

    @classmethod
    def of(cls, history: History, story: Story) -> "RealAuctions":
        try:
            return cls(story, standing_advice(auctions_of(history)))
        except InputError:
            return cls(story, None)

    def covers(self, scenario: Scenario) -> bool:
        """Whether the advice is about the scenario's market. If so, the report claims no gain from the model."""
        one_item_for_all = scenario.quantity == 1 and not scenario.groups
        return bool(self.advice and one_item_for_all and scenario.side == self.advice.setting.side)
