"""Claims that are shared among processes get the findings that one process gives them."""

import os
from functools import partial

import pytest
from models import ROOT

import nullcline as nc
from nullcline.audit import crew, ledger

FOLDER = ROOT / "data" / "pratama2025"
READ = partial(ledger._read, FOLDER, {})


def whose(claim, listed):
    """The process that was asked, and a model."""
    return os.getpid(), claim.model.at(c=0.5)


def fails_elsewhere(main, claim, listed):
    if os.getpid() != main:
        os._exit(1)
    return claim.id


@pytest.fixture
def helped(monkeypatch):
    """Two cores, and a main process that starts only when its helper has."""
    monkeypatch.setenv("NULLCLINE_THREADS", "2")
    start = crew._Helper.start

    def waiting(helper):
        start(helper)
        helper.join()

    monkeypatch.setattr(crew._Helper, "start", waiting)


def test_a_helper_takes_claims_and_returns_their_models(helped):
    listed = READ()
    results = crew.shared_out(whose, listed, READ, lambda done: None)
    assert os.getpid() not in {process for process, _ in results}
    assert [model for _, model in results] == [claim.model.at(c=0.5) for claim in listed]


def test_nothing_is_lost_with_a_helper_that_dies(helped):
    listed = READ()
    results = crew.shared_out(partial(fails_elsewhere, os.getpid()), listed, READ, lambda _: None)
    assert results == [claim.id for claim in listed]


def test_a_ledger_is_the_same_from_a_helper(helped):
    assert nc.check_claims(FOLDER).json() == ledger.check(FOLDER.name, READ()).json()
