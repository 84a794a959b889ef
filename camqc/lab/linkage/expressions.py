"""Arithmetic on numbers and vectors, read by recursive descent into `Formulas`."""

import math
from functools import reduce

from camqc.errors import InputError, suggest
from camqc.lab.linkage.formulas import FUNCTIONS, LARGEST_NUMBER, Formulas, Term
from camqc.lab.linkage.words import Words

Value = tuple[Term, ...]  # one term is a number; two or three are a point or a vector

DEEPEST = 40
_FACTORS = {"°": math.pi / 180, "deg": math.pi / 180, "rpm": math.pi / 30}
# How many terms each argument has, where 0 stands for any vector, and an example of its use.
_SIGNATURES = {
    **{name: ((1,), f"{name}(t)") for name in FUNCTIONS},
    "atan2": ((1, 1), "atan2(y, x)"),
    "polar": ((1, 1), "polar(radius, 30°)"),
    "angle": ((2, 2), "angle(A, B), with points in the plane"),
    "distance": ((0, 0), "distance(A, B)"),
    "dot": ((0, 0), "dot(B - A, C - A)"),
    "cross": ((0, 0), "cross(B - A, C - A)"),
}
BUILT_IN = frozenset({*_SIGNATURES, *_FACTORS, "pi"})


class Expressions:
    """`names` holds what the file has defined so far."""

    def __init__(self) -> None:
        self.formulas = Formulas()
        self.names: dict[str, Value] = {"pi": (math.pi,)}

    def read(self, words: Words, depth: int = 0) -> Value:
        value = self._product(words, depth)
        while sign := words.accept("+", "-"):
            value = self.combine(sign, value, self._product(words, depth))
        return value

    def combine(self, sign: str, left: Value, right: Value) -> Value:
        """Term by term. A vector may be multiplied or divided by a number."""
        if sign in "+-" and len(left) != len(right):
            raise InputError(
                f"{_kind(left)} and {_kind(right)} do not match. Take one coordinate, as in A.x, "
                "or give both as many."
            )
        if sign == "*" and len(right) > 1:
            left, right = right, left
        if (sign in "*/" and len(right) > 1) or (sign == "^" and len(left) + len(right) > 2):
            raise InputError(f'"{sign}" needs a number here, not a point. Use distance, dot or cross.')
        pairs = zip(left, right * len(left), strict=False)
        return tuple(self.formulas.apply(sign, first, second) for first, second in pairs)

    def distance(self, first: Value, second: Value) -> Term:
        between = self.combine("-", second, first)
        return self.formulas.apply("sqrt", self._dot(between, between))

    def _product(self, words: Words, depth: int) -> Value:
        value = self._signed(words, depth)
        while sign := words.accept("*", "/"):
            value = self.combine(sign, value, self._signed(words, depth))
        return value

    def _signed(self, words: Words, depth: int) -> Value:
        if depth > DEEPEST:
            raise InputError(f"the formula is nested over {DEEPEST} deep. Name its parts with let.")
        if sign := words.accept("-", "+"):
            value = self._signed(words, depth + 1)
            return self.combine("*", value, (-1.0,)) if sign == "-" else value
        value = self._atom(words, depth + 1)
        if words.accept("."):
            axes = "xyz"[: len(value)] if len(value) > 1 else ""
            if not (axis := words.accept(*axes)):
                words.refuse("a coordinate", "A point has .x and .y, and in space .z.")
            value = (value[axes.index(axis)],)
        if unit := words.accept(*_FACTORS):
            value = self.combine("*", value, (_FACTORS[unit],))
        if power := words.accept("²", "³"):
            return self.combine("^", value, (2.0 if power == "²" else 3.0,))
        return self.combine("^", value, self._signed(words, depth + 1)) if words.accept("^") else value

    def _atom(self, words: Words, depth: int) -> Value:
        if words.accept("("):
            items = self._items(words, depth)
            if len(items) > 3 or (len(items) > 1 and any(len(item) > 1 for item in items)):
                raise InputError("a point is two or three numbers. Write it like (0, 1.5).")
            return tuple(term for item in items for term in item)
        if words.peek().lstrip(".")[:1] in tuple("0123456789"):
            if (number := float(words.take())) > LARGEST_NUMBER:
                raise InputError(f"{number:g} is too large. Use a larger unit.")
            return (number,)
        if not words.at_name():
            words.refuse("a number, a name or a bracket", "Finish the formula, as in 2 * (a + 1).")
        name = words.take()
        if name in _SIGNATURES:
            words.expect("(", f"Write it like {_SIGNATURES[name][1]}.")
            return self._call(name, self._items(words, depth))
        if name in self.names:
            return self.names[name]
        if words.peek() == "(":
            raise InputError(f'"{name}" is not a function. {suggest(name, _SIGNATURES)}')
        raise InputError(f'"{name}" is not defined above this line. {suggest(name, self.names)}')

    def _items(self, words: Words, depth: int) -> list[Value]:
        items = [self.read(words, depth)]
        while words.accept(","):
            items.append(self.read(words, depth))
        words.expect(")", "Close every bracket, and write * between factors.")
        return items

    def _call(self, name: str, arguments: list[Value]) -> Value:
        sizes, example = _SIGNATURES[name]
        if [len(each) for each in arguments] != [size or max(2, len(arguments[0])) for size in sizes]:
            raise InputError(f"{name} cannot take these arguments. Write it like {example}.")
        apply, first, last = self.formulas.apply, arguments[0], arguments[-1]
        if name == "polar":
            return self.combine("*", (apply("cos", *last), apply("sin", *last)), first)
        if name == "angle":
            return (apply("atan2", *reversed(self.combine("-", last, first))),)
        if name == "distance":
            return (self.distance(first, last),)
        if name == "dot":
            return (self._dot(first, last),)
        if name == "cross":
            pairs = [(0, 1)] if len(first) == 2 else [(1, 2), (2, 0), (0, 1)]
            return tuple(
                apply("-", apply("*", first[a], last[b]), apply("*", first[b], last[a])) for a, b in pairs
            )
        return (apply(name, *(term for argument in arguments for term in argument)),)

    def _dot(self, first: Value, second: Value) -> Term:
        products = [self.formulas.apply("*", a, b) for a, b in zip(first, second, strict=True)]
        return reduce(lambda total, term: self.formulas.apply("+", total, term), products)


def _kind(value: Value) -> str:
    return ("a number", "a point in the plane", "a point in space")[len(value) - 1]
