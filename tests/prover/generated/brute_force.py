"""Looking for a fault by trying every short input. It shares no code with the library."""

from dataclasses import fields, is_dataclass
from itertools import product

from metatyped import LimitError

LONGEST_INPUT = 5
LONGEST_BOARD = 3
OUTPUTS_OF_A_JIGSAW = 8


def picture(value, constants=()):
    """A value's contents, to compare. One of `constants` is known by `==` as well."""
    if is_dataclass(value):
        parts = [getattr(value, each.name) for each in fields(value)]
    elif isinstance(value, tuple):
        parts = list(value)
    else:
        return "nan" if value != value and type(value) is float else value
    equal_to = [
        value is constant or value == constant
        for constant in constants
        if type(constant) is type(value)
    ]
    return [type(value), equal_to, *(picture(part, constants) for part in parts)]


class Converter:
    """Runs of a converter. A run is its outputs, its state, and the class of its refusal."""

    def __init__(self, case):
        self.case, self.spec = case, case.spec
        self.refusals = (ValueError, LimitError) if case.options["may_refuse"] else ()
        self.constants = [case.names[name] for name in "ABC" if name in case.names]

    def consume(self, run, item):
        outputs, state, refusal = run
        if refusal is not None:
            return run
        try:
            return outputs, self.spec.consume(state, item), None
        except self.refusals as error:
            outputs, _, earlier = self.drain(run)
            return outputs, None, earlier or type(error)

    def drain(self, run, produce=None):
        outputs, state, refusal = run
        try:
            while refusal is None and (step := (produce or self.spec.produce)(state)) is not None:
                outputs, state = (*outputs, picture(step[0], self.constants)), step[1]
        except self.refusals as error:
            return outputs, None, type(error)
        return outputs, state, refusal

    def result(self, run):
        run = self.drain(run)
        flushed = self.drain(run, self.case.options.get("flush"))
        return picture(run[1]), flushed[0], flushed[2]

    def depends_on_cuts(self, runs, items, more):
        """Whether the runs differ, now or after up to `more` of `items`. The first is uncut."""
        uncut, *others = map(self.result, runs)
        if any(other != uncut for other in others):
            return True
        runs = [*runs, self.drain(runs[-1])]
        return more > 0 and any(
            self.depends_on_cuts([self.consume(run, item) for run in runs], items, more - 1)
            for item in items
        )

    def a_rare_input_depends_on_cuts(self, text):
        uncut = cut = (), self.spec.initial, None
        for item in text:
            uncut, cut = self.consume(uncut, item), self.consume(self.drain(cut), item)
        return self.result(uncut) != self.result(cut)

    def after(self, text, run=None):
        run = run or ((), self.spec.initial, None)
        for item in text:
            run = self.consume(run, item)
        return run

    def inputs(self):
        alphabet = self.case.alphabet
        letters = [alphabet[at : at + 1] for at in range(len(alphabet))]
        short = (word for size in range(LONGEST_INPUT) for word in product(letters, repeat=size))
        return [*map(alphabet[:0].join, short), *self.case.rare_inputs]

    def consume_block_differs(self, text):
        for cut in {0, 1, len(text) - 1} & set(range(len(text))):  # no driver gives an empty chunk
            _, state, refusal = self.after(text[:cut])
            if refusal is None:
                _, expected, refusal = self.after(text[cut:], ((), state, None))
                try:
                    found = self.spec.consume_block(state, text[cut:])
                except self.refusals:
                    found = None
                if picture(found) != picture(expected):
                    return True
        return False

    def block_differs(self, block, produce, state):
        try:
            outputs, end = block(state)
        except self.refusals:
            return self.drain(((), state, None), produce)[2] is None
        if not outputs and produce(state) is not None:
            return True
        for output in outputs:
            step = produce(state)
            if step is None or step[0] != output:
                return True
            state = step[1]
        return picture(state) != picture(end)

    def produce_block_differs(self, text):
        _, state, refusal = self.after(text)
        return not refusal and self.block_differs(self.spec.produce_block, self.spec.produce, state)

    def flush_block_differs(self, text):
        _, state, refusal = self.drain(self.after(text))
        options = self.case.options
        return not refusal and self.block_differs(options["flush_block"], options["flush"], state)

    def faults(self):
        """The names of the block members that are wrong, and "law" if the rest is."""
        start = [((), self.spec.initial, None)]
        checks = {
            "law": lambda: (
                self.depends_on_cuts(start, self.case.alphabet, LONGEST_INPUT)
                or any(map(self.a_rare_input_depends_on_cuts, self.case.rare_inputs))
            )
        }
        for name in "consume_block", "produce_block", "flush_block":
            if name in self.case.names:
                differs = getattr(self, f"{name}_differs")
                checks[name] = lambda differs=differs: any(map(differs, self.inputs()))
        return {name for name, check in checks.items() if is_true_or_crashes(check)}


def is_true_or_crashes(check):
    try:
        return check()
    except Exception:
        return True


def first_outputs(spec, state):
    outputs = []
    while len(outputs) < OUTPUTS_OF_A_JIGSAW and (step := spec.produce(state)) is not None:
        output, state = step
        outputs.append(output)
    return outputs


def column(case, item, edges):
    """The left edges of the pieces under `item`, given their right edges."""
    spec, wests = case.spec, []
    for edge in edges:
        west, item = spec.piece(item, edge)
        wests.append(west)
    while len(wests) < OUTPUTS_OF_A_JIGSAW and not spec.is_flat(item):
        west, item = spec.piece(item, spec.straight)
        wests.append(west)
    while case.shape == "shortening_jigsaw" and wests and wests[-1] == spec.straight:
        wests.pop()
    return wests


def a_board_differs(case):
    spec, items = case.spec, case.options["items"]
    accepted = list(filter(getattr(spec, "accepts", lambda _: True), items))
    states = [spec.initial]
    for _ in range(LONGEST_BOARD):
        later = []
        for state, item in product(states, accepted[:4]):
            later.append(spec.consume(state, item))
            expected = tuple(first_outputs(spec, later[-1]))
            if picture(tuple(column(case, item, first_outputs(spec, state)))) != picture(expected):
                return True
        states = later
    return False


def faults(case):
    """The parts of a converter or a jigsaw that are wrong: "law", or names of block members."""
    if case.shape == "streaming":
        return Converter(case).faults()
    return {"law"} if is_true_or_crashes(lambda: a_board_differs(case)) else set()
