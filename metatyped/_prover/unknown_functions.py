"""Built-ins that the prover treats as unknown functions, such as `upper`, `decode` and `int(text)`.

It knows the type of the result, and that equal arguments give equal results. That is enough for a
law that only passes the result on. For a few of them, it also knows what they do with ASCII.
"""

import codecs
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from metatyped._prover import searching, sequences
from metatyped._prover.containers import (
    LAST_CODE_POINT,
    SymbolicList,
    SymbolicText,
    as_index,
    as_number,
    items_of,
)
from metatyped._prover.numbers import unknown_number
from metatyped._prover.paths import Path
from metatyped._prover.quantifiers import ForAll
from metatyped._prover.sequences import SymbolicItems
from metatyped._prover.shapes import (
    EXACT_INT,
    BoundedInt,
    NumberShape,
    Shape,
    TextShape,
    shape_of_text,
)
from metatyped._prover.symbolic import describe, plain, type_of
from metatyped._prover.terms import (
    Index,
    all_of,
    among,
    between,
    equals,
    first_of,
    less,
    plus,
    term,
)
from metatyped._prover.unsupported import unsupported
from metatyped._prover.values import symbolic_items, symbolic_value

_LAST_ASCII = 0x7F
_EXACT_DIGITS = 4
"""The most digits for which the solver is told the value of `int(text)`."""

# The tests that are true of a text, unless it is empty, just if they are true of each character.
_CHARACTER_TESTS = (
    *("isalnum", "isalpha", "isascii", "isdecimal", "isdigit", "isnumeric", "isprintable"),
    "isspace",
)
_TESTS = *_CHARACTER_TESTS, "isidentifier", "islower", "istitle", "isupper"
# These methods never raise, provided that their arguments have the type of the text.
_ARGUMENT_COUNTS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(_TESTS, (0,)),
    **dict.fromkeys(["capitalize", "casefold", "lower", "swapcase", "title", "upper"], (0,)),
    **dict.fromkeys(["strip", "lstrip", "rstrip"], (0, 1)),
    **dict.fromkeys(["expandtabs", "hex"], (0,)),
    "count": (1,),
    "replace": (2,),
}
TOTAL_METHODS = frozenset(_ARGUMENT_COUNTS)

# The supported codecs. They raise only `UnicodeEncodeError` or `UnicodeDecodeError`, and only with
# `errors="strict"`.
_ASCII_CODECS = {"ascii", "iso8859-1", "cp1252", "utf-8", "utf-8-sig"}
_CODECS = _ASCII_CODECS | {f"utf-{bits}{end}" for bits in (16, 32) for end in ("", "-le", "-be")}
_ERROR_HANDLERS = {"strict", "ignore", "replace"}


@dataclass(frozen=True)
class Application:
    """One call of an unknown function, as the key and int arguments that `Path.declare` takes."""

    path: Path
    meaning: str
    arguments: tuple[Index, ...]

    def result(self, shape: Shape) -> object:
        return symbolic_value(self.path, shape, self.meaning, self.arguments)

    def ascii_text(self) -> SymbolicText:
        """The result, if that is a `str` of ASCII characters."""
        code = BoundedInt(0, _LAST_ASCII)
        return SymbolicText(str, symbolic_items(self.path, code, self.meaning, self.arguments))

    def raises(self) -> str:
        """The condition that the call raises."""
        return unknown_number(self.path, bool, f"{self.meaning} raises", self.arguments)._term_


def call(path: Path, name: str, values: Sequence[object], variant: str = "") -> Application:
    """Apply the unknown function of this name and variant to some texts and ints.

    A text of known length is passed as its code points or bytes. Any other text is passed as one
    int that identifies it.
    """
    path.unknown_functions.append(name)
    meaning = f"{name} {variant}"
    arguments: list[Index] = []
    for value in map(plain, values):
        kind = type_of(value)
        meaning += f" of {kind.__name__}"
        if kind not in (str, bytes):
            arguments.append(as_index(path, value))
        elif isinstance((items := items_of(path, kind, value)).length, int):
            meaning += f" with {items.length} codes"
            arguments += sequences.terms_of(items)
        else:
            arguments.append(_identifier(meaning, items))
    return Application(path, meaning, tuple(arguments))


