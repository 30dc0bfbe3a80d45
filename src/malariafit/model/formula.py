"""Parsing a formula into a SymPy expression. The text is never handed to Python or to SymPy's own parser."""

import math
import re
from collections.abc import Callable
from functools import cache, reduce

import sympy

from malariafit.errors import InputError, suggest
from malariafit.model.kinks import Magnitude, Maximum, Minimum

MAX_LENGTH = 2000
MAX_NESTING = 20
MAX_EXACT_EXPONENT = 100  # above it, SymPy's exact integer powers could fill the memory

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{NAME.pattern}|\*\*|\S)")
_TYPOGRAPHIC = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*"})

FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    "sqrt": sympy.sqrt,
    "exp": sympy.exp,
    "log": sympy.log,
    "ln": sympy.log,
    "log10": lambda x: sympy.log(x) / math.log(10),
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tanh": sympy.tanh,
    "abs": Magnitude,
    "min": lambda *terms: reduce(Minimum, terms),
    "max": lambda *terms: reduce(Maximum, terms),
}
CONSTANTS = {"pi": math.pi}  # each gives way to a name that the model file defines


@cache
def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


@cache
def names_in(expression: sympy.Expr) -> frozenset[str]:
    return frozenset(free.name for free in expression.free_symbols)


def with_constants(expression: sympy.Expr, constants: dict[str, float]) -> sympy.Expr:
    return expression.xreplace({symbol(name): sympy.Float(value) for name, value in constants.items()})


def is_finite(expression: sympy.Expr) -> bool:
    """Whether every number in it is real and fits a float."""
    return not expression.has(sympy.zoo, sympy.I) and all(
        number.is_finite and abs(number) <= 1e300 and not (number.is_Rational and number.q > 1e300)
        for number in expression.atoms(sympy.Number)
    )


def parse_formula(formula: object, place: str) -> sympy.Expr:
    """`place` starts any message, as in `sir.yaml, flow "recovery"`."""
    if isinstance(formula, bool) or not isinstance(formula, str | int | float):
        raise InputError(f"{place}: expected a number or a formula. Write one, such as 0.1 or 1 / days.")
    text = str(formula).translate(_TYPOGRAPHIC).strip()
    if len(text) > MAX_LENGTH:
        raise InputError(f"{place}: the formula is over {MAX_LENGTH} characters. Name its parts as parameters.")
    parser = _Parser(text, place)
    expression = parser.sum(0)
    if parser.peek():
        raise parser.unexpected()
    return expression


class _Parser:
    def __init__(self, text: str, place: str) -> None:
        self.text, self.place = text, place
        self.tokens = _TOKEN.findall(text)[::-1]

    def peek(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def fault(self, message: str) -> InputError:
        shown = self.text if len(self.text) <= 80 else self.text[:77] + "..."
        return InputError(f'{self.place}: in "{shown}", {message}')

    def unexpected(self) -> InputError:
        token = self.peek()
        if not token:
            return self.fault("the formula ends too soon. Complete it, and close each bracket.")
        if token == ",":
            return self.fault('"," is out of place. Write numbers as 1500.5, with a decimal point and no grouping.')
        if token == "%":
            return self.fault('"%" is out of place. Write a percentage as a share: 0.6 for 60%.')
        if token == "(" or token[0].isalnum():
            return self.fault(f'an operator is missing before "{token}". Write each product with *.')
        return self.fault(
            f'"{token}" is out of place. A formula has only numbers, names, + - * / ^, brackets and the functions '
            f"{', '.join(FUNCTIONS)}."
        )

    def expect(self, token: str) -> None:
        if self.peek() != token:
            raise self.unexpected()
        self.tokens.pop()

    def sum(self, depth: int) -> sympy.Expr:
        terms = [self.product(depth)]
        while self.peek() in ("+", "-"):
            sign = -1 if self.tokens.pop() == "-" else 1
            terms.append(sign * self.product(depth))
        return self.finite(sympy.Add(*terms))

    def product(self, depth: int) -> sympy.Expr:
        factors = [self.power(depth)]
        while self.peek() in ("*", "/"):
            divide = self.tokens.pop() == "/"
            factor = self.power(depth)
            factors.append(self.finite(factor**-1) if divide else factor)
        return sympy.Mul(*factors)

    def power(self, depth: int) -> sympy.Expr:
        if depth > MAX_NESTING:
            raise self.fault(f"the nesting is over {MAX_NESTING} levels. Name its parts as parameters.")
        if self.peek() in ("+", "-"):
            sign = -1 if self.tokens.pop() == "-" else 1
            return sign * self.power(depth + 1)
        base = self.atom(depth)
        if self.peek() not in ("^", "**"):
            return base
        self.tokens.pop()
        exponent = self.power(depth + 1)
        if exponent.is_Rational and max(abs(exponent.p), exponent.q) > MAX_EXACT_EXPONENT:
            exponent = sympy.Float(exponent)
        return self.finite(base**exponent)

    def atom(self, depth: int) -> sympy.Expr:
        token = self.peek()
        if token == "(":
            self.tokens.pop()
            inside = self.sum(depth + 1)
            self.expect(")")
            return inside
        if re.match(r"\.?[0-9]", token):
            self.tokens.pop()
            value = float(token)
            return self.finite(sympy.Integer(int(value)) if value.is_integer() and value < 1e15 else sympy.Float(value))
        if not NAME.fullmatch(token):
            raise self.unexpected()
        self.tokens.pop()
        return self.call(token, depth) if self.peek() == "(" else symbol(token)

    def call(self, name: str, depth: int) -> sympy.Expr:
        if name not in FUNCTIONS:
            raise self.fault(
                f'"{name}" is not a function. For a product, write {name} * (...). {suggest(name, FUNCTIONS)}'
            )
        arguments: list[sympy.Expr] = []
        while not arguments or self.peek() == ",":
            self.tokens.pop()
            arguments.append(self.sum(depth + 1))
        self.expect(")")
        if (len(arguments) > 1) != (name in ("min", "max")):
            raise self.fault(f"{name} takes {'two or more arguments' if len(arguments) == 1 else 'one argument'}.")
        if depth + len(arguments) > MAX_NESTING + 2:
            raise self.fault(f"{name} has too many arguments. Name its parts as parameters.")
        return self.finite(FUNCTIONS[name](*arguments))

    def finite(self, expression: sympy.Expr) -> sympy.Expr:
        """Refuses a part that is infinite or imaginary, before further arithmetic on it can run away."""
        if expression.is_number and not expression.is_Rational:
            expression = expression.evalf(17)
        if not is_finite(expression):
            raise self.fault("a part is not a finite real number. Look for a division by zero or a huge power.")
        return expression
