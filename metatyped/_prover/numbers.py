"""An unknown `int`, `bool` or `Fraction`, with exactly the arithmetic that Python gives it.

Each operator is a function of two symbols, which defines a new term on their path. A real number
that meets a symbol is first lifted to one. `Symbol`, at the end, gives these their Python names.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NoReturn, TypeAlias, final

from metatyped._prover.paths import Path
from metatyped._prover.refusal import beyond, refusing, with_article

NumberType: TypeAlias = type[int] | type[Fraction]  # `bool` is one too
_Operator: TypeAlias = Callable[["Symbol", "Symbol"], object]

SORTS: dict[NumberType, str] = {bool: "Bool", int: "Int", Fraction: "Real"}
"""The solver's name for each type."""
_SMALL = 256
"""How far from zero a symbol may be, if each of its values has to be tried."""


def unknown(path: Path, number_type: NumberType, meaning: str) -> tuple[str, Symbol]:
    """A new symbol, and the name under which the solver gives its value."""
    name = path.declare("Real" if number_type is Fraction else "Int", meaning)
    term = path.define("Bool", f"(> {name} 0)") if number_type is bool else name
    return name, Symbol(path, number_type, term)


def type_of(value: object) -> type[object]:
    """`type`, as it would be for the number that a symbol stands for."""
    return value._number_type_ if isinstance(value, Symbol) else type(value)


def _lift(path: Path, value: object) -> Symbol:
    """A real number as a symbol, which remembers its value if that is an int."""
    if isinstance(value, Symbol):
        return value
    if not isinstance(value, int | Fraction) or type(value) not in SORTS:
        raise beyond(f"{_describe(value)} in arithmetic: use ints and Fractions")
    if isinstance(value, bool):
        return Symbol(path, bool, "true" if value else "false", int(value))
    top = f"(- {-value.numerator})" if value < 0 else str(value.numerator)
    if isinstance(value, int):
        return Symbol(path, int, top, value.numerator)
    return Symbol(path, Fraction, f"(/ (to_real {top}) (to_real {value.denominator}))")


def _describe(value: object) -> str:
    """What a message calls an operand. To the user, a queue is a tuple."""
    is_queue = isinstance(value, Sequence) and hasattr(type(value), "_term_")
    return with_article(tuple if is_queue else type(value))


def _as(number_type: NumberType, x: Symbol) -> str:
    """Its term, converted to an int or a `Fraction`. The solver does not mix its sorts."""
    term = f"(ite {x._term_} 1 0)" if x._number_type_ is bool else x._term_
    return (
        f"(to_real {term})" if number_type is Fraction and x._number_type_ is not Fraction else term
    )


def term_of(path: Path, number: object) -> str:
    """Its value for the solver, in which a bool counts as an int."""
    return _as(int, _lift(path, number))


def _common(x: Symbol, y: Symbol) -> NumberType:
    """The type in which Python does arithmetic on these two."""
    return Fraction if Fraction in (x._number_type_, y._number_type_) else int


def _apply(operator: str, x: Symbol, y: Symbol, result: NumberType | None = None) -> Symbol:
    """One of the solver's operators. The type of its `result` is by default its operands'."""
    common = _common(x, y)
    number_type = common if result is None else result
    operands = f"{_as(common, x)} {_as(common, y)}"
    return Symbol(
        x._path_, number_type, x._path_.define(SORTS[number_type], f"({operator} {operands})")
    )


def _divide(x: Symbol, y: Symbol) -> Symbol:
    if _common(x, y) is int:
        raise beyond("`/` on two ints, which gives a float")
    if not y:
        raise ZeroDivisionError("division by zero")
    return _apply("/", x, y)


def _divmod(x: Symbol, y: Symbol) -> tuple[Symbol, Symbol]:
    """The quotient is an int, and the remainder is smaller than the divisor and has its sign."""
    if not y:
        raise ZeroDivisionError("division by zero")
    path = x._path_
    is_positive = y > 0 if y._value_ is None else y._value_ > 0
    against_zero = ">=" if is_positive else "<="
    against_divisor = "<" if is_positive else ">"

    def remainder(quotient: Symbol) -> Symbol:
        return _apply("-", x, _apply("*", quotient, y))

    def fits(quotient: Symbol) -> str:
        rest = remainder(quotient)
        has_the_sign = _apply(against_zero, rest, _lift(path, 0), bool)
        is_smaller = _apply(against_divisor, rest, y, bool)
        return f"(and {has_the_sign._term_} {is_smaller._term_})"

    name, quotient = unknown(path, int, f"{x._term_} // {y._term_}")
    path.assume(fits(quotient))
    if y._value_ is None:
        # Only one quotient fits. That follows, but through products, where the solver is erratic.
        for other in path.quotients:
            path.assume(f"(=> {fits(Symbol(path, int, other))} (= {other} {name}))")
        path.quotients.append(name)
    return quotient, remainder(quotient)


