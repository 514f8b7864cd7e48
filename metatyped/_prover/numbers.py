"""An unknown `int`, `bool` or `Fraction`, with exactly the arithmetic that Python gives it."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NoReturn, TypeAlias, final

from metatyped._prover.paths import Path
from metatyped._prover.refusal import beyond, refusing

Kind: TypeAlias = type[int] | type[Fraction]  # `bool` is one too
_Operator: TypeAlias = Callable[["Symbol", "Symbol"], object]

SORTS: dict[Kind, str] = {bool: "Bool", int: "Int", Fraction: "Real"}
_SMALL = 256


def unknown(path: Path, kind: Kind, meaning: str) -> tuple[str, Symbol]:
    """A new symbol, and the name under which a solver's example gives its value."""
    name = path.declare("Real" if kind is Fraction else "Int", meaning)
    term = path.define("Bool", f"(> {name} 0)") if kind is bool else name
    return name, Symbol(path, kind, term)


def kind_of(value: object) -> type[object]:
    return value._kind_ if isinstance(value, Symbol) else type(value)


def _lift(path: Path, value: object) -> Symbol:
    if isinstance(value, Symbol):
        return value
    if not isinstance(value, int | Fraction) or type(value) not in SORTS:
        raise beyond(f"a {type(value).__name__} in arithmetic: use ints and Fractions")
    if isinstance(value, bool):
        return Symbol(path, bool, "true" if value else "false", int(value))
    top = f"(- {-value.numerator})" if value < 0 else str(value.numerator)
    if isinstance(value, int):
        return Symbol(path, int, top, value.numerator)
    return Symbol(path, Fraction, f"(/ (to_real {top}) (to_real {value.denominator}))")


def _as(kind: Kind, x: Symbol) -> str:
    term = f"(ite {x._term_} 1 0)" if x._kind_ is bool else x._term_
    return f"(to_real {term})" if kind is Fraction and x._kind_ is not Fraction else term


def term_of(path: Path, number: object) -> str:
    """Its value for the solver, in which a bool counts as an int."""
    return _as(int, _lift(path, number))


def _common(x: Symbol, y: Symbol) -> Kind:
    return Fraction if Fraction in (x._kind_, y._kind_) else int


def _apply(operator: str, x: Symbol, y: Symbol, result: Kind | None = None) -> Symbol:
    common = _common(x, y)
    kind, operands = result or common, f"{_as(common, x)} {_as(common, y)}"
    return Symbol(x._path_, kind, x._path_.define(SORTS[kind], f"({operator} {operands})"))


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
    path, positive = x._path_, y > 0 if y._value_ is None else y._value_ > 0
    low, high = (">=", "<") if positive else ("<=", ">")

    def remainder(quotient: Symbol) -> tuple[Symbol, str]:
        rest = _apply("-", x, _apply("*", quotient, y))
        bounds = _apply(low, rest, _lift(path, 0), bool), _apply(high, rest, y, bool)
        return rest, f"(and {bounds[0]._term_} {bounds[1]._term_})"

    name, quotient = unknown(path, int, f"{x._term_} // {y._term_}")
    rest, fits = remainder(quotient)
    path.assume(fits)
    if y._value_ is None:
        # Only one quotient fits. That follows, but through products, where the solver is erratic.
        for other in path.quotients:
            path.assume(f"(=> {remainder(Symbol(path, int, other))[1]} (= {other} {name}))")
        path.quotients.append(name)
    return quotient, rest


def _power(x: Symbol, y: Symbol) -> Symbol:
    exponent, result = y.__index__(), _lift(x._path_, Fraction(1) if x._kind_ is Fraction else 1)
    if abs(exponent) > _SMALL:
        raise beyond(f"an exponent above {_SMALL}")
    for _ in range(abs(exponent)):
        result = _apply("*", result, x)
    return result if exponent >= 0 else _divide(_lift(x._path_, 1), result)


def _scale(x: Symbol, y: Symbol) -> Symbol:
    """What a shift by `y` multiplies or divides by."""
    if x._kind_ is Fraction:
        raise TypeError("a Fraction has no bits")
    path = x._path_
    if path.exact or y._value_ is not None or y._kind_ is Fraction:
        return _lift(path, 1 << y.__index__())
    if y < 0:
        raise ValueError("negative shift count")
    power = path.vague("1 <<", _as(int, y))
    path.assume(f"(> {power} 0)")
    return Symbol(path, int, power)


def _vague_and(x: Symbol, y: Symbol) -> Symbol:
    both = x._path_.vague("&", _as(int, x), _as(int, y))
    for operand in _as(int, x), _as(int, y):
        x._path_.assume(f"(=> (<= 0 {operand}) (<= 0 {both} {operand}))")
    return Symbol(x._path_, int, both)


