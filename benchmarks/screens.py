"""The pages in a real browser, against a page with one chart."""

import compileall
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Error, Page

from tests.browser.visiting import upload
from tests.clients import positions_file
from tests.samples import ROOT
from tests.server import chromium, serve

from .timing import Row

YARDSTICK = Path(__file__).with_name("one_chart.py")
AGAINST = "a one-chart page"
TURNS = 11
COLD_TURNS = 21  # one start can take half as long again as the next
_STAND_IN = "from tests.yahoo_standin import install; install(realistic=True, market={})"
_MARK = "[data-testid=stVegaLiteChart] g.role-mark path"
# The clock runs from the last key, click or dragging move to the first frame after the last change to the page,
# or, where a run changes nothing, after the server's last message.
# Tables repaint at once, and update an unseen copy for screen readers 200 ms later, which is not counted.
_STOPWATCH = """() => {
  for (const event of ['keydown', 'pointerup']) addEventListener(event, () => window.began = performance.now(), true);
  addEventListener('pointermove', move => move.buttons && (window.began = performance.now()), true);
  const seen = change => !(change.target.closest ? change.target : change.target.parentElement)?.closest('canvas');
  const all = {subtree: true, childList: true, attributes: true, characterData: true};
  const stop = clock => requestAnimationFrame(() => window[clock] = performance.now());
  new MutationObserver(changes => changes.some(seen) && stop('changed'))
    .observe(document.querySelector('[data-testid=stMain]'), all);
  const {send} = WebSocket.prototype, heard = () => setTimeout(stop, 0, 'heard');
  WebSocket.prototype.send = function (request) { this.addEventListener('message', heard); send.call(this, request) };
}"""
_SETTLED = """() => (window.ended = window.changed > window.began ? window.changed : window.heard) > window.began
  && performance.now() - window.ended > 600
  && document.querySelector('[data-testid=stApp]').dataset.testScriptState == 'notRunning'"""
_STATE = """() => ({began: window.began, changed: window.changed, field: document.activeElement.value,
  ...document.querySelector('[data-testid=stApp]').dataset})"""


def _cold_start(browser: Browser, script: Path, *, launcher: bool = False) -> float:
    page, start = browser.new_page(), time.perf_counter()
    with serve(script, launcher=launcher) as (address, _):
        page.goto(address)
        page.locator(_MARK).first.wait_for(state="attached")
        elapsed = time.perf_counter() - start
    page.close()
    return 1000 * elapsed


def _first_figure(browser: Browser, address: str) -> float:
    """From dropping a client's file to the sentence with its value."""
    page = _opened(browser, address)
    start = time.perf_counter()
    upload(page, "positions.csv", positions_file())
    page.get_by_role("heading", name="$800,000").wait_for()
    elapsed = time.perf_counter() - start
    page.close()
    return 1000 * elapsed


def starts(browser: Browser) -> Iterator[Row]:
    app = ROOT / "dashboard.py"
    for package in ("core", "data", "sigmalab"):  # as pip does, and has done for the other side's code
        compileall.compile_dir(ROOT / package, quiet=1)
    ways = (
        partial(_cold_start, browser, app, launcher=True),
        *(partial(_cold_start, browser, one) for one in (app, YARDSTICK)),
    )
    launched, plain, theirs = map(median, zip(*([way() for way in ways] for _ in range(COLD_TURNS)), strict=True))
    yield Row("Cold start to the first chart", AGAINST, launched, theirs, 1.3)
    yield Row("The same through `streamlit run`", AGAINST, plain, theirs, 1.3)
    work = "14 holdings, from the dropped file to the first figure"
    fetched, built_in = drops(browser)
    yield Row(work, "that page's cold start", built_in, theirs, 0.5)
    yield Row("The same with the fetched market, cached", "the built-in market", fetched, built_in, 1.5)


def drops(browser: Browser) -> tuple[float, float]:
    """With the fetched market and with the built-in one. The first turn fills the caches."""
    with ExitStack() as stack:
        addresses = []
        for market in (True, False):
            cache = stack.enter_context(tempfile.TemporaryDirectory())
            addresses.append(stack.enter_context(serve(prelude=_STAND_IN.format(market), SIGMALAB_CACHE=cache))[0])
        turns = [[_first_figure(browser, address) for address in addresses] for _ in range(TURNS + 1)][1:]
    fetched, built_in = map(median, zip(*turns, strict=True))
    return fetched, built_in


def _type(label: str, first: int, page: Page, turn: int, rest: str = "", before: str = "") -> None:
    field = page.get_by_role("textbox", name=label).or_(page.get_by_role("spinbutton", name=label))
    field.fill(f"{before}{first + turn}{rest}")
    page.wait_for_timeout(300)
    field.press("Enter")


def _pick(label: str, options: list[str], page: Page, turn: int) -> None:
    box = page.get_by_role("combobox", name=label)
    box.scroll_into_view_if_needed()
    page.wait_for_timeout(300)
    box.click()
    page.wait_for_timeout(300)
    page.get_by_role("option", name=options[turn % len(options)], exact=True).click()


def _press(labels: list[str], page: Page, turn: int) -> None:
    page.get_by_role("button", name=labels[turn % len(labels)]).first.click()
    page.mouse.move(0, 0)  # or the button's tooltip would count as the redraw


