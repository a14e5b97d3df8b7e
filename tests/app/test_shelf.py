import pytest

from sigmalab.study.clients import Clients
from sigmalab.study.desk import Desk
from sigmalab.study.sources import sample_study
from sigmalab.ui import internals, shelf
from sigmalab.ui.shelf import COOKIE, Shelf, Ticket
from tests.app.driver import Visitor
from tests.samples import market
from tests.studies import study_of

CLIENTS = Clients.of(Desk.of(sample_study("two-portfolios")))


def is_there(kept, ticket):
    return kept.take(ticket.public, {COOKIE: ticket.secret}) is not None


def test_only_the_address_and_the_cookie_together_give_a_study_back():
    kept, ticket = Shelf(), Ticket.new({})
    kept.keep(ticket, CLIENTS, {})
    assert kept.take(ticket.public, {COOKIE: ticket.secret}).clients is CLIENTS
    for cookies in ({}, {COOKIE: ""}, {COOKIE: Ticket.new({}).secret}, {COOKIE: "é"}):
        assert kept.take(ticket.public, cookies) is None
    assert not is_there(kept, Ticket.new({COOKIE: ticket.secret}))
    assert Ticket.new({COOKIE: '"</script>'}).secret.isalnum()


def test_a_study_outlasts_a_long_sleep_but_not_a_day():
    now = [0.0]
    kept, ticket = Shelf(lambda: now[0]), Ticket.new({})
    kept.keep(ticket, CLIENTS, {})
    now[0] = 11 * 3600
    assert is_there(kept, ticket)
    now[0] = 24 * 3600
    assert not is_there(kept, ticket)


@pytest.mark.parametrize(("limit", "value"), [("MOST_STUDIES", 2), ("MOST_BYTES", 20_000)])
def test_the_oldest_makes_room(monkeypatch, limit, value):
    monkeypatch.setattr(shelf, limit, value)
    kept, tickets = Shelf(), [Ticket.new({}) for _ in range(3)]
    for ticket in tickets:
        kept.keep(ticket, Clients.of(Desk.of(study_of(market(10, 100)))), {})  # 8,000 bytes
    assert [is_there(kept, ticket) for ticket in tickets] == [False, True, True]


def test_forgetting_clears_every_reload_of_the_tab():
    kept, first, other = Shelf(), Ticket.new({}), Ticket.new({})
    second = first.for_a_copy()
    for ticket in (first, second, other):
        kept.keep(ticket, CLIENTS, {})
    kept.forget(second)
    assert [is_there(kept, ticket) for ticket in (first, second, other)] == [False, False, True]


def test_an_address_whose_study_is_gone_says_so():
    assert "could not be restored" in Visitor(study="0-0").app.error[0].value


def test_an_upload_is_read_even_if_streamlits_private_names_have_gone(monkeypatch):
    monkeypatch.delattr("starlette.formparsers.MultiPartParser")
    monkeypatch.delattr("streamlit.runtime.memory_uploaded_file_manager.MemoryUploadedFileManager.remove_file")
    monkeypatch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx")
    internals.keep_uploads_in_memory()
    assert Visitor().upload(("a.csv", market(1, 50).rename_axis("Date").to_csv().encode())).study.assets == ("S0",)


def test_the_same_file_dropped_again_is_kept_once_and_a_changed_one_replaces_it():
    first, changed = (market(2, rows).rename_axis("Date").to_csv().encode() for rows in (300, 301))
    visitor = Visitor().upload(("a.csv", first))
    before = visitor.app.session_state["clients"]
    after = visitor.upload(("a.csv", first)).app.session_state["clients"]
    assert (after.size(), len(after.open.past)) == (before.size(), len(before.open.past))
    assert len(visitor.upload(("a.csv", changed)).study.history.returns) == 301
