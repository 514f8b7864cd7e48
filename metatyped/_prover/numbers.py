"""An unknown `int`, `bool` or `Fraction`, with exactly the arithmetic that Python gives it.

Each operator is a function of two symbols, which defines a new term on their path. A real number
that meets a symbol is first lifted to one. `Symbol`, at the end, gives these their Python names.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias, final

from metatyped._prover.paths import Path, Shortcut
from metatyped._prover.symbolic import (
    HASHING,
    Symbolic,
    UnknownFloat,
    describe,
    is_unrelated,
    plain,
    type_of,
)
from metatyped._prover.terms import Index, term
from metatyped._prover.unsupported import unsupported, unsupported_method

NumberType: TypeAlias = type[int] | type[Fraction]  # includes `bool`, a subclass of `int`
_Operator: TypeAlias = Callable[["Symbol", "Symbol"], object]

SORTS: dict[NumberType, str] = {bool: "Bool", int: "Int", Fraction: "Real"}
"""The solver's name for each type."""
_SMALL = 256
"""The largest absolute value of a symbol whose values are tried one by one, as for an index."""
_FLOAT_OVERFLOW = 2**1024 - 2**970
"""The least quotient that rounds to more than the largest float."""


def unknown_number(
    path: Path, number_type: NumberType, meaning: str, arguments: Sequence[Index] = ()
) -> Symbol:
    """A new symbol. A bool is declared as an int, and is true if that is positive."""
    name = path.declare("Real" if number_type is Fraction else "Int", meaning, arguments)
    return Symbol(path, number_type, f"(> {name} 0)" if number_type is bool else name)


def _lift(path: Path, value: object) -> Symbol:
    """A real number as a symbol, which remembers its value if that is an int."""
    if isinstance(value, Symbol):
        return value
    # `None` is a common mistake. Raise as Python would, so that running the real code can confirm
    # it as a counterexample.
    if value is None:
        raise TypeError("None where a number is needed")
    value = plain(value)
    if not isinstance(value, int | Fraction) or type(value) not in SORTS:
        raise unsupported(f"{describe(value)} in arithmetic: use ints and Fractions")
    if isinstance(value, bool):
        return Symbol(path, bool, "true" if value else "false", int(value))
    top = term(value.numerator)
    if isinstance(value, int):
        return Symbol(path, int, top, value.numerator, may_be_bool=False)
    return Symbol(path, Fraction, f"(/ (to_real {top}) (to_real {term(value.denominator)}))")


def _as(number_type: NumberType, x: Symbol) -> str:
    """The solver's term for `x`, converted to `number_type`.

    The solver does not convert between Bool, Int and Real by itself.
    """
    value = f"(ite {x._term_} 1 0)" if x._python_type_ is bool else x._term_
    needs_conversion = number_type is Fraction and x._python_type_ is not Fraction
    return f"(to_real {value})" if needs_conversion else value


def term_of(path: Path, number: object) -> str:
    """The solver's term for a real or symbolic number. A bool is converted to an int."""
    return _as(int, _lift(path, number))


def _common(x: Symbol, y: Symbol) -> NumberType:
    """The type in which Python does arithmetic on these two."""
    return Fraction if Fraction in (x._python_type_, y._python_type_) else int


def _apply(operator: str, x: Symbol, y: Symbol, result: NumberType | None = None) -> Symbol:
    """Apply a solver operator to `x` and `y`.

    `result` is the type of the result, which by default is the common type of the operands.
    """
    common = _common(x, y)
    number_type = common if result is None else result
    operands = f"{_as(common, x)} {_as(common, y)}"
    name = x._path_.define(SORTS[number_type], f"({operator} {operands})")
    return Symbol(x._path_, number_type, name, may_be_bool=number_type is bool)