def _identifier(role: str, text: SymbolicItems) -> str:
    """A solver integer that stands for `text` as an argument.

    Equal texts with the same `role` (function and argument position) get equal integers.
    """
    path = text.path
    earlier = path.text_arguments.setdefault(role, [])
    identifier = path.declare("Int", f"argument {len(earlier)} to {role}")
    for number, other in enumerate(earlier):
        theirs = path.declare("Int", f"argument {number} to {role}")
        same_text = searching.same_terms(path, text.terms(), other)
        path.assume(f"(=> {same_text} {equals(identifier, theirs)})")
    earlier.append(text.terms())
    return identifier


def _assume_of_some(premise: str, items: SymbolicItems, holds: Callable[[str], str]) -> None:
    """Tell the solver that if `premise` is true, then some code in the text meets a condition."""
    position = items.any_position()
    code = term(as_index(items.path, items.at(position)))
    items.path.assume(f"(=> {premise} {all_of(less(0, items.length), holds(code))})")


def _assume_of_all(premise: str, items: SymbolicItems, holds: Callable[[str], str]) -> None:
    """Tell the solver that if `premise` is true, then each code in the text meets a condition."""

    def instance(at: Index) -> str:
        return f"(=> {all_of(premise, items.has_position(at))} {holds(items.term_at(at))})"

    items.path.quantifiers.add(ForAll(instance, items.layout))


def call_total(name: str, text: SymbolicText, /, *arguments: object) -> object:
    """`text.name(*arguments)`, for one of `TOTAL_METHODS`."""
    kind = text._python_type_
    if len(arguments) not in _ARGUMENT_COUNTS[name]:
        raise unsupported(f"`.{name}` of unknown text with these arguments")
    for argument in arguments:
        if type_of(plain(argument)) is not kind:
            raise unsupported(f"`.{name}` of unknown {kind.__name__} with {describe(argument)}")
    application = call(text._path_, name, [text, *arguments])
    if name in _CHARACTER_TESTS:
        return _test_characters(name, text, application)
    if name == "hex":
        return application.ascii_text()
    if name in _TESTS:
        return application.result(NumberShape(bool))
    result = application.result(EXACT_INT if name == "count" else shape_of_text(kind))
    if name in ("lower", "upper") and text._items_.length == 1 and isinstance(result, SymbolicText):
        _change_case(name, text._items_.term_at(0), result._items_)
    return result


def _change_case(name: str, code: str, result: SymbolicItems) -> None:
    """Tell the solver what `lower` or `upper` does with one ASCII character."""
    first, last, new_first = b"AZa" if name == "lower" else b"azA"
    changed = first_of([(between(first, code, last), plus(code, new_first - first))], code)
    is_changed = all_of(equals(result.length, 1), equals(result.term_at(0), changed))
    result.path.assume(f"(=> {less(code, _LAST_ASCII + 1)} {is_changed})")


def _test_characters(name: str, text: SymbolicText, application: Application) -> object:
    """One of `_CHARACTER_TESTS`, which is known exactly for bytes and for ASCII."""
    path, items, is_bytes = text._path_, text._items_, type_of(text) is bytes

    def passes(*codes: int) -> bool:
        return bool(getattr(bytes(codes) if is_bytes else bytes(codes).decode(), name)())

    if path.test(equals(items.length, 0)):
        return passes()
    known = range(256 if is_bytes else _LAST_ASCII + 1)
    passing = list(filter(passes, known))
    failing = set(known).difference(passing)
    result = unknown_number(path, bool, application.meaning, application.arguments)
    _assume_of_all(result._term_, items, lambda code: f"(not {among(code, failing)})")
    _assume_of_some(f"(not {result._term_})", items, lambda code: f"(not {among(code, passing)})")
    return result


