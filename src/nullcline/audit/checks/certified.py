"""Theorems about the long run: a certificate for all their parameter values, or else a search."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import sympy

from nullcline.audit.checks.cases import Case, examples, papers_cases
from nullcline.audit.checks.hunting import HUNTS, proposals
from nullcline.audit.checks.implication import EMPTY, Implication
from nullcline.audit.checks.proofs import Domain
from nullcline.audit.checks.trials import Trials
from nullcline.audit.finding import Finding
from nullcline.base.table import Phrase, show
from nullcline.certificates import proofs
from nullcline.certificates.scope import Scope, starred, substituted
from nullcline.certificates.types import Certificate
from nullcline.exact import logic
from nullcline.exact.algebraic import TooLarge
from nullcline.exact.prover import Problem
from nullcline.model.evaluate import NotRational


class LongRunImplication(Implication):
    """An implication whose conclusion has words such as `bounded`."""

    def _seen_from(self, name: str) -> sympy.Basic:
        """What the hypothesis says of the equilibrium `name` and the parameters, at least."""
        language = self.claim.language

        def weakened(atom: sympy.Basic) -> sympy.Basic:
            word, of = language.flags.get(atom, ("", ""))
            if word and of == name:
                return language.flag(word, "")
            unusable = [s for s, (_, other) in language.flags.items() if other]
            unusable += [*language.properties, *(language.counts if name else ())]
            return sympy.true if atom.has(*unusable) else atom

        return logic.rewritten(self.hypothesis, weakened)

    def _exists(self, name: str) -> bool:
        """Whether the hypothesis is proved to give an equilibrium this name."""
        language, parts = self.claim.language, sympy.And.make_args(self.hypothesis)
        if name == self.claim.at or any(language.flags.get(p, ("", ""))[1] == name for p in parts):
            return True
        exists = sympy.Gt(language.count(name), 0)
        return exists in parts or self.domain.possible(self._seen_from("") & ~exists) is False

    def _scopes(self, name: str) -> Iterator[Scope]:
        """The hypothesis in parts, each with the equilibrium `name` as its point, if given."""
        claim, field = self.claim.changed(at=name) if name else self.claim, self.claim.model.field
        free, stars = (
            frozenset(field.p) - self.domain.fixed.keys(),
            {x: starred(x) for x in field.x},
        )
        for condition, positive in Domain(claim).regions(self._seen_from(name)):
            if Problem(condition, positive).decide().answer != "impossible":
                there = [x in positive or not claim.model.nonnegative for x in field.x]
                point = [
                    stars[x] if present else sympy.S.Zero for x, present in zip(field.x, there)
                ]
                signs = frozenset(stars.get(symbol, symbol) for symbol in positive)
                yield Scope(
                    claim.model,
                    free,
                    substituted(condition, stars),
                    signs,
                    tuple(point if name else ()),
                )

    def _certificate(self, scope: Scope, word: str, of: str) -> Certificate | None:
        if word == "persistent":
            return proofs.persistent(scope, scope.model.symbols(of) if of else scope.field.x)
        return getattr(proofs, word)(scope)

    def _certificates(self, word: str, of: str) -> list[Certificate] | None:
        """One for each part of the hypothesis, with no equilibrium in view or with each in turn."""
        claim = self.claim
        names = [claim.at] if claim.at else ["", *claim.model.named]
        if word == "globally_stable":
            names = [name for name in names if name and of in ("", name)]
        for name in (name for name in names if not name or self._exists(name)):
            found = []
            with contextlib.suppress(TooLarge, NotRational):
                for scope in self._scopes(name):
                    if (certificate := self._certificate(scope, word, of)) is None:
                        break
                    found.append(certificate)
                else:
                    return found
        return None

    def proof(self) -> Finding | None:
        """The finding if each part of the conclusion has a certificate, or an ordinary proof."""
        language, parts = self.claim.language, sympy.And.make_args(self.conclusion)
        others = sympy.And(*(part for part in parts if part not in language.properties))
        if others.has(*language.properties):
            return None
        known: list[Certificate] = []
        words: list[object] = ["Proved."]
        for part in sorted(set(parts) & language.properties.keys(), key=str):
            if (certificates := self._certificates(*language.properties[part])) is None:
                return None
            for certificate in {repr(each): each for each in certificates}.values():
                words += certificate.argument(*known)
                known.append(certificate)
        if others is not sympy.true:
            rest = Implication(self.claim, self.hypothesis, others).settle()
            if (rest.verdict, rest.evidence) != ("confirmed", "exact"):
                return rest if rest.verdict == "refuted" else None
        if not known:
            return EMPTY
        grounds = Phrase(words)
        return self._despite_exceptions() or replace(
            self._proof(), computed=show(grounds), grounds=grounds
        )

    def settle(self) -> Finding:
        """A certificate, or else a search of the hypothesis for a witness."""
        finding = self.proof() or self._sampled(proved=False)
        if self.claim.at and finding.verdict == "confirmed":
            return finding.noted(f"That is for the values at which {self.claim.at} exists.")
        return finding

    def _cases(self, hits: set[tuple[Fraction, ...]]) -> Iterator[tuple[Trials, Case]]:
        """First those in which an equilibrium that is said to attract all is not even stable."""
        claim, language = self.claim, self.claim.language
        yield from ((self, case) for case in papers_cases(claim))
        for symbol in sorted(self.conclusion.free_symbols & language.properties.keys(), key=str):
            word, name = language.properties[symbol]
            if word == "globally_stable" and (name := name or claim.at):
                unstable = self._seen_from(name) & language.flag("unstable", "")
                domain = Domain(claim.changed(at=name))
                yield from ((self, case) for _, case in examples(domain, unstable))
                for roundings in proposals(domain, unstable, HUNTS):
                    yield self, roundings[0]
        yield from super()._cases(hits)
