"""Methods of text that the prover treats as unknown functions, such as `upper` and `decode`.

It knows the type of the result, and that equal arguments give equal results. It assumes nothing
about the result's length or range. That is enough for a law that only passes the result on.
"""

import codecs

from metatyped._prover import sequences
from metatyped._prover.containers import SymbolicText, as_text
from metatyped._prover.numbers import unknown_number
from metatyped._prover.shapes import INT, NumberShape, Shape, TextShape
from metatyped._prover.symbolic import describe, type_of
from metatyped._prover.terms import Index, equals
from metatyped._prover.unsupported import unsupported
from metatyped._prover.values import symbolic_value

# The methods in `_TESTS` and `_ARGUMENT_COUNTS` never raise, provided that their arguments have the
# type of the text: `str` or `bytes`.
_TESTS = (
    *("isalnum", "isalpha", "isascii", "isdecimal", "isdigit", "isidentifier", "islower"),
    *("isnumeric", "isprintable", "isspace", "istitle", "isupper"),
)
_ARGUMENT_COUNTS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(_TESTS, (0,)),
    **dict.fromkeys(["capitalize", "casefold", "lower", "swapcase", "title", "upper"], (0,)),
    **dict.fromkeys(["strip", "lstrip", "rstrip"], (0, 1)),
    "hex": (0,),
    "count": (1,),
    "replace": (2,),
}
_OTHER_RESULTS: dict[str, Shape] = {
    **dict.fromkeys(_TESTS, NumberShape(bool)),
    "hex": TextShape(str),
    "count": INT,
}
"""The shape of the result, for each method that does not return the type it is called on."""
TOTAL_METHODS = frozenset(_ARGUMENT_COUNTS)

# The supported codecs. They raise only `UnicodeEncodeError` or `UnicodeDecodeError`, and only with
# `errors="strict"`.
_CODECS = {"ascii", "iso8859-1", "cp1252", "utf-8", "utf-8-sig"}
_CODECS |= {f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")}
_ERROR_HANDLERS = {"strict", "ignore", "replace"}


def call_total(name: str, text: SymbolicText, /, *arguments: object) -> object:
    """`text.name(*arguments)`, for one of `TOTAL_METHODS`."""
    kind = text._python_type_
    if len(arguments) not in _ARGUMENT_COUNTS[name]:
        raise unsupported(f"`.{name}` of unknown text with these arguments")
    texts = [text]
    for argument in arguments:
        if not isinstance(argument, str | bytes | SymbolicText) or type_of(argument) is not kind:
            raise unsupported(f"`.{name}` of unknown {kind.__name__} with {describe(argument)}")
        texts.append(as_text(text._path_, argument))
    shape = _OTHER_RESULTS.get(name, TextShape(str if kind is str else bytes))
    return symbolic_value(text._path_, shape, *_application(name, name, texts))


def recode(text: SymbolicText, /, encoding: object = "utf-8", errors: object = "strict") -> object:
    """`encode` of a `str`, or `decode` of `bytes`."""
    path = text._path_
    is_encoding = text._python_type_ is str
    name = "encode" if is_encoding else "decode"
    codec = _codec_name(encoding)
    if codec not in _CODECS or type(errors) is not str or errors not in _ERROR_HANDLERS:
        raise unsupported(f"`.{name}` of unknown text with this codec or error handler")
    meaning, arguments = _application(name, f"{name} {codec} {errors}", [text])
    if errors == "strict" and unknown_number(path, bool, f"{meaning} raises", arguments):
        reason = "the prover assumes that this may happen"
        if is_encoding:
            raise UnicodeEncodeError(codec, "", 0, 0, reason)
        raise UnicodeDecodeError(codec, b"", 0, 0, reason)
    return symbolic_value(path, TextShape(bytes if is_encoding else str), meaning, arguments)


def _codec_name(encoding: object) -> str:
    """The canonical name of a codec, or an empty string if there is no such codec."""
    try:
        return codecs.lookup(encoding).name if type(encoding) is str else ""
    except (LookupError, ValueError):
        return ""


def _application(
    name: str, function: str, texts: list[SymbolicText]
) -> tuple[str, tuple[Index, ...]]:
    """The key and the int arguments with which `Path.declare` makes the result of a call.

    A text of known length is passed as its code points or bytes. Any other text is passed as one
    int that identifies it.
    """
    texts[0]._path_.unknown_functions.append(name)
    meaning = f"{texts[0]._python_type_.__name__}.{function}"
    arguments: list[Index] = []
    for text in texts:
        length = text._items_.length
        if isinstance(length, int):
            meaning += f" of {length} codes"
            arguments += sequences.terms_of(text._items_)
        else:
            meaning += " of text"
            arguments.append(_identifier(meaning, text))
    return meaning, tuple(arguments)


def _identifier(role: str, text: SymbolicText) -> str:
    """A solver integer that stands for `text` as an argument.

    Equal texts with the same `role` (function and argument position) get equal integers.
    """
    path = text._path_
    earlier = path.text_arguments.setdefault(role, [])
    identifier = path.declare("Int", f"argument {len(earlier)} to {role}")
    for number, other in enumerate(earlier):
        theirs = path.declare("Int", f"argument {number} to {role}")
        same_text = sequences.same_terms(path, text._items_.terms(), other)
        path.assume(f"(=> {same_text} {equals(identifier, theirs)})")
    earlier.append(text._items_.terms())
    return identifier
