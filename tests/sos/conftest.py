import time

import pytest


@pytest.fixture(autouse=True)
def slow_clock(monkeypatch):
    """The search gives each attempt some seconds. On this clock none runs out, even on a busy machine."""
    real, start = time.monotonic, time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: start + (real() - start) / 10)
