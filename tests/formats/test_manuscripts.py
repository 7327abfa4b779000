"""Systems of equations in LaTeX sources, as `nullcline new --from` takes them."""

import pytest
from models import make

import nullcline as nc
from nullcline.cli import main
from nullcline.formats import manuscript
from nullcline.formats.document import build

MEANT = "N = r*N*(1 - N/K) - a_1*N*P/(1 + beta*N^2); P = epsilon*a_1*N*P/(1 + beta*N^2) - d*P"
SOURCES = [
    r"""\newcommand{\eps}{\varepsilon} % \dot{z} = q
    We study \begin{align}
      \frac{dN}{dt} &= rN\left(1-\frac{N}{K}\right) - \frac{a_1NP}{1+\beta N^2}, \label{a}\\
      \frac{dP}{dt} &= \frac{\eps a_1NP}{1+\beta N^2} - dP. \nonumber
    \end{align} and then, after a change of variables, \[ \dot{x} = x - y \]""",
    r"""\begin{equation}\label{m}\begin{cases}
      \dot{N}(t) = rN(t)\Big(1-\dfrac{N(t)}{K}\Big) \\
      \quad - \dfrac{a_{1}NP}{1+\beta N^{2}}, & N(0) > 0,\\[2mm]
      \dot P = \dfrac{\epsilon a_{1} N P}{1+\beta N^{2}}-d\,P \equiv g(N, P), & P(0) = P_0.
    \end{cases}\end{equation}""",
    r"""$$\left\{\begin{array}{rcl}
      N' &=& r N (1 - N/K) - \frac{a_1 N P}{1 + \beta N^2} \\
      P' &=& P\left[\frac{\epsilon a_1 N}{1 + \beta N^2} - d\right]
    \end{array}\right.$$""",
    r"""\begin{equation} \frac{\mathrm{d}N}{\mathrm{d}t}
    = rN(1 - N/K) - a_1NP/(1 + \beta N^2) \end{equation}
    and \begin{equation} \frac{\mathrm{d}P}{\mathrm{d}t}
    = \epsilon a_1NP/(1 + \beta N^2) - dP \end{equation}""",
]


def read(tmp_path, source, number=1):
    (tmp_path / "m.tex").write_text(source, "utf-8")
    return manuscript.read(tmp_path / "m.tex", number)


@pytest.mark.parametrize("source", SOURCES)
def test_a_system_is_found_as_it_is_set(source, tmp_path):
    equations, parameters, *_ = read(tmp_path, source)
    assert parameters == ["r", "K", "a_1", "beta", "epsilon", "d"]
    values = {name: k + 2 for k, name in enumerate(parameters)}
    model = build({"equations": equations, "parameters": values})
    assert model.rates([0.3, 0.7]) == pytest.approx(make(MEANT, **values).rates([0.3, 0.7]))


