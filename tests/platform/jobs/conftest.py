from unittest.mock import Mock

import pytest

from dogbone.analyses.services import request_run, save_analysis


@pytest.fixture
def job(series):
    return request_run(save_analysis(series.project, "rfl", series, {}))


@pytest.fixture
def connection(monkeypatch):
    """Closing the real one would end the test's transaction."""
    stand_in = Mock()
    for module in ("runner", "heartbeat"):
        monkeypatch.setattr(f"dogbone.jobs.{module}.connection", stand_in)
    return stand_in
