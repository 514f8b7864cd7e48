"""Faults planted in right converters, and brute force to say which of them depend on cuts."""

import ast
import inspect
from itertools import islice
from random import Random

from testing import protocols

from metatyped import InconclusiveError, LawViolationError, check_streaming, check_transducer

_OTHER = {
    ast.Lt: [ast.LtE, ast.Eq],
    ast.GtE: [ast.Gt, ast.Eq],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.NotIn: [ast.In],
}


def _changes(node):
    """A field of the node, and another value for it."""
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return [("value", node.value + step) for step in (-1, 1)]
    if isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
        return [("value", part) for part in {node.value[:-1], node.value[1:]} if part]
    if isinstance(node, ast.Compare):
        return [("ops", [kind()]) for kind in _OTHER.get(type(node.ops[0]), ())]
    if isinstance(node, ast.BoolOp):
        return [("values", [value, value]) for value in node.values]
    if isinstance(node, ast.If | ast.IfExp):
        return [("test", ast.Constant(value)) for value in (False, True)]
    return []


def mutants(name, module=protocols, member="produce"):
    """Each changes one constant, comparison or guard of one member."""
    tree = ast.parse(inspect.getsource(getattr(module, name)))
    method = next(node for node in ast.walk(tree) if getattr(node, "name", "") == member)
    for node in list(ast.walk(method)):
        for field, value in sorted(_changes(node), key=lambda change: repr(change[1])[:9]):
            old, names = getattr(node, field), dict(vars(module))
            setattr(node, field, value)
            exec(compile(ast.fix_missing_locations(tree), name, "exec"), names)
            yield ast.unparse(node).partition("\n")[0], names[name]()
            setattr(node, field, old)


def _stepped(transducer, chunks):
    state, outputs = transducer.initial, []
    for chunk in chunks:
        more, state = transducer.step(state, chunk)
        outputs += more
    return [*outputs, *transducer.finish(state)]


def _outputs(spec, chunks):
    if hasattr(spec, "step"):
        yield from _stepped(spec, chunks)
        return
    state = spec.initial
    for chunk in chunks:
        state += chunk
        while (step := spec.produce(state)) is not None:
            output, state = step
            yield output
    while (step := spec.flush(state)) is not None:
        output, state = step
        yield output


def _result(spec, chunks):
    found = []
    try:
        found.extend(islice(_outputs(spec, chunks), 1_000))
    except Exception as error:
        return found, type(error)
    return found, None


def depends_on_cuts(spec, whole):
    """By each single cut, and item by item. It shares no code with the library."""
    at_once, places = _result(spec, [whole]), range(len(whole))
    cuttings = [[whole[n : n + 1] for n in places], *([whole[:n], whole[n:]] for n in places[1:])]
    return any(_result(spec, chunks) != at_once for chunks in cuttings)


def other_inputs(spec, count=400):
    random = Random(0)
    return [
        spec.message[:0].join(random.choices(spec.parts, k=random.randint(1, 5)))
        for _ in range(count)
    ]


def verdict(spec, effort=1):
    """The law that the check says is broken, if it gives no evidence."""
    try:
        if hasattr(spec, "step"):
            check_transducer(spec, examples=[spec.message], effort=effort)
        else:
            check_streaming(spec, examples=[spec.message], flush=spec.flush, effort=effort)
    except LawViolationError as error:
        return error.counterexample.law
    except InconclusiveError:
        return "inconclusive"
    return None
