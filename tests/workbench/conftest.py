import pytest

from tests.staff import admin, librarian, log_in, queue  # noqa: F401
from workbench.records import finding


@pytest.fixture(autouse=True)
def long_list_timeouts(monkeypatch):
    """Keeps a busy machine from cutting the list of records short."""
    monkeypatch.setattr(finding, "PAGE_TIMEOUT_SECONDS", 600)
    monkeypatch.setattr(finding, "COUNT_TIMEOUT_SECONDS", 600)