@pytest.mark.parametrize(
    ("rows", "meant"),
    [
        (r"x' &= x(1-x) \\ &\hspace{1cm} - ax", "x = x*(1 - x) - 2*x"),
        (r"x' &= x(1-x) \\ &\phantom{=}\quad{}\, - ax", "x = x*(1 - x) - 2*x"),
        (r"x' &= x\Big[1 - \Big. \\ &\Big. x\Big] \\ & (x - a)", "x = x*(1 - x)*(x - 2)"),
        (r"x' &= 1 - \\ & - x \quad \text{(prey)}", "x = 1 - x"),
        (r"\epsilon\frac{dx}{d\tau} = 1 - x(\tau)", "x = (1 - x)/2"),
        (r"\frac{d}{dt}x = y \intertext{and} {dy \over dt} = x", "x = y; y = x"),
        (r"\dot x = y \quad\text{and}\quad \dv{y}{t} = x", "x = y; y = x"),
        (r"\begin{array}{l@{\,}l} x' &= y \\ y' &= x \end{array}", "x = y; y = x"),
        (r"\frac{d\bar x}{d\bar t} = \frac{1}{K_{1/2} + \bar x}", "x = 1/(2 + x)"),
        (r"x' = -k_+x + k_{-1} + \underbrace{a' - x}_{\text{loss}}", "x = 4 - 3*x"),
        (r"\iffalse x' = 1 \\ \fi \newcommand{\D}[1]{\dot{#1}} \D{x} = -x", "x = -x"),
        (r"x' &= 1 - x \qquad x(0) = 3", "x = 1 - x"),
        (r"x' &= 1 - y & y' &=& x & y(0) &= 2", "x = 1 - y; y = x"),
        (r"x' &= 1 - y \qquad (3) \\ y' &= x && \text{predator}", "x = 1 - y; y = x"),
        (r"x' &= 1 \\ &\quad - x \equiv f_{1}(x, \mu, \alpha)", "x = 1 - x"),
        (r"x' &= ax {\color{red} - x^2}", "x = 2*x - x^2"),
        (
            r"\eqalign{{dx_{1}\over dt} &= {a_{1}\over y^{2}}\cr y' &= 1}\eqno(1)",
            "x = 2/y^2; y = 1",
        ),
        (r"\let\d\delta x' = y \\ \noalign{\smallskip} y' = \d x", "x = y; y = 2*x"),
        (r"\frac{{d{x_1}}}{{dt}} = {a_1}{x_1}(t)\left( {1 - {x_1}} \right)", "x = 2*x*(1 - x)"),
        (r"\frac{dT}{ds} = 1 - T(s) \\ \dot{U} = T", "x = 1 - x; y = x"),
        (r"x' = y ~~~ (2) \\* y' = x \;\; (3)", "x = y; y = x"),
        (r"\dot{T} = 1 - T", "x = 1 - x"),
        (r"M = \begin{cases} x' &= y \\ y' &= x \end{cases}", "x = y; y = x"),
    ],
)
def test_no_part_of_a_system_is_lost(rows, meant, tmp_path):
    equations, parameters, remarks, *_ = read(tmp_path, rf"\begin{{align}} {rows} \end{{align}}")
    model = build({"equations": equations, "parameters": dict.fromkeys(parameters, 2)})
    x = [0.3, 0.7][: len(model.variables)]
    assert model.rates(x) == pytest.approx(make(meant).rates(x))
    assert remarks in ([], ["Left out: M"])


@pytest.mark.parametrize(
    ("source", "meant"),
    [
        (r"\[ x' = x - F \\ F = \frac{ax}{1 + x} \]", "x = x - 2*x/(1 + x)"),
        (r"\[ x' = x g(x) \] where $g(x) = r(1 - x)$ and $r = 0.5$", "x = 2*x*(1 - x)"),
        (r"\[ x' = -f(x, y), y' = 1 \] and the loss is given by \[ f(x,y) = y \]", "x = -y; y = 1"),
        (r"\[ x' = q(t), y' = 1 \] where \(q(t) = b/N\), $N = x + y(t)$", "x = 2/(x + y); y = 1"),
        (r"\[ x' = a - x \] where $a = x(0)$. \section{Rest} Here $a = x$.", "x = 2 - x"),
        (r"\[ x' = -x \] It has \[ J = \begin{pmatrix} -1 \end{pmatrix} \]", "x = -x"),
    ],
)
def test_a_name_that_the_text_makes_depend_on_the_state_is_no_constant(source, meant, tmp_path):
    equations, parameters, remarks, _, definitions = read(tmp_path, source)
    values = dict.fromkeys(parameters, 2)
    model = build({"equations": equations, "parameters": values, "definitions": definitions})
    x = [0.3, 0.7][: len(model.variables)]
    assert model.rates(x) == pytest.approx(make(meant).rates(x))
    assert sum("Taken as a definition" in each for each in remarks) == len(definitions)


@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        (r"\dot{B} = r(1 - B) - f(B) - dB", "f(B) is read as a product"),
        (r"x' = x - F \\ F = \frac{a}{b}", "Left out: F ="),
        (r"x' = x - N \] where $N = \sum_i x_i$ \[", "Left out: N ="),
        (r"x' = x(a - bx) \] The nullcline is $a = bx$ \[", "Left out: a ="),
        (r"x' = x - x^2 = x(1 - x)", "Left out: x(1 - x)"),
        (r"x' = \beta^h - x", "read as a power"),
        (r"x' = x(1 - x_\tau)", "no delay"),
        (r"x' = a^{(2)} - x", "read as a power"),
    ],
)
def test_what_is_doubtful_is_pointed_out(rows, remark, tmp_path):
    (said,) = read(tmp_path, rf"\[ {rows} \]").remarks
    assert remark in said


