"""Seeded sequences of real actions. The driver checks each screen for a traceback, an empty chart, nan and inf."""

import os
import random
import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

from sigmalab.study.mixes import with_mix
from sigmalab.study.portfolios import WELL_KNOWN
from sigmalab.study.samples import SAMPLES
from sigmalab.study.saved import save_study
from sigmalab.ui import places
from tests.app.driver import PAGES, Visitor
from tests.clients import SECOND, positions_file
from tests.samples import ROOT
from tests.studies import full_study, odd_study
from tests.yahoo_standin import parsed_once, yahoo

FILES = [
    *((path.name, path.read_bytes()) for path in sorted((ROOT / "tests/fixtures/layouts").glob("*.csv"))),
    ("schwab.csv", (ROOT / "tests/fixtures/holdings/schwab.csv").read_bytes()),
    ("list.csv", b"1\n2\n-3\n4\n0.5\n"),
    ("empty.csv", b""),
    ("second.csv", positions_file(SECOND)),
    ("words.csv", b"a,b\nx,y\nz,1\n"),
]
TYPED = [
    "VTI 50, VXUS 30, BND 20",
    "add 10% gold",
    "remove bonds",
    "stocks $6,000 bonds $4,000",
    "VTI 60 NOPE 40",
    "VOD.L",
    "VTI fifty 5",
]
STUDIES = [("study.json", save_study(study)) for study in (full_study(), odd_study())]


def with_sidebar(visitor):
    return visitor.go("historical") if "classroom" in visitor.page else visitor.run()


def switch_sample(visitor, rng):
    visitor.go("dashboard.py").set("sample", rng.choice(list(SAMPLES)))


def upload(visitor, rng):
    visitor.go("dashboard.py").upload(*rng.sample(FILES, rng.choice([1, 1, 2])))


def open_a_study(visitor, rng):
    visitor.go("dashboard.py").upload(rng.choice(STUDIES))


def choose_assets(visitor, rng):
    names = list(visitor.study.history.returns.columns)
    with_sidebar(visitor).set("assets", rng.sample(names, rng.choice([0, 1, len(names), len(names)])))