def _floor_divide(x: Symbol, y: Symbol) -> Symbol:
    quotient, _ = _divmod(x, y)
    return quotient


def _modulo(x: Symbol, y: Symbol) -> Symbol:
    _, rest = _divmod(x, y)
    return rest


def _value_of(x: Symbol, role: str) -> int:
    """The number itself: each that is possible, on a path of its own, found by bisection."""
    if x._value_ is not None:
        return x._value_
    if x._number_type_ is Fraction:
        raise beyond(f"a Fraction as {role}")
    low, high = -_SMALL, _SMALL
    if x < low or x > high:
        raise beyond(f"an int that may be outside ±{_SMALL}, as {role}")
    while low < high:
        middle = (low + high) // 2
        if x <= middle:
            high = middle
        else:
            low = middle + 1
    return low


def _power(x: Symbol, y: Symbol) -> Symbol:
    """`x ** y` as a product, since the solver knows little about powers."""
    exponent = _value_of(y, "an exponent")
    result = _lift(x._path_, Fraction(1) if x._number_type_ is Fraction else 1)
    if abs(exponent) > _SMALL:
        raise beyond(f"an exponent above {_SMALL}")
    for _ in range(abs(exponent)):
        result = _apply("*", result, x)
    return result if exponent >= 0 else _divide(_lift(x._path_, 1), result)


def _scale(x: Symbol, y: Symbol) -> Symbol:
    """What a shift by `y` multiplies or divides by."""
    if x._number_type_ is Fraction:
        raise TypeError("a Fraction has no bits")
    path = x._path_
    if path.exact or y._value_ is not None or y._number_type_ is Fraction:
        return _lift(path, 1 << _value_of(y, "a shift"))
    if y < 0:
        raise ValueError("negative shift count")
    power = path.vague("1 <<", _as(int, y))
    path.assume(f"(> {power} 0)")
    return Symbol(path, int, power)


def _vague_and(x: Symbol, y: Symbol) -> Symbol:
    """`x & y`, known only to lie between 0 and any operand that is not negative."""
    both = x._path_.vague("&", _as(int, x), _as(int, y))
    for operand in _as(int, x), _as(int, y):
        x._path_.assume(f"(=> (<= 0 {operand}) (<= 0 {both} {operand}))")
    return Symbol(x._path_, int, both)


def _and(x: Symbol, y: Symbol) -> Symbol:
    """`x & y`. With a known mask, each row of its ones picks out a difference of two remainders."""
    if _common(x, y) is Fraction:
        raise TypeError("a Fraction has no bits")
    if x._value_ is not None:
        x, y = y, x
    if y._value_ is None and not x._path_.exact:
        return _vague_and(x, y)
    mask = _value_of(y, "a mask")
    # A negative mask has ones without end, so take away what its complement picks.
    lowest_first = f"{max(mask, ~mask):b}"[::-1]
    picked = _lift(x._path_, 0)
    for ones in re.finditer("1+", lowest_first):
        low, high = (_modulo(x, _lift(x._path_, 1 << end)) for end in ones.span())
        picked = _apply("+", picked, _apply("-", high, low))
    return picked if mask >= 0 else _apply("-", x, picked)


def _or(x: Symbol, y: Symbol) -> Symbol:
    """`x | y` is `x + y - (x & y)`."""
    return _apply("-", _apply("+", x, y), _and(x, y))


def _xor(x: Symbol, y: Symbol) -> Symbol:
    """`x ^ y` is `x + y - 2 * (x & y)`."""
    return _apply("-", _apply("+", x, y), _apply("*", _lift(x._path_, 2), _and(x, y)))


def _bitwise(logical: str, on_ints: _Operator) -> _Operator:
    """A bitwise operator. On two bools it gives a bool, by the solver's `logical` operator."""

    def operator(x: Symbol, y: Symbol) -> object:
        if x._number_type_ is bool and y._number_type_ is bool:
            term = x._path_.define("Bool", f"({logical} {x._term_} {y._term_})")
            return Symbol(x._path_, bool, term)
        return on_ints(x, y)

    return operator


_Method: TypeAlias = Callable[["Symbol", object], object]


