"""Messages speak of Python's names. test_interpreter.py looks for raw ones among thousands of wrong calls."""

import math
import re
from pathlib import Path

import pytest

import teuksep as ts
from teuksep import ghp
from teuksep._errors import in_python_terms

kerr, f = ts.Kerr(1, 0.9), ghp.Field("f")


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ts.Geodesic(0.9, 10), "in Geodesic, kerr must be of the class Kerr, but is 0.9"),
        (lambda: ts.Geodesic(kerr, None), "p must be a number or an array, but is None"),
        (lambda: ts.Radial(kerr, "-2", 2, 2, 0.1), "in Radial, s must be a whole number, but is '-2'"),
        (lambda: ts.Particle(kerr, 0), "orbit must be of the class Geodesic or of the class Worldline"),
        (lambda: ghp.Field(3), "name must be text, but is 3"),
        (lambda: ghp.master_source([2], f), "s must be a whole number, but is of the class list"),
        (lambda: ts.Inputs().set_accuracy("high"), "in Inputs.set_accuracy, relative must be a real number"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(call, message):
    with pytest.raises(TypeError, match=re.escape(message)):
        call()


def separated(function):
    inputs = ts.Inputs()
    inputs.add(f, function, l=0, m=0)
    return ts.decompose_source(f, kerr, inputs, [3])


def test_a_function_of_math_gets_advice():
    with pytest.raises(TypeError, match="np.exp in place of math.exp"):
        separated(math.exp)


def test_a_mistake_in_the_users_function_reaches_them_as_it_is():
    with pytest.raises(AttributeError, match="'Kerr' object has no attribute 'M'"):
        separated(lambda r: kerr.M / r)


def test_no_message_of_the_headers_keeps_a_name_of_cpp():
    headers = [
        x for x in Path(__file__).parents[2].glob("include/teuksep/**/*.hpp") if x.parent.name not in ("io", "mpi")
    ]
    code = re.sub(r"(?s)//[^\n]*|static_assert\(.*?\);|'\\?\"'", "", "".join(x.read_text() for x in headers))
    texts = [in_python_terms(x) for x in re.findall(r'"((?:[^"\\\n]|\\.)*)"', re.sub(r'"\s+"', "", code))]
    assert len(texts) > 1000 and [x for x in texts if re.search(r"::|\bReal\b", x)] == []
    named = {x for text in texts for x in re.findall(r"\b[A-Z]\w+\.[a-z_]+\b", text)}
    assert [
        x for x in named if not hasattr(getattr(ts, (y := x.split("."))[0], None) or getattr(ghp, y[0]), y[1])
    ] == []