def test_prose_does_not_part_the_equations_of_one_system(tmp_path):
    reading = read(tmp_path, r"\[ x' = -xy \] while the predator in turn obeys \[ y' = xy \]")
    assert (list(reading.equations), reading.systems) == (["x", "y"], 1)


def test_a_few_words_part_systems_that_share_no_variable(tmp_path):
    source = r"\[ X' = -XY, Y' = XY \] Rescaling gives \[ x' = -xy, y' = xy \]"
    assert list(read(tmp_path, source, 2).equations) == ["x", "y"]


def test_a_variant_letter_stays_apart_and_e_can_be_both(tmp_path):
    source = r"\begin{align} x' &= \phi x - \varphi e x(1 - e^{-x}) \end{align}"
    equations, parameters, *_ = read(tmp_path, source)
    assert parameters == ["phi", "varphi", "e"] and "exp" in equations["x"]


@pytest.mark.parametrize(
    ("row", "advice"),
    [
        (r"\dot{x} = x(1 - x(t - \tau))", "a delay"),
        (r"{}^{C}D^{\alpha}_t x = x(1 - x)", "fractional derivative"),
        (r"\frac{d^\alpha x}{dt^\alpha} = x(1 - x)", "fractional derivative"),
        (r"\frac{\partial u}{\partial t} = d\Delta u + u", "diffusion"),
        (r"dx = x(1 - x)dt + \sigma x\,dW(t)", "noise"),
        (r"\dot{x} = x\sin(\omega t)", "explicit time"),
        (r"\dot{x} = x f(x, y)", "not closed|not expected"),
        (r"\dot{x} = r(t)x", "explicit time"),
        (r"\dot{x} = y \\ \ddot{y} + \dot{y} + y = x", "not understood|unknown|not known"),
        (r"\dot{x} = \begin{cases} 1, & x > 0 \\ 2, & x < 0 \end{cases}", "by cases"),
        (r"\dot{x} = 1 \\ y + \tau\dot{y} = x", "left side"),
        (r"\dot{x} = 1 - x \; x(0) = 1", "not expected"),
        (r"\frac{dx}{dT} = aT - x", "explicit time"),
        (r"\frac{dDIN}{dt} = 1 - aDIN", r"mathrm\{DIN\}"),
        (r"\dot{x}_i = 1 - x_i, \quad i = 1, 2", "a family"),
        (r"\dot{x} = -x, & t \neq nT \\ \Delta x = p, & t = nT", "an impulse"),
        (r"\dot{x} = -x_\tau \\ x_\tau = x(t - \tau)", "a delay"),
        (r"\dot{x} = f(y), \dot{y} = f(x), f(x) = x^2", "its arguments"),
        (r"\dot{x} = F, F = G + x, G = F", "by itself"),
        (r"\dot{x} = H, H = \begin{cases} 1, & x = 0 \\ 2, & x > 0 \end{cases}", "by cases"),
        ("a = b", "no equation"),
    ],
)
def test_what_is_no_ordinary_system_is_refused_by_name(row, advice, tmp_path):
    with pytest.raises(nc.InputError, match=advice):
        read(tmp_path, rf"\begin{{align}} {row} \end{{align}}")


def test_new_lists_the_parameters_and_runs_once_they_have_values(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.tex").write_text(SOURCES[0], "utf-8")
    assert main(["new", "other", "--from", "m.tex", "--system", "3"]) == 2
    assert not (tmp_path / "data").exists()
    assert main(["new", "mine", "--from", "m.tex"]) == 0
    assert (
        "need values: r, K, a_1, beta, epsilon, d.\nThis is system 1 of the 2"
        in capsys.readouterr().out
    )
    assert main(["audit", "data/mine"]) == 2 and "need values: r, K" in capsys.readouterr().err
    path = tmp_path / "data" / "mine" / "model.toml"
    assert r"N = 'rN\left(1-\frac{N}{K}\right)" in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace('= "?"', "= 0.5"), "utf-8")
    assert main(["audit", "data/mine"]) == 0


def test_new_writes_primes_definitions_and_its_remarks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.tex").write_text(r"\[ \dot x = \beta' - F \] with $F = ax$", "utf-8")
    assert main(["new", "mine", "--from", "m.tex"]) == 0
    path = tmp_path / "data" / "mine" / "model.toml"
    assert "# Taken as a definition" in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace('= "?"', "= 2"), "utf-8")
    assert nc.load(path).rates([3]) == pytest.approx([-4])