def _edit(page: Page, turn: int) -> None:
    """The first row of the grid, in the column at its middle."""
    grid = page.get_by_test_id("stDataFrame").first
    grid.dblclick(position={"x": grid.bounding_box()["width"] / 2, "y": 48}, delay=50)
    page.locator(".gdg-input, .gdg-clip-region input").first.fill(str(11 + turn))
    page.wait_for_timeout(300)
    page.keyboard.press("Enter")


def _drag(label: str, page: Page, turn: int) -> None:
    """One move with the button held. A slider of Streamlit's tells the server only when it is let go."""
    slider = page.get_by_role("slider", name=label)
    in_chart = slider.evaluate("slider => !!slider.closest('.vega-bind')")
    page.mouse.up()
    track = slider if in_chart else page.get_by_test_id("stSlider")
    track.scroll_into_view_if_needed()
    box, handle = track.bounding_box(), slider.bounding_box()
    level = handle["y"] + handle["height"] / 2
    page.mouse.move(handle["x"] + handle["width"] / 2, level)
    page.mouse.down()
    page.wait_for_timeout(300)
    page.mouse.move(box["x"] + box["width"] * (0.2, 0.8)[turn % 2], level)
    if not in_chart:
        page.wait_for_timeout(300)
        page.mouse.up()


Change = partial[None]
SAME_KIND = {
    _type: partial(_type, "Scale", 2),
    _pick: partial(_pick, "Scale", ["2", "3"]),
    _press: partial(_press, ["Faster", "Fastest"]),
    _edit: partial(_edit),
    _drag: partial(_drag, "Scale"),
}
OWN_CONTROLS: dict[str, tuple[str, Change]] = {
    "historical": ("the asset shown", partial(_pick, "Show", ["AAPL", "KO", "GE"])),
    "mix": ("the proposal", partial(_press, ["Equal weight", "Minimum σ"])),
    "backtest": ("the fee", partial(_type, "Fee", 11, before="0.")),
    "scenarios": ("the yearly payment", partial(_type, "Paid in", 1000)),
    "rolling": ("the window", partial(_pick, "Window", ["21 days", "252 days"])),
    "classroom": ("the years", partial(_type, "Years", 6)),
}
# A sidebar control redraws the whole screen. A new frequency also leaves no figure as it was.
CHANGES = [
    *((path, *control) for path, control in OWN_CONTROLS.items()),
    *((path, "the value", partial(_type, "Portfolio value", 200, rest="k")) for path in ["", "mix", "scenarios"]),
    ("classroom?tab=6", "a homework return", partial(_type, "Returns of A", 21, rest=", 10, -10")),
    ("mix?open=data", "the frequency", partial(_pick, "Frequency", ["Weekly", "Daily"])),
    ("mix?tab=weights", "a weight", partial(_edit)),
    ("report", "the client, with every page set again", partial(_type, "Prepared for", 1)),
]
DRAGS = [
    ("classroom?tab=2", "the sample's size", partial(_drag, "Returns in each sample")),
    ("classroom?tab=3&periods=252", "the autocorrelation", partial(_drag, "Autocorrelation")),
    ("classroom?tab=4", "the correlation", partial(_drag, "Correlation")),
    ("mix?sample=us-stocks", "toward the proposal", partial(_drag, "of the way")),
]


def _opened(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto(address)
    page.locator(f"{_MARK}, h2").first.wait_for(state="attached")
    page.wait_for_timeout(2500)
    page.evaluate(_STOPWATCH)
    return page


def _redraw(page: Page, change: Change, turn: int) -> float:
    change(page, turn)
    page.wait_for_timeout(800)  # polling during the redraw would slow it
    try:
        page.wait_for_function(_SETTLED, polling=100)
    except Error as error:
        error.add_note(f"Turn {turn} on {page.url} did not settle: {page.evaluate(_STATE)}")
        raise
    return float(page.evaluate("window.ended - window.began"))


def _race(browser: Browser, address: str, plain_address: str, change: Change) -> tuple[float, float]:
    page = _opened(browser, address)
    plain = _opened(browser, f"{plain_address}/?control={change.func.__name__[1:]}")
    times = [(_redraw(page, change, turn), _redraw(plain, SAME_KIND[change.func], turn)) for turn in range(TURNS)]
    page.close()
    plain.close()
    ours, theirs = map(median, zip(*times, strict=True))
    return ours, theirs


def drags(browser: Browser, address: str, plain_address: str) -> Iterator[Row]:
    for path, what, change in DRAGS:
        times = _race(browser, f"{address}/{path}", plain_address, change)
        yield Row(f"/{path.partition('?')[0]}: dragging {what}", AGAINST, *times, 0.5)


def rows() -> Iterator[Row]:
    with chromium() as browser:
        yield from starts(browser)
        with serve() as (address, _), serve(YARDSTICK) as (plain_address, _):
            yield from drags(browser, address, plain_address)
            for path, what, change in CHANGES:
                name, _, query = path.partition("?")
                times = _race(browser, f"{address}/{name}?sample=us-stocks&{query}", plain_address, change)
                yield Row(f"/{name}: changing {what}", AGAINST, *times, 2.5)
