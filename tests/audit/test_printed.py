"""What a printed number stands for."""

import random
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

import pytest

from nullcline.audit.printed import Printed, complex_numbers


@pytest.mark.parametrize(
    ("text", "true", "verdict"),
    [
        ("0.359", 0.35875, "confirmed"),
        ("1.0167", 1.016757, "confirmed"),  # cut
        ("-1.0167", -1.016757, "confirmed"),
        ("0.465", 0.46406, "approximate"),  # rounded the wrong way
        ("-3.2199", -3.22, "approximate"),
        ("0.972", 0.9682, "refuted"),
        ("0.50", 0.53, "refuted"),
        ("0.5", 0.53, "confirmed"),
        ("-0.313", 0.313, "refuted"),
        ("-1.254906192889", -1.25490619396, "approximate"),  # one part in a million
        ("-1.11×10^-11", 0.0, "approximate"),  # round-off
        ("1e-3", 0.0, "approximate"),
        ("1.0e-3", 0.0, "refuted"),
        ("0", 0.0, "confirmed"),
        ("0", 0.3, "refuted"),  # a bare zero is not 0.3 rounded
        ("0.000", 0.0003, "confirmed"),
        ("8/3", 8 / 3, "confirmed"),
        ("8/3", 2.67, "refuted"),
    ],
)
def test_verdicts(text, true, verdict):
    assert Printed.read(text).judge(true) == verdict


def test_any_honest_rounding_or_cutting_is_confirmed():
    draw = random.Random(0)
    for _ in range(500):
        true = draw.uniform(-1, 1) * 10 ** draw.randint(-3, 3)
        unit = Decimal(10) ** (Decimal(true).adjusted() - draw.randint(0, 4))
        for mode in (ROUND_DOWN, ROUND_HALF_UP):
            printed = Decimal(true).quantize(unit, mode)
            assert Printed.read(str(printed)).judge(true) == "confirmed"
            assert Printed.read(str(printed + 4 * unit)).judge(true) != "confirmed"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("-0.012+0.178i", [-0.012 + 0.178j]),
        ("−1.5 ± 2.0i", [-1.5 + 2j, -1.5 - 2j]),
        ("1e-3-2e-2j", [0.001 - 0.02j]),
        ("±0.5i", [0.5j, -0.5j]),
        ("-i", [-1j]),
        ("2", [2]),
    ],
)
def test_complex_numbers(text, values):
    assert [complex(a.value, b.value) for a, b in complex_numbers(text)] == values
