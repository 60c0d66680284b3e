import os

import pytest

from swarm_planner.nodes.clearance import VALID_FOR, Clearance
from swarm_planner.nodes.keyboard import Keyboard, Order


@pytest.fixture
def type_in(monkeypatch):
    keyboard, terminal = os.openpty()
    monkeypatch.setattr("swarm_planner.nodes.keyboard._INPUT", terminal)
    yield lambda text: os.write(keyboard, text)
    os.close(keyboard)
    os.close(terminal)


def test_the_word_lapses_and_does_not_outlast_the_drones_readiness_or_a_landing(type_in):
    clearance = Clearance(Keyboard([]))
    assert not clearance.is_given(0)
    clearance.give(0)
    assert clearance.is_given(0)
    assert not clearance.is_given(VALID_FOR)
    clearance.withdraw(quietly=True)
    assert not clearance.is_given(0)
    clearance.give(0)
    clearance.cancel()
    assert not clearance.is_given(0)


def test_what_was_typed_before_the_question_does_not_count(type_in):
    keyboard = Keyboard([])
    clearance = Clearance(keyboard)
    clearance.give(0)
    type_in(b"fly\n")
    assert not clearance.is_given(0)
    assert not any(keyboard.orders() for _ in range(100))


def test_typed_orders_are_understood_and_anything_else_is_answered(type_in, eventually, capsys):
    keyboard, orders = Keyboard(["cf1", "Cf2"]), []
    type_in(b" Fly\nhold\n\nRESUME\nland cf2\nstop\nland cf9\nfly away\nlnad\n\xff\n!!!\nemergency cf1\nfly")
    eventually(lambda: orders.extend(keyboard.orders()) or len(orders) >= 7, "the orders")
    assert orders + keyboard.orders() == [
        *map(Order, ("takeoff", "hold", "resume")),
        Order("land", "Cf2"),
        Order("land"),
        Order("emergency"),
        Order("emergency", "cf1"),
    ]
    assert capsys.readouterr().out.count("Nothing done") == 4
