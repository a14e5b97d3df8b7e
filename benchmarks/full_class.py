"""Thirty visitors at once on a server of our own, on loopback: python -m benchmarks.full_class [seconds] [pause]

Each speaks Streamlit's own protocol, since thirty browsers would measure the browsers. Each uploads a different
file, then switches pages and tabs, changes controls, and now and then uploads again or reloads. A reload must
bring its study back, and the same address must give nothing to a visitor without its cookie. It pauses `pause`
seconds on average between actions.
"""

import random
import re
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

from tests.samples import market
from tests.server import serve

VISITORS, STRANGER = 30, -1
PAGES = ["", "historical", "mix", "backtest", "scenarios", "rolling", "classroom", "report"]
# Run in the server first: it reports every file that Python opens for writing, bytecode aside.
WATCH_WRITES = """
import os, sys
def watch(event, details):
    if event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR) and "__pycache__" not in str(details[0]):
        print("WROTE", details[0], flush=True)
sys.addaudithook(watch)
"""


class Visitor:
    def __init__(self, number: int, address: str, socket: Any, web: requests.Session) -> None:
        self.number, self.address, self.socket, self.web = number, address, socket, web
        self.page, self.session, self.waits = "", "", list[float]()
        self.query = self.cookie = ""
        self.widgets: dict[str, list[Any]] = {}

    def run(self, *changed: WidgetState) -> set[int]:
        """Reruns the page, and returns the visitors whose asset names appeared on it."""
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        request.rerun_script.widget_states.widgets.extend(changed)
        self.widgets, owners, start = {}, set(), time.perf_counter()
        self.socket.send(request.SerializeToString())
        while True:
            raw = self.socket.recv(timeout=120)
            owners |= {int(number) for number in re.findall(rb"Student(\d\d)", raw)}
            message = ForwardMsg.FromString(raw)
            self.session = message.new_session.initialize.session_id or self.session
            self.query = message.page_info_changed.query_string or self.query
            self.cookie = next(iter(re.findall(r"sigmalab=\w+", message.delta.new_element.html.body)), self.cookie)
            element = message.delta.new_element
            if kind := element.WhichOneof("type"):
                is_error = element.alert.format == element.alert.ERROR and self.number != STRANGER
                assert kind != "exception" and not is_error, element
                self.widgets.setdefault(kind, []).append(getattr(element, kind))
            if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                self.waits.append(time.perf_counter() - start)
                return owners

    def upload(self, content: bytes) -> set[int]:
        self.page = ""
        self.run()
        url = f"{self.address}/_stcore/upload_file/{self.session}/file{len(self.waits)}"
        token = {"X-Xsrftoken": self.web.cookies["_streamlit_xsrf"]}
        self.web.put(url, files={"file": ("prices.csv", content)}, headers=token, timeout=120).raise_for_status()
        state = WidgetState(id=self.widgets["file_uploader"][0].id)
        state.file_uploader_state_value.uploaded_file_info.add(name="prices.csv", file_id=url.rpartition("/")[2])
        return self.run(state)

    def act(self, rng: random.Random) -> set[int]:
        roll = rng.random()
        if roll < 0.3:
            self.page = rng.choice(PAGES)
            return self.run()
        tabs = next((switch for switch in self.widgets.get("button_group", []) if switch.label == "Section"), None)
        if roll < 0.6 and tabs:
            chosen = {"data": [rng.choice(tabs.options).content]}
            return self.run(WidgetState(id=tabs.id, string_array_value=chosen))
        if roll < 0.8:
            boxes = [box for box in self.widgets.get("selectbox", []) if box.label in ("Show", "Window")]
            for box in rng.sample(boxes, len(boxes)):
                return self.run(WidgetState(id=box.id, string_value=rng.choice(box.options)))
        fields = [field for field in self.widgets.get("text_input", []) if field.label.startswith("Portfolio value")]
        return self.run(*(WidgetState(id=field.id, string_value=str(rng.randrange(1000, 10**6))) for field in fields))


def price_file(number: int) -> bytes:
    """20 assets over 25 years: above 1 MB, the size at which the web server would spool it to disk."""
    prices = (100 * (1 + market(20, 6300, seed=number)).cumprod()).round(4).add_prefix(f"Student{number:02} ")
    return str(prices.rename_axis("Date").to_csv()).encode()


def attend(number: int, content: bytes, address: str, until: float, pause: float) -> list[list[float]]:
    """The waits of each of its sessions."""
    rng, web, waits = random.Random(number), requests.Session(), []
    web.trust_env = False
    web.get(f"{address}/_stcore/health", timeout=60)
    opened = partial(
        connect, f"ws{address[4:]}/_stcore/stream", proxy=None, max_size=None, ping_interval=None, open_timeout=60
    )
    query = cookie = ""
    while time.monotonic() < until:
        # Each pass is a reload, which abandons one session and starts another.
        with opened(additional_headers={"Cookie": cookie}) as socket:
            visitor = Visitor(number, address, socket, web)
            visitor.query = query
            time.sleep(rng.uniform(0, 2 * pause))
            assert (visitor.run() if query else visitor.upload(content)) == {number}, "A study was not restored"
            while time.monotonic() < until and rng.random() > 0.02:
                time.sleep(rng.uniform(0, 2 * pause))
                owners = visitor.upload(content) if rng.random() < 0.02 else visitor.act(rng)
                assert owners <= {number}, f"Visitor {number} saw the data of {owners}"
        query, cookie = visitor.query, visitor.cookie
        with opened() as socket:
            stranger = Visitor(STRANGER, address, socket, web)
            stranger.query = query
            assert not stranger.run(), "A copied address gave an upload away"
        waits.append(visitor.waits)
    return waits


def main(seconds: float = 300, pause: float = 5) -> None:
    files = [price_file(number) for number in range(VISITORS)]
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w+") as log:
        with serve(prelude=WATCH_WRITES, log=log) as (address, process), ThreadPoolExecutor(VISITORS) as pool:
            until, memory = time.monotonic() + seconds, []
            visits = [pool.submit(attend, number, file, address, until, pause) for number, file in enumerate(files)]
            while not all(visit.done() for visit in visits):
                memory.append(psutil.Process(process.pid).memory_info().rss / 1e6)
                time.sleep(0.5)
            busy = sum(psutil.Process(process.pid).cpu_times()[:2])
            sessions = [session for visit in visits for session in visit.result()]
        log.seek(0)
        output = log.read()
    waits = np.concatenate(sessions)
    median, slow = np.percentile(waits, [50, 95])
    print(f"{VISITORS} visitors, {seconds:g} s, {len(files[0]) / 1e6:.1f} MB each, {len(waits)} responses")
    print("Reloads, each restored:", len(sessions) - VISITORS)
    print(f"Response: median {median:.2f} s, 95th percentile {slow:.2f} s, processor {busy / len(waits):.2f} s")
    print("Peak memory in each fifth of the run, MB:", *(f"{max(part):.0f}" for part in np.array_split(memory, 5)))
    print("Tracebacks:", output.count("Traceback"), "\nFiles written:", sorted(set(re.findall("WROTE (.*)", output))))


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
