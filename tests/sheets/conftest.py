import pytest

from robauction.sheets.workbooks import reading


@pytest.fixture(autouse=True)
def workbooks_in_this_process(request, monkeypatch):
    """A process for each of many workbooks would be slow. A test that takes `child_process` gets the real thing."""
    if "child_process" not in request.fixturenames:
        monkeypatch.setattr(reading, "read_worksheet", reading.worksheet)


@pytest.fixture
def child_process():
    pass
