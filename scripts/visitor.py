"""A visitor without a browser. It speaks Streamlit's own protocol, so the server does all its usual work."""

import json
import re
import time
from urllib.parse import parse_qs, urlsplit

from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection

from robauction.files import share
from robauction.problem.scenario import Scenario

MARKET = "robauction_market"  # the component whose points are dragged


def component_event(component: Element, event: str, value: object) -> WidgetState:
    """What one of our components sends from the browser with `setTriggerValue`."""
    name = _make_trigger_id(component.bidi_component.id, "events")
    return WidgetState(id=name, json_trigger_value=json.dumps([{"event": event, "value": value}]))


class Visitor:
    def __init__(self, socket: ClientConnection, address: str) -> None:
        self._socket = socket
        self._query, self._page = urlsplit(address).query, ""
        self.elements: list[Element] = []

    async def run(self, *events: WidgetState) -> float:
        """Run the Design page. Returns the seconds until its last element arrives."""
        request = BackMsg()
        request.rerun_script.query_string, request.rerun_script.page_script_hash = self._query, self._page
        request.rerun_script.widget_states.widgets.extend(events)
        started, self.elements = time.perf_counter(), []
        await self._socket.send(request.SerializeToString())
        while not (message := ForwardMsg.FromString(await self._socket.recv(decode=False))).HasField("script_finished"):
            if message.HasField("page_info_changed"):
                self._query = message.page_info_changed.query_string
            elif message.HasField("navigation"):
                self._page = message.navigation.page_script_hash
            elif message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
        return time.perf_counter() - started

    async def drag(self, prior: str, probabilities: list[float]) -> float:
        (chart,) = (each for each in self.elements if each.bidi_component.component_name == MARKET)
        gesture = str(time.perf_counter())
        move = {"id": gesture, "gesture": gesture, "prior": prior, "probabilities": probabilities}
        return await self.run(component_event(chart, "moved", move))

    @property
    def scenario(self) -> Scenario:
        """The scenario in the visitor's address."""
        return share.from_token(parse_qs(self._query)[share.QUERY_KEY][0])

    @property
    def figures(self) -> dict[str, str]:
        """Each headline figure, by its label."""
        metrics = (each.metric for each in self.elements if each.HasField("metric"))
        return {each.label.replace("\\", ""): each.body.replace("\\", "") for each in metrics}

    @property
    def errors(self) -> list[str]:
        tracebacks = [each.exception.message for each in self.elements if each.HasField("exception")]
        return tracebacks + [each.alert.body for each in self.elements if each.alert.format == each.alert.ERROR]

    def mentions(self, pattern: str) -> set[str]:
        """Everything that matches in what the last run sent."""
        sent = b"".join(each.SerializeToString() for each in self.elements)
        return set(re.findall(pattern, sent.decode(errors="replace")))
