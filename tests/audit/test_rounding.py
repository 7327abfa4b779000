"""A verdict that turns on a printed value's last digit is no refutation. Any other is."""

import pytest
from claiming import row
from models import named

# Its Hopf point is at b = 0.43718893.
ALLEE = named(
    "x = x (1 - x) - x y/(b + x); y = 1.5 x y^2/((b + x) (0.05 + y)) - 0.6 y",
    {"E": "x > 0 and y > 0"},
    b=0.6,
)
# Its fold is at h = 1/3, with x = 1/2. The upper equilibrium is 1/2 + sqrt(1/4 - 3h/4).
QUOTA = named("x = (4/3) x (1 - x) - h", {"E": "x > 0.5"}, h="0.3332")
AT_HOPF = 'set = { b = 0.4372 }; state = { x = "0.3421", y = "0.5127" }'
TRACE = f'kind = "number"; {AT_HOPF}; quantity = "trace"; value = "0"'
CENTRE = f'kind = "equilibrium"; {AT_HOPF}; type = "centre"'
FOLD = 'kind = "equilibrium"; set.h = "0.333"; state = ["0.500"]; type = "saddle-node"'
EXISTS = 'kind = "theorem"; if = "h < 0.3333"; iff = true; then = "exists(E)"'


@pytest.mark.parametrize(
    ("model", "claim", "old", "new"),
    [
        (ALLEE, CENTRE, "0.3421", "0.3521"),
        (ALLEE, CENTRE, "centre", "saddle"),
        (ALLEE, CENTRE, "0.4372", "0.4375"),
        (ALLEE, TRACE, '"0"', '"0.010"'),
        (ALLEE, TRACE + '; rounded = ["b"]', "0.3421", "0.3521"),
        (ALLEE, TRACE.replace("0.4372", '"43718893/100000000"'), "0.5127", "0.5227"),
        (QUOTA, FOLD.replace("saddle-node", "nonhyperbolic"), "0.500", "0.700"),
        (QUOTA, 'kind = "equilibrium"; state = ["0.5110"]', "0.5110", "0.5210"),
        (QUOTA, EXISTS, "0.3333", "0.3331"),
        (QUOTA, 'kind = "theorem"; if = "h > 0.333"; then = "not exists(E)"', "0.333", "0.331"),
    ],
)
def test_only_a_verdict_that_turns_on_the_digit_is_excused(model, claim, old, new):
    judged = row(model, claim)
    assert judged["verdict"] == "undecided" and "last digit" in judged["note"]
    assert row(model, claim.replace(old, new))["verdict"] == "refuted"


def test_two_digits_are_exact():
    assert row(QUOTA, FOLD.replace("0.333", "0.33"))["verdict"] == "refuted"
