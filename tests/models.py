"""The five papers' models, and textbook models with published values."""

import importlib.util
from pathlib import Path

import pytest

import nullcline as nc
from nullcline.formats.document import build

ROOT = Path(__file__).resolve().parent.parent
PAPERS = ("pratama2025", "putri2026", "resmawan2025", "resmawan2026", "rohmatunnisa2023")
HAS_HEYOKA = importlib.util.find_spec("heyoka") is not None
needs_heyoka = pytest.mark.skipif(not HAS_HEYOKA, reason="heyoka has no wheel for this system")
BACKENDS = [pytest.param("heyoka", marks=needs_heyoka), "scipy"]


def paper(key):
    return nc.load(ROOT / "data" / key / "model.toml")


def make(equations, domain="nonnegative", **parameters):
    """A model from "x = ...; y = ..."."""
    pairs = (line.split("=") for line in equations.split(";"))
    written = {name.strip(): formula for name, formula in pairs}
    return build({"equations": written, "parameters": parameters, "domain": domain})


def named(equations, equilibria, **parameters):
    return build({**make(equations, **parameters).document, "equilibria": equilibria})


DEFENCE, FEAR, FIGHT = paper("resmawan2026"), paper("putri2026"), paper("pratama2025")
ALLEE, CHAIN = paper("resmawan2025"), paper("rohmatunnisa2023")
SIM4, START = CHAIN.scenario("sim4"), [0.8, 0.4, 0.2]

LOTKA_VOLTERRA = make("x = x*(a - y); y = y*(x - 1)", a=1)
LORENZ = make("x = 10*(y - x); y = rho*x - y - x*z; z = x*y - 8/3*z", "real", rho=28)
CONTROL = make("x = y; y = z; z = -a*z - y - x + x^2", "real", a=1)
HARVESTED = make("x = 3*x*(1 - x) - x*y - q*(1 - exp(-5*x)); y = -y + 3*x*y", q=0)
BAZYKIN = make("x = x - x*y/(1 + a*x) - 0.01*x^2; y = -y + x*y/(1 + a*x) - d*y^2", a=0.3, d=0.1)
STEINMETZ = make(
    "A = -k1*A*B*X - k3*A*B*Y + k7 - 0.1175*A; B = -k1*A*B*X - k3*A*B*Y + 0.5;"
    "X = k1*A*B*X - 2500*X^2 + 2*k3*A*B*Y - 20*X + 0.001; Y = -k3*A*B*Y + 2500*X^2 - 1.104*Y",
    k1=0.1631021,
    k3=0.046875,
    k7=0.7,
)


AWKWARD = {
    "line": "x = x*(a - x - y); y = y*(a - x - y)",
    "centre": "x = x*(a - y); y = y*(x - 1)",
    "ratio": "x = x*(1 - x) - a*x*y/(x + y); y = y*(x/(x + y) - 0.5)",
    "leslie": "x = x*(1 - x) - a*x*y; y = y*(1 - y/x)",
    "harvest": "x = x*(1 - x) - a*0.3 - x*y; y = y*(x - 0.5)",
    "runaway": "x = a*x^2 + 1; y = x*y",
    "stiff": "x = 1e7*(y - x); y = a - y - x",
    "still": "x = 0; y = 0*a",
    "one": "x = a*x*(1 - x)",
    "root": "x = x*(1 - x) - a*sqrt(x)*y; y = y*(sqrt(x) - 0.7)",
    "periodic": "x = sin(a*x); y = -y",
    "pole": "x = a/(1 - x); y = -y",
}

FACES = {"E0": "x = 0 and y = 0", "E1": "x > 0 and y = 0", "E2": "x > 0 and y > 0"}
LOGISTIC = named("x = r*x*(1 - x/K) - a*x*y; y = e*a*x*y - d*y", FACES, r=1, K=3, a=1, e=0.6, d=0.3)
SATURATING = named(
    "x = r*x*(1 - x/K) - a*x*y/(h + x); y = e*a*x*y/(h + x) - d*y",
    FACES,
    **{"r": 1, "K": 2, "a": 1, "h": 1, "e": 0.6, "d": 0.3},
)


def planar(radial, angular="1", **parameters):
    """r' = r*radial and theta' = angular, where R stands for r^2."""
    g, w = (f"({text.replace('R', '(x^2 + y^2)')})" for text in (radial, angular))
    return f"x = x*{g} - y*{w}; y = y*{g} + x*{w}", parameters


def invasion(crowding, **values):
    """A circle of radius sqrt(m) about (3, 3). On it, z can invade if n < m/2."""
    circle = planar("m - R")[0].replace("x = ", "X = ").replace("y = ", "Y = ")
    circle = circle.replace("x", "(X - 3)").replace("y", "(Y - 3)")
    return make(f"{circle}; z = z*((X - 3)^2 - n + {crowding})", **values)


def twisted(cubic, **values):
    """(u, v) turns half way round in a lap of the unit circle, with exponents m - n^2 and -1."""
    own = f"((m - n^2 - 1)/2 + {cubic}*(u^2 + v^2) - (u^2 + v^2)^2)"
    band = (
        f"; u = {own}*u - v/2 + (m - n^2 + 1)/2*(x*u + y*v)"
        f"; v = {own}*v + u/2 + (m - n^2 + 1)/2*(y*u - x*v)"
    )
    return make(planar("1 - R")[0] + band, "real", **values)


def spiralling(cubic, **values):
    """(u, v) spirals out from the circle of radius sqrt(m) if m > n."""
    own = f"(x^2 + y^2 - n + {cubic}*(u^2 + v^2) - (u^2 + v^2)^2)"
    return make(f"{planar('m - R')[0]}; u = {own}*u - 0.3*v; v = {own}*v + 0.3*u", "real", **values)


# Scheffer's plankton, as in the demo mtn of the AUTO-07p manual.
SCHEFFER = make(
    "x = x*(1 - x/K)/2 - 0.4*x*y/(0.6 + x) + 0.01*K;"
    "y = 0.24*x*y/(0.6 + x) - 0.15*y - Z*y^2/(0.25 + y^2)",
    K=6,
    Z=0.06,
)
