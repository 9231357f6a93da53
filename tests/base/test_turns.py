import threading
import time

import pytest

from plantsim.base import turns
from plantsim.base.turns import between_turns, taking_turns


def other_thread_gets_through(seconds):
    def enter():
        with taking_turns():
            pass

    other = threading.Thread(target=enter, daemon=True)
    other.start()
    other.join(seconds)
    return not other.is_alive()


def test_a_thread_waits_until_the_other_is_in_the_stepper(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE", 60)
    with taking_turns():
        assert between_turns(other_thread_gets_through, 30)
        assert not other_thread_gets_through(0.05)


def test_a_thread_that_waits_too_long_goes_on():
    with taking_turns():
        assert other_thread_gets_through(30)


def test_an_error_gives_the_turn_back(monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE", 60)
    with pytest.raises(ValueError, match="non-negative"), taking_turns():
        between_turns(time.sleep, -1)
    with pytest.raises(KeyError), taking_turns():
        raise KeyError
    assert other_thread_gets_through(30)
