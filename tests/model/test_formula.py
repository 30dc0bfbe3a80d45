import math

import numpy as np
import pytest
from model_files import SIR, from_text
from pytest import approx

from malariafit.errors import InputError
from malariafit.model.code import numeric
from malariafit.model.formula import parse_formula, symbol
from malariafit.model.printing import formula_text

VALUES = {"x": 3.0, "lambda": 2.0, "pi": 0.5, "I": 7.0, "E": 11.0, "gamma": 0.25, "β": 4.0}
CASES = {
    "-x^2": -9,
    "2^-1": 0.5,
    "2 ** 3 ** 2": 512,
    "12 / x * 2": 8,
    "12 / (x * 2)": 2,
    "1 - x - 1": -3,
    "I - (x - 1)": 5,
    "1e-3 * x": 0.003,
    "lambda * pi + I * E - gamma / β": 77.9375,
    "x − 1 × 2": 1,
    "x^-0.5": 3**-0.5,
    "sqrt(x^2) + exp(1) + log10(100) + ln(x)": 5 + math.e + math.log(3),
    "min(x, 2, I) + max(x, I) + abs(1 - x)": 11,
    "sin(x) * cos(x) + tanh(pi)": math.sin(6) / 2 + math.tanh(0.5),
}


@pytest.mark.parametrize("text", CASES)
def test_a_formula_has_its_arithmetic_value_and_keeps_it_when_printed(text):
    formula = parse_formula(text, "here")
    assert numeric(formula)(VALUES) == approx(CASES[text], rel=1e-14)
    assert numeric(parse_formula(formula_text(from_text(SIR), formula), "here"))(VALUES) == approx(CASES[text])


@pytest.mark.parametrize("text", ["abs(sqrt(x) - 1)", "min(1, 5 / x)", "max(0, x) * x", "max(x, 2 * x - 3, 1)"])
def test_slopes_at_a_kink_are_those_on_the_side_of_increase(text):
    formula, x = parse_formula(text, "here"), np.array([0.5, 1, 3, 5, 9])
    expected = (numeric(formula)({"x": x + 1e-7}) - numeric(formula)({"x": x})) / 1e-7
    assert numeric(formula.diff(symbol("x")))({"x": x}) == approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').getcwd()", '"__import__" is not a function'),
        ("x.real", '"." is out of place'),
        ("[x for x in y]", r'"\[" is out of place'),
        ("x if y else z", "an operator is missing"),
        ("2 x", "an operator is missing"),
        ("beta(1 - x)", r"write beta \* "),
        ("0,5", "decimal point"),
        ("(x", "ends too soon"),
        ("", "ends too soon"),
        ("sqrt(x, 2)", "one argument"),
        *((text, "not a finite real number") for text in ("1 / 0", "9^9^9^9", "sqrt(-1)", "1e999", "exp(exp(99))")),
        pytest.param("(" * 50 + "x" + ")" * 50, "nesting is over 20", id="deep"),
        pytest.param("x+" * 2000, "over 2000 characters", id="long"),
        pytest.param(f"max({'x, ' * 99}x)", "too many arguments", id="wide"),
        (None, "expected a number or a formula"),
    ],
)
def test_what_is_not_arithmetic_is_refused(text, message):
    with pytest.raises(InputError, match=f"^here: .*{message}"):
        parse_formula(text, "here")
