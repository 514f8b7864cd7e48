"""Resuming a stream of events. `test_text.py` has the format itself."""

from support import DRIVERS, cut, flat

from metatyped import stream_chunks
from metatyped.catalog import ServerSentEvent, server_sent_events


def test_events_start_from_the_last_id():
    data = b"data: a\n\nid\ndata: b\n\n"
    for driver in DRIVERS.values():
        found = driver(server_sent_events(last_id="7"), cut(data, 3))
        assert [(event.data, event.id) for event in found] == [("a", "7"), ("b", "")]


def test_a_block_with_no_data_is_an_update_if_it_sets_id_or_retry():
    data = b"id: 2\nretry: 9000\n\nevent: x\n\nretry: soon\nid: \0\n\ndata: a\nid: 3\n\nid: 4\n"
    update, event = ServerSentEvent("", "", "2", 9000), ServerSentEvent("message", "a", "3", 9000)
    for driver in DRIVERS.values():
        assert list(driver(server_sent_events(updates=True), cut(data, 3))) == [update, event]
        assert list(driver(server_sent_events(), cut(data, 3))) == [event]


def test_many_lines_of_data_are_all_kept():
    lines = [str(n) for n in range(3_000)]
    data = "".join(f"data: {line}\n" for line in lines).encode() + b"\n"
    found = flat(stream_chunks(server_sent_events(), [data, data]))
    assert [event.data for event in found] == ["\n".join(lines)] * 2
