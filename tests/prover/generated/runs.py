"""Comparing the chunked drivers with `stream`, on proved evidence."""

from functools import partial
from itertools import chain, pairwise, product

from metatyped import Feeder, stream, stream_chunks

SHORT_INPUTS = 4
LONGEST_SHORT_INPUT = 6
LONG_INPUT = 3_000


def outcome_of(outputs, *, with_message):
    """The `repr` of each output, which tells `True` from 1, and the error after them, if any."""
    shown = []
    try:
        shown.extend(map(repr, outputs))
    except Exception as error:
        said = str(error), getattr(error, "position", None)
        return shown, (type(error), said if with_message else None)
    return shown, None


def by_stream_chunks(law, chunks, patience):
    return chain.from_iterable(stream_chunks(law, chunks, patience=patience))


def by_feeder(law, chunks, unread):
    """The outputs. If the feeder finishes, the input that it did not use is added to `unread`."""
    feeder, chunks = Feeder(law), iter(chunks)
    while not feeder.finished and (chunk := next(chunks, None)) is not None:
        yield from feeder.feed(chunk)
        while feeder.pending:
            yield from feeder.feed(chunk[:0])
    if feeder.finished:
        unread.append([*feeder.unread(), *chain.from_iterable(chunks)])
    yield from feeder.close()


def unread_by_definition(spec, text):
    """A list of the items after the one that makes `finished` true. It is empty if none does."""
    state = spec.initial
    for used in range(len(text) + 1):
        while (step := spec.produce(state)) is not None:
            state = step[1]
        if hasattr(spec, "finished") and spec.finished(state):
            return [list(text[used:])]
        if used < len(text):
            state = spec.consume(state, text[used])
    return []


def cuttings(random, size):
    """All the sets of places to cut a short input, and a few for a long one."""
    if size <= LONGEST_SHORT_INPUT:
        choices = product([False, True], repeat=max(0, size - 1))
        return [[at for at, is_cut in enumerate(each, 1) if is_cut] for each in choices]
    return [[], [1], *(sorted(random.choices(range(size), k=count)) for count in (1, 3, 40))]


def inputs(random, case):
    """Lists of items. Some end in, or hold, an item that may be outside the proof."""
    alphabet = list(case.alphabet)
    strangers = ["é", "ab", 7] if isinstance(case.alphabet, str) else [200, 256, "a"]
    for _ in range(SHORT_INPUTS):
        items = random.choices(alphabet, k=random.randint(4, LONGEST_SHORT_INPUT))
        if random.random() < 0.3:
            items[random.randrange(len(items))] = random.choice(strangers)
        yield items
    yield from map(list, random.sample(case.rare_inputs, min(2, len(case.rare_inputs))))
    # The last letter of the alphabet may end a run, so it comes only late in the long input.
    common = random.choices(alphabet[:-1], k=random.randrange(LONG_INPUT))
    yield [*common, *random.choices([*alphabet, strangers[0]], k=20)]


def as_chunk(random, items):
    """The items in one of the types of chunk that can hold them."""
    kinds = [list, tuple]
    if all(type(item) is str and len(item) == 1 for item in items):
        kinds += ["".join] * 6
    elif all(type(item) is int and item < 256 for item in items):
        kinds += [bytes] * 4 + [bytearray, lambda items: memoryview(bytes(items))]
    return random.choice(kinds)(items)


def wrong_run(random, case, law):
    """A description of a chunked run that differs from the run item by item, or `None`."""
    # With a `consume_block` that is only tested, an error from `produce` may quote a later state.
    is_tested = "consume_block" in repr(law).partition("only tested")[2]
    outcome = partial(outcome_of, with_message=not is_tested)
    for items in inputs(random, case):
        patience = random.choice([None, None, None, 3])
        expected = outcome(stream(law, items))
        patiently = outcome(stream(law, items, patience=patience))
        left = unread_by_definition(case.spec, items) if expected[1] is None else None
        for cuts in cuttings(random, len(items)):
            ends = pairwise([0, *cuts, len(items)])
            chunks = [as_chunk(random, items[start:end]) for start, end in ends]
            unread = []
            comparisons = {
                "stream_chunks": (outcome(by_stream_chunks(law, chunks, patience)), patiently),
                "Feeder": (outcome(by_feeder(law, chunks, unread)), expected),
                "unread": (None if left is None else unread, left),
            }
            for name, (found, wanted) in comparisons.items():
                if found != wanted:
                    return f"{name} of {chunks}, {patience=}:\n  {found}\nis not\n  {wanted}"
    return None
