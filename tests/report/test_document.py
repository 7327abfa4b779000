"""What an editor finds in a report, and in what order."""

import re

import pytest
from claiming import audit
from models import named
from reporting import EQUATIONS, NAMES, VALUES

from nullcline.audit.claim import KINDS
from nullcline.base.table import Maths
from nullcline.report import by_hand, document, premises, statements, typeset

CLAIMS = (
    'where = "Eq. (2)"; kind = "formula"; at = "E2"; quantity = "x"; formula = "d*h/(e - d)"',
    'where = "Fig. 1"; kind = "bifurcation"; type = "hopf"; parameter = "K"; value = "3.50"; '
    'cause = "the threshold"; falls = "The safe range."',
    'kind = "statement"; set = { K = 3.2 }; holds = "stable(E2)"; cause = "the threshold"',
    'kind = "theorem"; at = "E1"; if = "d > e*a"; then = "stable"',
    'kind = "equilibrium"; state = ["1.00", "1.00"]; type = "focus"; assumed = { K = [4, 2] }',
    'kind = "equilibrium"; at = "E1"; stability = "stable"; '
    'kinder = { at = "E2", why = "E1 is a misprint." }',
    'where = "Eq. (9)"; kind = "number"; quantity = "K"; value = "7.0"; copy = "a digit is lost."',
    'kind = "formula"; at = "E2"; quantity = "slope(x, r)"; formula = "0"',
    'kind = "formula"; at = "E2"; quantity = "x"; formula = "d*h/D"',
)


@pytest.fixture(scope="module")
def ledger():
    model = named(EQUATIONS, NAMES | {"top": "x > 0 and largest(x, 2)"}, **VALUES)
    return audit(model, *CLAIMS, top='assume = ["e < 1"]\ndefinitions = { D = "e*a - d" }')


@pytest.fixture(scope="module")
def pages(ledger):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(document, "_picture", lambda scene: [])
        return {suffix: document.report(ledger, f".{suffix}") for suffix in ("md", "html")}


def section(pages, title):
    return re.search(
        rf"^#+ [^\n]*{re.escape(title)}[^\n]*\n(.*?)(?=^#|\Z)", pages["md"], re.S | re.M
    )[1]


def entry(pages, k):
    return section(pages, rf"\[c{k}\]")


def test_it_opens_with_the_counts(pages):
    assert section(pages, "Check of claims").strip() == (
        "We checked 9 claims of the paper against its equations. Of these, 5 hold: 3 proved for "
        "all parameter values and 2 exact at the values stated. For 1 of those that hold, we "
        "allowed a kinder reading than the literal one. We refute 3 claims, and count 2 distinct "
        "errors behind that. Error 1 changes a conclusion. Error 2 looks like a slip, though we "
        "did not trace its consequences. Finally, 1 claim stayed undecided (Eq. (9)): see claim 4."
    )


def test_the_gravest_error_comes_first_and_links_to_its_claims(pages):
    first, second = section(pages, "The errors").strip().splitlines()
    assert "Fig. 1: the threshold" in first and "K = 3," in first and "The safe range" in first
    assert "Eq. (2)" in second and r"\frac{d h}{a e - d}" in second
    links = re.findall(r'href="#(.*?)"', pages["html"])
    assert len(links) == 3 and all(f'id="{link}"' in pages["html"] for link in links)
    assert "default" not in pages["md"]


def test_names_are_defined_and_assumptions_listed(pages):
    names = section(pages, "The names of the equilibria")
    assert r"$E_{1}$ has $x > 0\text{ and }y = 0$" in names and "second largest $x$" in names
    assumed = section(pages, "What was assumed")
    for words in ("not negative", "positive", "$e < 1$", "4 or 2", "a misprint", "a digit is lost"):
        assert words in assumed


def test_only_numbers_and_formulas_of_the_papers_are_called_printed(pages):
    printed = {k: re.findall(r"Printed:\*\* (.*)", entry(pages, k)) for k in range(len(CLAIMS))}
    assert {k: found for k, found in printed.items() if found} == {
        0: [r"$\frac{d h}{e - d}$"],
        1: ["3.50"],
        4: ["(x = 1.00, y = 1.00)"],
        6: ["7.0"],
    }


def test_claims_share_one_note_of_an_assumption_and_omit_the_value_that_they_vary():
    model = named(EQUATIONS, NAMES, **VALUES)
    settles = 'kind = "fate"; at = "E2"'
    hopf = 'kind = "bifurcation"; type = "hopf"; parameter = "K"; set = { K = 9, r = 2 }'
    ledger = audit(model, settles, settles, f"{hopf}; within = [2, 5]")
    titles = {row.id: f"Claim {k}" for k, row in enumerate(ledger, 1)}
    assert repr(list(premises.assumptions(ledger, titles))).count("Claims 1 and 2") == 1
    assert ledger.rows[-1].setting == {"r": 2}


def test_each_claim_has_its_statement_and_evidence(ledger, pages):
    for k, row in enumerate(ledger):
        text = entry(pages, k)
        assert "Our reading:" in text and "Evidence:" in text
        assert ("To check:" in text) == (row.verdict == "refuted")
        seconded = bool(row.finding.seconded) and row.verdict != "undecided"
        assert ("A second method agreed" in text) == seconded
    assert "Proved for all" in entry(pages, 3) and "Exact at these" in entry(pages, 4)
    assert "Kinder reading:** $E_{2}$" in entry(pages, 5)


def test_no_kind_of_claim_is_left_out():
    assert statements._STATEMENTS.keys() == KINDS.keys()
    assert KINDS.keys() - by_hand._CHECKS.keys() == {"open", "well-posed"}  # never refuted


def test_a_long_formula_can_be_broken_and_a_wide_one_shrinks():
    terms = " + ".join("a b c" for _ in range(20))
    assert typeset.mathml(Maths("", rf"k \left({terms}\right)")).count("<wbr>") >= 19
    assert "font-size" in typeset.mathml(Maths("", rf"\frac{{{terms[:101]}}}{{2}}"))
    assert typeset.mathml(Maths("a < b", rf"\frac{{{terms} + {terms}}}{{2}}")) == "a &lt; b"