def _divide(x: Symbol, y: Symbol) -> Symbol | UnknownFloat:
    """`x / y`.

    For two ints the result is an unknown float, and all that the solver knows is that equal
    operands give equal floats.
    """
    if not y:
        raise ZeroDivisionError("division by zero")
    if _common(x, y) is Fraction:
        return _apply("/", x, y)
    path = x._path_
    top, bottom = _as(int, x), _as(int, y)
    if path.test(f"(>= (abs {top}) (* {_FLOAT_OVERFLOW} (abs {bottom})))"):
        raise OverflowError("integer division result too large for a float")
    path.unknown_functions.append("/")
    return UnknownFloat(path, path.declare("Int", "/", [top, bottom]))


def _divmod(x: Symbol, y: Symbol) -> tuple[Symbol, Symbol]:
    """`divmod(x, y)`.

    The quotient is a new unknown int, constrained so that the remainder is smaller than `y` in size
    and has the sign of `y`.
    """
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

    quotient = unknown_number(path, int, f"quotient of {x._term_} by {y._term_}")
    name = quotient._term_
    path.assume(fits(quotient))
    if y._value_ is None:
        # Tell the solver that the quotient is unique: any earlier quotient that also fits equals
        # this one. Deriving that needs products of unknowns, on which z3 is unreliable.
        for other in path.quotients:
            path.assume(f"(=> {fits(Symbol(path, int, other))} (= {other} {name}))")
        path.quotients.append(name)
    return Symbol(path, int, name, may_be_bool=False), remainder(quotient)


def _floor_divide(x: Symbol, y: Symbol) -> Symbol:
    quotient, _ = _divmod(x, y)
    return quotient


def _modulo(x: Symbol, y: Symbol) -> Symbol:
    _, rest = _divmod(x, y)
    return rest


def _value_of(x: Symbol, role: str) -> int:
    """The value of `x` as a real int, found by bisection.

    Each possible value gets a path of its own. `role` says what `x` is used as, for errors.
    """
    if x._value_ is not None:
        return x._value_
    if x._python_type_ is Fraction:
        raise unsupported(f"a Fraction as {role}")
    low, high = -_SMALL, _SMALL
    if x < low or x > high:
        raise unsupported(
            f"an int that may be outside ±{_SMALL}, as {role}: bound it with `min` or an invariant"
        )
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
    result = _lift(x._path_, Fraction(1) if x._python_type_ is Fraction else 1)
    if abs(exponent) > _SMALL:
        raise unsupported(f"an exponent above {_SMALL}")
    for _ in range(abs(exponent)):
        result = _apply("*", result, x)
    if exponent >= 0:
        return result
    inverse = _divide(_lift(x._path_, 1), result) if x._python_type_ is Fraction else None
    if not isinstance(inverse, Symbol):
        raise unsupported("an int to a negative power, which gives a float")
    return inverse


def _scale(x: Symbol, y: Symbol) -> Symbol:
    """`2 ** y`: the factor by which `x << y` multiplies `x`, and `x >> y` divides it."""
    if x._python_type_ is Fraction:
        raise TypeError("a Fraction has no bits")
    path = x._path_
    if y._value_ is not None or y._python_type_ is Fraction or not path.takes(Shortcut.BITS):
        return _lift(path, 1 << _value_of(y, "a shift"))
    if y < 0:
        raise ValueError("negative shift count")
    path.may_expand = True
    power = path.declare("Int", "1 <<", [_as(int, y)])
    path.assume(f"(> {power} 0)")
    return Symbol(path, int, power)


def _approximate_and(x: Symbol, y: Symbol) -> Symbol:
    """`x & y`, known only to lie between 0 and any operand that is not negative."""
    both = x._path_.declare("Int", "&", [_as(int, x), _as(int, y)])
    for operand in _as(int, x), _as(int, y):
        x._path_.assume(f"(=> (<= 0 {operand}) (<= 0 {both} {operand}))")
    return Symbol(x._path_, int, both)


