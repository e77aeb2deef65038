"""A client of the console's socket, which keeps all that it is sent."""

import json

from websockets.sync.client import connect

BRIEF = {"mission.phases": ["insertion", "detumble", "tracking"], "mission.max_years": 0.01}


class Refused(Exception):
    pass


def socket_address(address):
    return address.replace("http:", "ws:") + "socket"


class Client:
    def __init__(self, address):
        self._socket = connect(socket_address(address), max_size=None, proxy=None).__enter__()
        self.messages, self.picture, self._asked = [], {}, 0
        self._receive()

    def close(self):
        self._socket.close()

    def ask(self, action, /, **given):
        self._asked += 1
        self._socket.send(json.dumps({"id": self._asked, "action": action, "with": given}))
        while "id" not in (answer := self._receive()):
            pass
        if "error" in answer:
            raise Refused(answer["error"]["text"])
        return answer["result"]

    def skip(self, to):
        self.ask("skip", to=to)
        while self.picture["clock"]["awaited"]:
            self._receive()

    def _receive(self):
        self.messages.append(self._socket.recv(timeout=300))  # the first flight may compile
        message = json.loads(self.messages[-1])
        self.picture |= message.get("picture", {})
        return message