def recode(text: SymbolicText, /, encoding: object = "utf-8", errors: object = "strict") -> object:
    """`encode` of a `str`, or `decode` of `bytes`."""
    is_encoding = text._python_type_ is str
    name = "encode" if is_encoding else "decode"
    codec = _codec_name(encoding)
    if codec not in _CODECS or type(errors) is not str or errors not in _ERROR_HANDLERS:
        raise unsupported(f"`.{name}` of unknown text with this codec or error handler")
    application = call(text._path_, name, [text], f"{codec} {errors}")
    if errors == "strict":
        last_safe = 0xFF if codec == "iso8859-1" else _LAST_ASCII
        if codec in _ASCII_CODECS:
            _assume_of_some(application.raises(), text._items_, lambda code: less(last_safe, code))
        if text._path_.test(application.raises()):
            reason = "the prover assumes that this may happen"
            if is_encoding:
                raise UnicodeEncodeError(codec, "", 0, 0, reason)
            raise UnicodeDecodeError(codec, b"", 0, 0, reason)
    return application.result(TextShape(bytes if is_encoding else str))


def _codec_name(encoding: object) -> str:
    """The canonical name of a codec, or an empty string if there is no such codec."""
    try:
        return codecs.lookup(encoding).name if type(encoding) is str else ""
    except (LookupError, ValueError):
        return ""


def parse_int(text: SymbolicText, /, base: object = 10) -> object:
    """`int(text, base)`. It may raise `ValueError`, and is negative only if the text has a `-`."""
    if type(base) is not int or not 2 <= base <= 36:
        raise unsupported("`int` of unknown text, unless the base is a constant from 2 to 36")
    path, items = text._path_, text._items_
    application = call(path, "int", [text], str(base))
    number = path.declare("Int", application.meaning, application.arguments)
    succeeds = f"(not {application.raises()})"
    path.assume(f"(=> {succeeds} {less(0, items.length)})")
    _assume_of_some(less(number, 0), items, lambda code: equals(code, ord("-")))
    value, are_digits = "0", "true"
    for size in range(1, _EXACT_DIGITS + 1):
        digit = _digit(path, term(as_index(path, items.at(size - 1))), base)
        value = path.define("Int", f"(+ (* {base} {value}) {digit})")
        are_digits = all_of(are_digits, less(digit, base))
        has_size = equals(items.length, size)
        path.assume(f"(=> {has_size} {between(-(base**size), number, base**size - 1)})")
        path.assume(f"(=> {all_of(has_size, are_digits)} (and {succeeds} (= {number} {value})))")
    if not path.test(succeeds):
        raise ValueError("the text may not be a number")
    return as_number(path, number)


def _digit(path: Path, code: str, base: int) -> Index:
    """The value of an ASCII digit or letter. For any other character it is `base`."""
    cases = [
        (between(ord(first), code, ord(last)), f"(- {code} {ord(first) - int(first, 36)})")
        for first, last in [("0", "9"), ("a", "z"), ("A", "Z")]
    ]
    return sequences.named(path, first_of(cases, base))


def translate(text: SymbolicText, table: object, /) -> object:
    """`text.translate(table)`, for a table such as `maketrans` gives."""
    kind = type_of(text)
    if kind is str and type(table) is dict:
        is_valid = all(map(_is_translatable, [*table.keys(), *table.values()]))
    else:
        is_valid = kind is bytes and type(table) is bytes and len(table) == 256
    if not is_valid:
        raise unsupported("`.translate` of unknown text, unless by a table from `maketrans`")
    return call(text._path_, "translate", [text], repr(table)).result(shape_of_text(kind))


def _is_translatable(value: object) -> bool:
    return (
        value is None
        or type(value) is str
        or (type(value) is int and 0 <= value <= LAST_CODE_POINT)
    )


def from_hex(text: SymbolicText, /) -> object:
    """`bytes.fromhex(text)`."""
    if type_of(text) is not str:
        raise unsupported("`bytes.fromhex` of unknown bytes")
    application = call(text._path_, "fromhex", [text])
    if text._path_.test(application.raises()):
        raise ValueError("the text may not be hexadecimal")
    return application.result(TextShape(bytes))


def split_all(text: SymbolicText, separator: object) -> SymbolicList:
    """`text.split(separator)`, for `None` or a separator that is not empty."""
    path = text._path_
    application = call(path, "split", [text] if separator is None else [text, separator])
    part = shape_of_text(type_of(text))
    parts = symbolic_items(path, part, application.meaning, application.arguments)
    if separator is not None:
        path.assume(less(0, parts.length))
    return SymbolicList(list, parts)
