"""Hostile files are refused, and text from a file stays text."""

import csv
import io
import re
import tracemalloc

import pytest
from command import run, write_model

import nullcline as nc

MATHS = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
SBML = (
    '<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>{}'
    '<listOfParameters><parameter id="x" value="1" constant="false"/></listOfParameters>'
    '<listOfRules><rateRule variable="x">' + MATHS + "</rateRule></listOfRules></model></sbml>"
)


def toml(formula, more=""):
    return f'[equations]\nx = "{formula}"\n[parameters]\na = 1\n{more}'


def doubling_functions():
    def define(k):
        call = f"<apply><ci>f{k - 1}</ci><ci>u</ci></apply>" if k else "<ci>u</ci>"
        body = f"<lambda><bvar><ci>u</ci></bvar><apply><plus/>{call}{call}</apply></lambda>"
        return f'<functionDefinition id="f{k}">{MATHS.format(body)}</functionDefinition>'

    listed = (
        f"<listOfFunctionDefinitions>{''.join(map(define, range(40)))}</listOfFunctionDefinitions>"
    )
    return SBML.format(listed, "<apply><ci>f39</ci><ci>x</ci></apply>")


HOSTILE = {
    "tower.toml": toml("9^9^9"),
    "powers.toml": toml("(((9^99)^99)^99)^99"),
    "root.toml": toml("40^-1139^-11"),  # found by fuzzing
    "hidden.toml": toml("(9^x)^(99999999/x)"),
    "degree.toml": toml("((x + 1)^99 + 1)^99"),
    "exponential.toml": toml("exp(exp(exp(99)))"),
    "logarithm.toml": toml("exp(99999999*log(9))"),
    "brackets.toml": toml("(" * 10_000 + "x" + ")" * 10_000),
    "fewer brackets.toml": toml("(" * 4_000 + "x" + ")" * 4_000),
    "signs.toml": toml("-" * 9_000 + "x"),
    "number.toml": toml("x", "b = 1e999999999"),
    "digits.toml": toml("x", "b = " + "9" * 100_000),
    "arrays.toml": toml("x", "b = " + "[" * 10_000),
    "keys.toml": toml("x", "b" + ".b" * 100_000 + " = 1"),
    "laughs.toml": toml("d40", '[definitions]\nd0 = "x"\n')
    + "".join(f'd{k + 1} = "d{k}*(1 + d{k}) + a/d{k}"\n' for k in range(40)),
    "variables.toml": "[equations]\n" + "".join(f'x{k} = "1"\n' for k in range(5_000)),
    "large.toml": "#" * 2_000_000,
    "tower.ode": "x'=((9^99)^99)^99",
    "recursion.ode": "f(u)=f(u)\nx'=f(x)",
    "doubling.ode": "f0(u)=u\n"
    + "".join(f"f{k + 1}(u)=f{k}(u)+f{k}(u)\n" for k in range(30))
    + "x'=f30(x)",
    "nested.xml": SBML.format("", "<apply><minus/>" * 20_000 + "<ci>x</ci>" + "</apply>" * 20_000),
    "wide.xml": SBML.format("", "<apply><plus/>" + "<ci>x</ci>" * 90_000 + "</apply>"),
    "doubling.xml": doubling_functions(),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_beyond_the_limits(tmp_path, name):
    (tmp_path / name).write_text(HOSTILE[name])
    import nullcline.formats.sbml  # noqa: F401  (so that loading libSBML is not counted)

    tracemalloc.start()
    try:
        with pytest.raises(nc.InputError, match="limit") as error:
            nc.load(tmp_path / name)
        assert tracemalloc.get_traced_memory()[1] < 50e6 and len(str(error.value)) < 1000
    finally:
        tracemalloc.stop()


def test_entities_and_includes_are_never_read(tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("<ci>x</ci>")
    for declaration in (f'SYSTEM "{secret.as_uri()}"', '"<ci>x</ci>"'):
        text = f"<!DOCTYPE sbml [<!ENTITY e {declaration}>]>" + SBML.format("", "&e;")
        (tmp_path / "model.xml").write_bytes(text.encode("utf-16"))
        with pytest.raises(nc.InputError, match="entity is not allowed"):
            nc.load(tmp_path / "model.xml")
    (tmp_path / "model.ode").write_text(f"#include {secret}\nx'=1")
    with pytest.raises(nc.InputError, match="#include"):
        nc.load(tmp_path / "model.ode")


def test_names_are_not_code(tmp_path):
    names = dict.fromkeys(["exec", "eval", "import", "numpy", "math", "p0", "x0", "self"], 2)
    model = nc.load(write_model(tmp_path, "x = 1 - x*" + "*".join(names), **names)).at(self=4)
    for backend in (None, "scipy"):
        assert nc.simulate(model, [1], 1, backend=backend).final == {"x": pytest.approx(2**-9)}


NASTY = r"=cmd|<script>x</script> $\input{a}$ [l](http://a.example) ![i](b) `c` <img src=x>"


@pytest.fixture
def folder(tmp_path):
    write_model(tmp_path, "x = x*(1 - x)", f"title = '{NASTY}'\ncitation = '{NASTY}'")
    claim = f"[[claim]]\nid = '{NASTY}'\nwhere = '{NASTY}'\nsays = \"\\u001b[2J\\n# a\"\n"
    (tmp_path / "claims.toml").write_text(claim + f"kind = 'open'\nlacks = '{NASTY}'\n")
    return tmp_path


def test_text_stays_text_in_reports(folder):
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    for suffix in ("html", "md"):
        done = run("audit", folder, "--report", folder / f"r.{suffix}")
        assert done.code == 0 and "\x1b" not in done.out
        page = (folder / f"r.{suffix}").read_text("utf-8")
        if suffix == "md":
            page = MarkdownIt().enable("table").use(dollarmath_plugin).render(page)
        assert "&lt;script&gt;" in page and page.count("<h1") == 1
        assert not re.search(r'<(script|img|a|code)\b|class="math inline">[^<]*input', page)


def test_text_stays_text_in_csv_and_other_formats(folder):
    row = next(csv.DictReader(io.StringIO(nc.check_claims(folder).records().csv())))
    assert row["id"] == "'" + NASTY
    model = nc.load(write_model(folder, "x = -x", r'title = "a\npar b=1\n</model>\"\\"'))
    for suffix in ("toml", "ode", "xml"):
        nc.save(model, folder / f"copy.{suffix}")
        assert nc.load(folder / f"copy.{suffix}") == model