def _and(x: Symbol, y: Symbol) -> Symbol:
    """With a known mask, each run of its ones picks out a difference of two remainders."""
    if _common(x, y) is Fraction:
        raise TypeError("a Fraction has no bits")
    if x._value_ is not None:
        x, y = y, x
    if y._value_ is None and not x._path_.exact:
        return _vague_and(x, y)
    mask, picked = y.__index__(), _lift(x._path_, 0)
    for run in re.finditer("1+", f"{max(mask, ~mask):b}"[::-1]):
        low, high = (_divmod(x, _lift(x._path_, 1 << end))[1] for end in run.span())
        picked = _apply("+", picked, _apply("-", high, low))
    return picked if mask >= 0 else _apply("-", x, picked)


def _bitwise(logical: str, ands: int) -> _Operator:
    """`x | y` is `x + y - (x & y)`, and `x ^ y` takes `x & y` away twice."""

    def operator(x: Symbol, y: Symbol) -> Symbol:
        if x._kind_ is bool and y._kind_ is bool:
            return Symbol(
                x._path_, bool, x._path_.define("Bool", f"({logical} {x._term_} {y._term_})")
            )
        if not ands:
            return _and(x, y)
        return _apply("-", _apply("+", x, y), _apply("*", _lift(x._path_, ands), _and(x, y)))

    return operator


_Method: TypeAlias = Callable[["Symbol", object], object]


def _both_ways(operator: _Operator) -> tuple[_Method, _Method]:
    return (
        lambda self, other: operator(self, _lift(self._path_, other)),
        lambda self, other: operator(_lift(self._path_, other), self),
    )


def _comparison(operator: str) -> _Method:
    return lambda self, other: _apply(operator, self, _lift(self._path_, other), bool)


@final
class Symbol:
    __slots__ = ("_kind_", "_path_", "_term_", "_value_")

    def __init__(self, path: Path, kind: Kind, term: str, value: int | None = None) -> None:
        self._path_, self._kind_, self._term_, self._value_ = path, kind, term, value

    def __bool__(self) -> bool:
        if self._value_ is not None:
            return bool(self._value_)
        truth = (
            self if self._kind_ is bool else _apply("distinct", self, _lift(self._path_, 0), bool)
        )
        return self._path_.test(truth._term_)

    def __index__(self) -> int:
        """Where Python needs the number itself, try each that is possible, by bisection."""
        if self._value_ is not None:
            return self._value_
        if self._kind_ is Fraction:
            raise beyond("a Fraction as an index, a shift or an exponent")
        low, high = -_SMALL, _SMALL
        if self < low or self > high:
            raise beyond(f"an index, mask, shift or exponent that may be outside ±{_SMALL}")
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self <= middle else (middle + 1, high)
        return low

    __add__, __radd__ = _both_ways(lambda x, y: _apply("+", x, y))
    __sub__, __rsub__ = _both_ways(lambda x, y: _apply("-", x, y))
    __mul__, __rmul__ = _both_ways(lambda x, y: _apply("*", x, y))
    __truediv__, __rtruediv__ = _both_ways(_divide)
    __divmod__, __rdivmod__ = _both_ways(_divmod)
    __floordiv__, __rfloordiv__ = _both_ways(lambda x, y: _divmod(x, y)[0])
    __mod__, __rmod__ = _both_ways(lambda x, y: _divmod(x, y)[1])
    __pow__, __rpow__ = _both_ways(_power)
    __lshift__, __rlshift__ = _both_ways(lambda x, y: _apply("*", x, _scale(x, y)))
    __rshift__, __rrshift__ = _both_ways(lambda x, y: _divmod(x, _scale(x, y))[0])
    __and__, __rand__ = _both_ways(_bitwise("and", 0))
    __or__, __ror__ = _both_ways(_bitwise("or", 1))
    __xor__, __rxor__ = _both_ways(_bitwise("xor", 2))
    __lt__, __le__ = _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")

    def __eq__(self, other: object) -> bool:
        return other is not None and bool(_apply("=", self, _lift(self._path_, other), bool))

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
        return -_divmod(_apply("-", _lift(self._path_, 0), self), _lift(self._path_, 1))[0]

    def __trunc__(self) -> object:
        return self.__ceil__() if self < 0 else self.__floor__()

    def __getattr__(self, name: str) -> NoReturn:
        raise beyond(f"`.{name}` of a number")

    __hash__ = refusing("hashing (a set, a dict key or a cache)")
    __int__ = refusing("`int()`: write `// 1`, which rounds down")
    __float__ = __complex__ = refusing("floats")
    __round__ = refusing("`round`")
    __str__ = __repr__ = __format__ = refusing("a number turned into a `str`")