def narrow_dates(visitor, rng):
    first, last = visitor.study.extent
    month = timedelta(30) if isinstance(first, date) else 1
    start = first + type(month)(rng.randint(0, (last - first) // type(month)(1)))
    with_sidebar(visitor).set(f"start:{first}:{last}", start).set(
        f"end:{first}:{last}", min(last, start + month * rng.choice([1, 60]))
    )


def type_weights(visitor, rng):
    weights = {name: rng.choice([0.0, 0.0, 0.5, 1.0, -0.3]) for name in [*visitor.study.assets, "CASH"]}
    typed = rng.choice([dict.fromkeys(weights, 0.0), weights, weights])
    # AppTest cannot type in a table.
    visitor.app.session_state["study"] = with_mix(visitor.study, rng.choice(visitor.study.own_names), typed)
    visitor.run()


def type_a_portfolio(visitor, rng):
    visitor.go(rng.choice(["dashboard.py", "mix"])).type(rng.choice(TYPED))


def compare_with_a_portfolio(visitor, rng):
    visitor.go("mix").set("known", rng.choice(list(WELL_KNOWN)))


def edit_the_mixes(visitor, rng):
    visitor.go("mix").set("edited mix", rng.choice(visitor.study.own_names))
    visitor.set("mix name", rng.choice(["Mine", "*a* $b$", "US stocks", " ", "60/40"]))
    visitor.set("benchmark", rng.choice(visitor.control("benchmark").options)).click(rng.choice(["Copy", "Keep as"]))


def undo_or_answer(visitor, rng):
    labels = ("Undo", "Redo", "A new", "The same", "More accounts", "Update prices")
    if offered := [button.label for button in visitor.app.button if button.label.startswith(labels)]:
        visitor.click(rng.choice(offered))


def another_client(visitor, rng):
    with_sidebar(visitor)
    if len(keys := list(visitor.clients.names())) > 1 and rng.random() < 0.7:
        visitor.set("client", rng.choice(keys))
    elif any(button.label.startswith("New ") for button in visitor.app.sidebar.button):
        visitor.click("New ")


def sign(visitor, rng):
    """Leaves the client's key in their study, where no other client's may ever show."""
    visitor.go("report").set("report.note", f"signed {visitor.clients.open_key}")
    visitor.set("report.client", f"signed {visitor.clients.open_key}")


def undo_and_redo(visitor, rng):
    count, before = min(len(visitor.clients.open.past), rng.randint(1, 3)), everything(visitor)
    visitor.go("historical")
    for label in ["Undo"] * count + ["Redo"] * count:
        visitor.click(label)
    assert everything(visitor) == before


def everything(visitor):
    return {one.key: one.desk.study for one in visitor.clients.members}


def own_part(study):
    return replace(study, models=(), report=replace(study.report, firm="", logo="", disclosure=""), issued=())


def check_clients_stay_apart(visitor, before, was_open):
    for key, study in everything(visitor).items():
        assert set(re.findall(r"signed (\w+)", repr(study.report))) <= {key}
        if key in before and key not in (was_open, visitor.clients.open_key) and "clients" not in visitor.page:
            assert own_part(study) == own_part(before[key])
    if "clients" not in visitor.page:
        assert set(re.findall(r"signed (\w+)", visitor.text)) <= {visitor.clients.open_key}


def switch_page(visitor, rng):
    if visitor.go(rng.choice(PAGES)).tabs:
        visitor.tab(rng.choice(visitor.tabs))


def press_a_button(visitor, rng):
    if buttons := [
        button for button in visitor.app.button if not button.disabled and not button.label.endswith(("PDFs", "forget"))
    ]:
        rng.choice(buttons).click()
        visitor.run()


def change_a_control(visitor, rng):
    widget = rng.choice([widget for widget in visitor.controls if not widget.disabled])
    if widget.type == "selectbox":
        # AppTest lists only the labels, so find the values that have them.
        numbered = widget.key.startswith(("control:frequency", "control:window"))
        values = (
            range(1, 1100)
            if numbered
            else [
                *widget.options,
                True,
                False,
                252,
                12,
                4,
                "prices",
                "returns",
                *SAMPLES,
                *places.PAGES,
                "cagr",
                0,
                1,
                "value",
            ]
        )
        widget.set_value(rng.choice([value for value in values if has_label(widget, value)] or [widget.value]))
    elif widget.type == "toggle":
        widget.set_value(not widget.value)
    elif widget.type == "text_input" and not widget.form_id:
        widget.set_value(rng.choice(["", "0", "1", "60k", "-5", "99", "lots"]))
    elif widget.type in ("slider", "number_input"):
        widget.set_value(
            type(widget.step if widget.value is None else widget.value)(rng.choice([widget.min, widget.max]))
        )
    elif widget.type == "multiselect":
        widget.set_value([])
    visitor.run()


def has_label(widget, value):
    try:
        return widget.format_func(value) in widget.options
    except (KeyError, IndexError, TypeError):
        return False


def change_frequency(visitor, rng):
    if len(frequencies := visitor.study.history.frequencies()) > 1:
        with_sidebar(visitor).set("frequency", rng.choice(frequencies))


ACTIONS = [switch_sample, switch_sample, upload, upload, open_a_study, choose_assets, narrow_dates, type_weights]
ACTIONS += [change_frequency, *[switch_page] * 9, *[press_a_button] * 2, *[change_a_control] * 6]
ACTIONS += [*[type_a_portfolio] * 3, compare_with_a_portfolio, edit_the_mixes, *[undo_or_answer] * 3]
ACTIONS += [*[another_client] * 3, *[sign] * 2, *[undo_and_redo] * 3]


@pytest.mark.parametrize("seed", range(int(os.environ.get("SIGMALAB_WALKS", "4"))))
def test_no_dead_ends(seed):
    rng, visitor = random.Random(seed), Visitor()
    with yahoo() as server, parsed_once(server):
        visitor.upload(*STUDIES[: 2 * (seed % 2)])
        for _ in range(50):
            action, before, was_open = rng.choice(ACTIONS), everything(visitor), visitor.clients.open_key
            print(action.__name__, visitor.page)
            action(visitor, rng)
            check_clients_stay_apart(visitor, before, was_open)
            assert "## " in visitor.text or visitor.app.info, "a screen with neither an answer nor a reason"
