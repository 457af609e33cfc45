"""A visitor without a browser. It speaks Streamlit's own protocol, so the server does all its usual work."""

import json
import re
import time
from urllib.parse import parse_qs, urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection

from robauction.files import share
from robauction.problem.scenario import Scenario


class Visitor:
    def __init__(self, socket: ClientConnection, address: str) -> None:
        self._socket = socket
        self._query = urlsplit(address).query
        self._edits: dict[str, dict[str, float]] = {}
        self.elements: list[Element] = []

    async def run(self) -> float:
        """Run the Design page with the edits so far. Returns the seconds until its last element arrives."""
        request = BackMsg()
        request.rerun_script.query_string = self._query
        if self._edits:
            (table,) = (each.dataframe for each in self.elements if each.HasField("dataframe"))
            changes = json.dumps({"edited_rows": self._edits, "added_rows": [], "deleted_rows": []})
            request.rerun_script.widget_states.widgets.add(id=table.id, string_value=changes)
        started, self.elements = time.perf_counter(), []
        await self._socket.send(request.SerializeToString())
        while not (message := ForwardMsg.FromString(await self._socket.recv(decode=False))).HasField("script_finished"):
            if message.HasField("page_info_changed"):
                self._query = message.page_info_changed.query_string
            elif message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
        return time.perf_counter() - started

    async def edit(self, row: int, prior: int, weight: float) -> float:
        self._edits.setdefault(str(row), {})[str(prior)] = weight
        return await self.run()

    @property
    def scenario(self) -> Scenario:
        """The scenario in the visitor's address."""
        return share.from_token(parse_qs(self._query)[share.QUERY_KEY][0])

    @property
    def revenue(self) -> str | None:
        shown = [each.metric.body for each in self.elements if each.metric.label == "Guaranteed revenue"]
        return shown[0].replace("\\", "") if shown else None

    @property
    def errors(self) -> list[str]:
        tracebacks = [each.exception.message for each in self.elements if each.HasField("exception")]
        return tracebacks + [each.alert.body for each in self.elements if each.alert.format == each.alert.ERROR]

    def mentions(self, pattern: str) -> set[str]:
        """Everything that matches in what the last run sent."""
        sent = b"".join(each.SerializeToString() for each in self.elements)
        return set(re.findall(pattern, sent.decode(errors="replace")))
