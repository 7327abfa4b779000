"""All of a file's errors come at once, and one claim's trouble costs the others nothing."""

import warnings

import pytest
from claiming import audit, row
from command import run, write_model
from models import ALLEE

import nullcline as nc
from nullcline.audit import judge, ledger
from nullcline.audit.printed import Printed
from nullcline.exact.algebraic import TooLarge

TRUE, FALSE = 'kind = "statement"; holds = "rho > 0"', 'kind = "statement"; holds = "rho < 0"'
NUMBER = 'kind = "number"; quantity = "rho"; value = "1"'
MISTAKES = """colour = 1
[definitions]
D = "r +"
[[claim]]
id = "fine"
kind = "theorem"
then = "D > 0"
[[claim]]
id = "two"
kind = "number"
quantity = "nosuch"
value = "1,5"
[[claim]]
id = "kind"
kind = "statement"
holds = "r > 0"
kinder = { why = "Less is meant.", holds = "r >" }
[[claim]]
id = "later"
kind = "timing"
variable = "x"
event = "peak"
time = "1"
assumed = { from = [{ x = 1 }, { z = 1 }] }
"""


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.fixture
def as_a_user(monkeypatch):
    monkeypatch.delenv("NULLCLINE_DEBUG", raising=False)


def test_every_error_is_reported_before_anything_is_computed(tmp_path, monkeypatch):
    monkeypatch.setattr(ledger, "judge", raising(SystemExit(9)))
    write_model(tmp_path, "x = r x (1 - x)", r=1)
    (tmp_path / "claims.toml").write_text(MISTAKES)
    done = run("audit", tmp_path)
    places = ["colour", "[definitions]: D", "quantity", "value", "kinder: holds", "'z'"]
    assert done.code == 2
    for place, line in zip(places, done.err.splitlines(), strict=True):
        assert place in line and "claims.toml" in line


@pytest.mark.parametrize(
    "claim",
    [
        'kind = "equilibrium"; at = "E0"; type = "sadle"',
        'kind = "equilibrium"; at = "E0"; eigenvalues = ["1", "2", "3"]',
        'kind = "number"; quantity = "X"; value = "1"',
        'kind = "bifurcation"; type = "hopf"; parameter = "rho"; count = 1',
        'kind = "range"; parameter = "rho"; range = ["2", "1"]; holds = "rho > 0"',
        'kind = "jacobian"; matrix = [["1", "2"], ["3", "nosuch"]]',
        'kind = "formula"; quantity = "rho"; formula = "rho"; correction = "nosuch"',
        'kind = "eigenvalue"; formula = "nosuch"',
        'kind = "characteristic"; formula = "exp(lambda)"',
        'kind = "theorem"; then = "rho > 0"; iff = true',
        'kind = "rescaling"',
        'kind = "units"',
        'kind = "fate"; ends = "cycle"; parameter = "rho"',
        'kind = "timing"; variable = "X"; event = "near"; time = "1"; from = [1, 1]; threshold = 0',
        'kind = "open"; lacks = 1',
        NUMBER + "; set.kappa = 0",
        NUMBER + '; kinder = "kindly"',
        NUMBER + "; assumed = 1",
    ],
)
def test_each_kind_is_read_whole(claim):
    with pytest.raises(nc.InputError, match="claim 'c0'"):
        row(ALLEE, claim)


@pytest.mark.parametrize(("error", "words"), [(KeyError("k"), "ours"), (TooLarge(), "budget")])
def test_trouble_in_one_claim_leaves_the_rest(as_a_user, monkeypatch, error, words):
    monkeypatch.setitem(judge.CHECKS, "number", raising(error))
    judged = audit(ALLEE, TRUE, NUMBER, FALSE)
    assert [each.verdict for each in judged] == ["confirmed", "undecided", "refuted"]
    assert words in judged["c1"].finding.note


def test_a_fault_in_explaining_changes_no_verdict(as_a_user, monkeypatch):
    monkeypatch.setattr(ledger, "explain", raising(KeyError("k")))
    (judged,) = audit(ALLEE, FALSE, explaining=True)
    assert judged.verdict == "refuted" and "KeyError" in judged.finding.note


def test_warnings_are_hidden_unless_debugging(as_a_user, monkeypatch):
    def noisy(*arguments):
        warnings.warn("overflow", RuntimeWarning, stacklevel=1)
        return judge.numbers.number(*arguments)

    monkeypatch.setitem(judge.CHECKS, "number", noisy)
    with warnings.catch_warnings(record=True, action="always") as shown:
        assert row(ALLEE, NUMBER)["verdict"] == "confirmed"
    assert not shown
    monkeypatch.setenv("NULLCLINE_DEBUG", "1")
    with pytest.raises(RuntimeWarning):
        row(ALLEE, NUMBER)


def test_a_long_number_is_refused_and_not_cut():
    with pytest.raises(nc.InputError, match="200 characters"):
        Printed.read("1" + " " * 200 + "e5")