def _both_ways(operator: _Operator) -> tuple[_Method, _Method]:
    """An operator as a method, and as the reflected method."""
    return (
        lambda self, other: operator(self, _lift(self._path_, other)),
        lambda self, other: operator(_lift(self._path_, other), self),
    )


def _compare(operator: str, x: Symbol, other: object) -> Symbol:
    if type_of(other) not in SORTS:
        raise beyond(f"a comparison of a number with {_describe(other)}")
    return _apply(operator, x, _lift(x._path_, other), bool)


def _comparison(operator: str) -> _Method:
    return lambda self, other: _compare(operator, self, other)


@final
class Symbol:
    """An unknown number: a term on a path. Asking for its truth makes the path branch.

    The subset lets no code name these slots, so to the user's code a symbol has no attributes.
    """

    __slots__ = ("_number_type_", "_path_", "_term_", "_value_")

    def __init__(
        self, path: Path, number_type: NumberType, term: str, value: int | None = None
    ) -> None:
        self._path_ = path
        self._number_type_ = number_type
        self._term_ = term
        self._value_ = value  # if it was lifted from a real int

    def __bool__(self) -> bool:
        if self._value_ is not None:
            return bool(self._value_)
        if self._number_type_ is bool:
            return self._path_.test(self._term_)
        return bool(_compare("distinct", self, 0))

    def __index__(self) -> int:
        return _value_of(self, "an index or as an argument of `range` or another built-in")

    __add__, __radd__ = _both_ways(lambda x, y: _apply("+", x, y))
    __sub__, __rsub__ = _both_ways(lambda x, y: _apply("-", x, y))
    __truediv__, __rtruediv__ = _both_ways(_divide)
    __divmod__, __rdivmod__ = _both_ways(_divmod)
    __floordiv__, __rfloordiv__ = _both_ways(_floor_divide)
    __mod__, __rmod__ = _both_ways(_modulo)
    __lshift__, __rlshift__ = _both_ways(lambda x, y: _apply("*", x, _scale(x, y)))
    __rshift__, __rrshift__ = _both_ways(lambda x, y: _floor_divide(x, _scale(x, y)))
    __and__, __rand__ = _both_ways(_bitwise("and", _and))
    __or__, __ror__ = _both_ways(_bitwise("or", _or))
    __xor__, __rxor__ = _both_ways(_bitwise("xor", _xor))
    __lt__ = _comparison("<")
    __le__ = _comparison("<=")
    __gt__ = _comparison(">")
    __ge__ = _comparison(">=")

    def __mul__(self, other: object) -> object:
        if isinstance(other, Sequence):
            raise beyond(f"{_describe(other)} that `*` repeats an unknown number of times")
        return _apply("*", self, _lift(self._path_, other))

    def __rmul__(self, other: object) -> object:
        if isinstance(other, Sequence):
            return self * other  # which refuses
        return _apply("*", _lift(self._path_, other), self)

    def __pow__(self, exponent: object, modulus: object = None) -> object:
        if modulus is not None:
            raise beyond("`pow` with a modulus: write `x ** y % m`")
        return _power(self, _lift(self._path_, exponent))

    def __rpow__(self, base: object, modulus: object = None) -> object:
        if isinstance(base, float):  # a real Fraction turns itself into one before it asks here
            raise beyond("a float or a constant Fraction to an unknown power")
        return _lift(self._path_, base).__pow__(self, modulus)

    def __eq__(self, other: object) -> bool:
        return other is not None and bool(_compare("=", self, other))

    def __neg__(self) -> object:
        return 0 - self

    def __pos__(self) -> object:
        return 0 + self

    def __abs__(self) -> object:
        return -self if self < 0 else +self

    def __invert__(self) -> object:
        return -1 ^ self

    def __floor__(self) -> object:
        return self // 1

    def __ceil__(self) -> object:
        negated = _apply("-", _lift(self._path_, 0), self)
        return -_floor_divide(negated, _lift(self._path_, 1))

    def __trunc__(self) -> object:
        return self.__ceil__() if self < 0 else self.__floor__()

    def __getattr__(self, name: str) -> NoReturn:
        raise beyond(f"`.{name}` of a number")

    __hash__ = refusing("hashing (a set, a dict key or a cache)")
    __int__ = refusing("`int()` or `%d` of a number: to round down, write `// 1`")
    __float__ = __complex__ = refusing("floats")
    __round__ = refusing("`round`")
    __str__ = __repr__ = __format__ = refusing("a number turned into a `str`")
