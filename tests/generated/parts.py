"""Food webs of two to four species, put together from the field's usual parts."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

from nullcline.formats.document import build

# In a part, X is the resource and Y its consumer. Each other letter is a parameter of its own.
GROWTH = {
    "logistic": "r*X*(1 - X/K)",
    "strong Allee": "r*X*(1 - X/K)*(X - m)",
    "weak Allee": "r*X*(1 - X/K)*X/(X + m)",
    "theta-logistic": "r*X*(1 - (X/K)^n)",
    "Gompertz": "r*X*log(K/X)",
    "fear": "r*X/(1 + b*Y) - d*X - r*X^2/K",
    "chemostat": "r*(K - X)",
    "constant harvest": "r*X*(1 - X/K) - h",
}
RESPONSE = {
    "Holling I": "a*X",
    "Holling II": "a*X/(b + X)",
    "Holling III": "a*X^2/(b + X^2)",
    "Holling IV": "a*X/(b + X^2)",
    "Beddington-DeAngelis": "a*X/(b + X + m*Y)",
    "Crowley-Martin": "a*X/((b + X)*(1 + m*Y))",
    "ratio-dependent": "a*X/(X + b*Y)",
    "Ivlev": "a*(1 - exp(-X/b))",
    "square root": "a*sqrt(X)",
    "power": "a*X^p",
}
# F is what the consumer eats.
CONSUMER = {
    "linear deaths": "e*F - d*Y",
    "crowding": "e*F - d*Y - h*Y^2",
    "no deaths but crowding": "e*F - d*Y^2",
    "Leslie-Gower": "e*Y*(1 - Y/(b*X))",
    "modified Leslie-Gower": "e*Y*(1 - Y/(b*X + m))",
}
# In hundredths.
SPANS = {"r": (40, 200), "K": (100, 600), "m": (5, 60), "n": (50, 300), "b": (20, 200)}
QUICK = settings(
    max_examples=12,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
SPANS |= {"d": (5, 50), "h": (1, 20), "a": (30, 200), "p": (40, 160), "e": (30, 90)}
AWKWARD_NAMES = ["c1", "det", "E", "lambda", "S", "N", "I", "beta", "trace", "J11", "gamma", "c2"]
UNITS = ["1", "1e-15", "1e-6", "1e3", "1e12"]
CLOCKS = ["1", "1e-9", "1e-3", "1e6"]


def renamed(formula, names):
    return re.sub(r"\b[A-Za-z]\w*", lambda word: names.get(word[0], word[0]), formula)


@dataclass
class Web:
    """`equations` are text. In a twin, variable i is `units[i]` times the original's `order[i]`,
    and runs `clock` times as fast.
    """

    equations: dict
    parameters: dict
    start: list
    varied: str
    names: dict = field(default_factory=dict)
    order: list = field(default_factory=list)
    units: list = field(default_factory=list)
    clock: float = 1.0

    @property
    def exact(self):
        """The parameters as fractions, which a claim does not take to be rounded."""
        return {name: str(Fraction(value)) for name, value in self.parameters.items()}

    def model(self):
        inner = " and ".join(f"{x} > 0" for x in self.equations)
        tables = {"equations": self.equations, "parameters": self.exact}
        return build(tables | {"equilibria": {"inner": inner}})

    def twin(self, words, order, units, clock):
        """The same web with other names, in another order and in other units."""
        variables = list(self.equations)
        names = dict(zip([*variables, *self.parameters], words))
        names |= {old: old for old in self.parameters if old not in names}
        scaled = names | {
            variables[i]: f"({names[variables[i]]}/{u})" for i, u in zip(order, units)
        }
        equations = {
            names[variables[i]]: f"{clock}*{u}*({renamed(self.equations[variables[i]], scaled)})"
            for i, u in zip(order, units)
        }
        sizes = [float(u) for u in units]
        return Web(
            equations,
            {names[name]: value for name, value in self.parameters.items()},
            [self.start[i] * size for i, size in zip(order, sizes)],
            names[self.varied],
            *(names, list(order), sizes, float(clock)),
        )

    def back(self, state):
        """A twin's state as the original would have it."""
        pairs = sorted(zip(self.order, (x / u for x, u in zip(state, self.units))))
        return [x for _, x in pairs]


@st.composite
def webs(draw, sizes):
    """A chain, in which the third species may be a second consumer of the first."""
    n, parameters = draw(st.sampled_from(sizes)), {}
    species = [f"x{i}" for i in range(n)]

    def part(table, **roles):
        formula = table[draw(st.sampled_from(list(table)))]
        for letter in dict.fromkeys(re.findall(r"\b[a-zK]\b", formula)):
            roles[letter] = f"{letter}_{len(parameters)}"
            parameters[roles[letter]] = f"{draw(st.integers(*SPANS[letter])) / 100}"
        return renamed(formula, roles)

    equations = {"x0": part(GROWTH, X="x0", Y="x1")}
    for i, consumer in enumerate(species[1:], 1):
        food = species[0 if i == 2 and draw(st.integers(0, 3)) == 3 else i - 1]
        eaten = f"{part(RESPONSE, X=food, Y=consumer)}*{consumer}"
        equations[food] += f" - {eaten}"
        equations[consumer] = part(CONSUMER, X=food, Y=consumer, F=eaten)
    start = [draw(st.integers(10, 200)) / 100 for _ in species]
    varied = draw(st.sampled_from([name for name in parameters if name[0] not in "np"]))
    return Web(equations, parameters, start, varied)


@st.composite
def pairs(draw, sizes=(2, 2, 2, 2, 3, 3, 4)):
    """A web and its twin."""
    web = draw(webs(sizes))
    n = len(web.equations)
    units = [draw(st.sampled_from(UNITS)) for _ in range(n)]
    words, order = draw(st.permutations(AWKWARD_NAMES)), draw(st.permutations(range(n)))
    return web, web.twin(words, order, units, draw(st.sampled_from(CLOCKS)))
