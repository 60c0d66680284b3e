import os

import pytest

from swarm_planner.nodes.clearance import VALID_FOR, Clearance


@pytest.fixture
def type_in(monkeypatch):
    keyboard, terminal = os.openpty()
    monkeypatch.setattr("swarm_planner.nodes.clearance._INPUT", terminal)
    yield lambda text: os.write(keyboard, text)
    os.close(keyboard)
    os.close(terminal)


def test_the_word_lapses_and_does_not_outlast_the_drones_readiness(type_in, eventually):
    clearance = Clearance()
    assert not clearance.is_given(0)
    type_in(b" Fly\n")
    eventually(lambda: clearance.is_given(0), "the word")
    assert not clearance.is_given(VALID_FOR)
    clearance.withdraw(quietly=True)
    assert not clearance.is_given(0)


def test_what_was_typed_before_the_question_does_not_count(type_in):
    type_in(b"fly\n")
    clearance = Clearance()
    assert not any(clearance.is_given(0) for _ in range(100))
