"""Fixtures for every test, and the choice between the quick tier and `--all`."""

import gc
from pathlib import Path

import pytest
from django.utils import translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from tests.archive import Archive
from tests.needs import SHARED, require
from tests.solr import cloud  # noqa: F401

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")

# A test that uses one of these fixtures gets its marks. pyproject.toml says what each mark means.
_FIXTURE_MARKS = {
    "chromium": ("chromium", "standalone"),
    "cloud": ("solr",),
    "postgresql": ("postgresql", "standalone"),
    "db": ("database",),
    "transactional_db": ("database",),
    "live_server": ("database",),
    "site": ("database",),
}
# CI runs these only on SQLite, for time. The batches and records under them are tested on both.
_STANDALONE_FOLDERS = tuple(
    f"tests/{each}/"
    for each in (
        "acceptance",
        "catalog/citations",
        "importers/drafting",
        "importers/harvest",
        "importers/standards",
    )
)
_FULL_TIER_MARKS = {"chromium", "solr", "postgresql", "needs", "slow"}


def pytest_addoption(parser):
    parser.addoption(
        "--all", action="store_true", help="add the slow tests and those that need more than Python"
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        _add_marks(item)
    if config.getoption("all") or config.getoption("markexpr"):
        return
    named = {Path(each.partition("::")[0]).resolve() for each in config.args}
    left_out = {item for item in items if item.path.resolve() not in named and not _is_quick(item)}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


def _add_marks(item):
    for fixture in item.fixturenames:
        for mark in _FIXTURE_MARKS.get(fixture, ()):
            item.add_marker(mark)
    if item.get_closest_marker("django_db"):
        item.add_marker("database")
    if item.nodeid.startswith(_STANDALONE_FOLDERS):
        item.add_marker("standalone")
    # A file's tests share its fixtures, and all of Solr's share one cluster.
    group = "solr" if item.get_closest_marker("solr") else item.nodeid.partition("::")[0]
    item.add_marker(pytest.mark.xdist_group(group))


def _is_quick(item):
    if "shared" in item.fixturenames and not SHARED.is_dir():
        return False
    return _FULL_TIER_MARKS.isdisjoint(mark.name for mark in item.iter_markers())


def pytest_collection_finish():
    """Keeps the garbage collector from walking every imported module again and again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        require(*mark.args)


@pytest.fixture(autouse=True)
def data_dir(settings, tmp_path):
    settings.DATA_DIR = tmp_path / "unioncat-data"
    settings.DATA_DIR.mkdir()
    return settings.DATA_DIR


@pytest.fixture(autouse=True)
def english(monkeypatch):
    """Messages are asserted in English. Requests still choose their own language."""
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    with translation.override("en"):
        yield


@pytest.fixture
def archive(db, tmp_path):
    """The project `museum`, with its mapping loaded and no records."""
    archive = Archive(tmp_path / "delivery")
    archive.map()
    return archive


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's real data, which lies beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the real data is not at ../shared")
    return SHARED