def _and(x: Symbol, y: Symbol) -> Symbol:
    """`x & y`, in arithmetic.

    If the mask is known, each run of 1 bits in it, from bit i up to but not including bit j,
    contributes `x % 2**j - x % 2**i`.
    """
    if _common(x, y) is Fraction:
        raise TypeError("a Fraction has no bits")
    if x._value_ is not None:
        x, y = y, x
    if y._value_ is None and x._path_.takes(Shortcut.BITS):
        return _approximate_and(x, y)
    mask = _value_of(y, "a mask (to join disjoint bits, write `+`)")
    # A negative mask has infinitely many ones, so subtract what its complement selects.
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


def _bitwise(logical: str, on_ints: Callable[[Symbol, Symbol], Symbol]) -> _Operator:
    """A bitwise operator. On two bools it gives a bool, by the solver's `logical` operator."""

    def operator(x: Symbol, y: Symbol) -> object:
        if x._python_type_ is bool and y._python_type_ is bool:
            both = x._path_.define("Bool", f"({logical} {x._term_} {y._term_})")
            return Symbol(x._path_, bool, both)
        may_be_bool = x._may_be_bool_ and y._may_be_bool_
        result = on_ints(x, y)
        return Symbol(x._path_, int, result._term_, result._value_, may_be_bool=may_be_bool)

    return operator


_Method: TypeAlias = Callable[["Symbol", object], object]


def _both_ways(operator: _Operator) -> tuple[_Method, _Method]:
    """An operator as a method, and as the reflected method."""
    return (
        lambda self, other: operator(self, _lift(self._path_, other)),
        lambda self, other: operator(_lift(self._path_, other), self),
    )


def _compare(operator: str, x: Symbol, other: object) -> Symbol:
    if other is not None and type_of(plain(other)) not in SORTS:
        raise unsupported(f"a comparison of a number with {describe(other)}")
    return _apply(operator, x, _lift(x._path_, other), bool)


def _comparison(operator: str) -> _Method:
    return lambda self, other: _compare(operator, self, other)


@final
class Symbol(Symbolic):
    """An unknown number: a term on a path. Asking for its truth makes the path branch."""

    __slots__ = ("_may_be_bool_", "_term_", "_value_")
    _python_type_: NumberType

    def __init__(
        self,
        path: Path,
        number_type: NumberType,
        term: str,
        value: int | None = None,
        *,
        may_be_bool: bool = True,
    ) -> None:
        super().__init__(path, number_type)
        self._term_ = term
        self._value_ = value  # the real int that this symbol was made from, if any
        # An unknown int may stand for `True`, which `str` can tell from 1.
        self._may_be_bool_ = may_be_bool

    def __bool__(self) -> bool:
        if self._value_ is not None:
            return bool(self._value_)
        if self._python_type_ is bool:
            return self._path_.test(self._term_)
        return bool(_compare("distinct", self, 0))

    def __index__(self) -> int:
        return _value_of(self, "an argument of `range` or another built-in")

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
            raise unsupported(f"{describe(other)} that `*` repeats an unknown number of times")
        return _apply("*", self, _lift(self._path_, other))

    def __rmul__(self, other: object) -> object:
        if isinstance(other, Sequence):
            return self * other  # `__mul__` raises the error for a repeated sequence
        return _apply("*", _lift(self._path_, other), self)

    def __pow__(self, exponent: object, modulus: object = None) -> object:
        if modulus is not None:
            raise unsupported("`pow` with a modulus: write `x ** y % m`")
        return _power(self, _lift(self._path_, exponent))

    def __rpow__(self, base: object, modulus: object = None) -> object:
        # For `Fraction ** symbol`, Python converts the Fraction into a float before it calls this
        # method. So a float `base` may have been a Fraction.
        if isinstance(base, float):
            raise unsupported("a float or a constant Fraction to an unknown power")
        return _lift(self._path_, base).__pow__(self, modulus)

    def __eq__(self, other: object) -> bool:
        if is_unrelated(self, other):
            return NotImplemented
        return bool(_compare("=", self, other))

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

    __hash__ = HASHING
    __int__ = unsupported_method("`%d`, or `int` used in this way: write an f-string, or `int(n)`")
    __float__ = __complex__ = unsupported_method("floats")
    __round__ = unsupported_method("`round`")
