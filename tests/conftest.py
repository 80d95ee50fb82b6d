import pytest
from django.utils import translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from tests.archive import Archive
from tests.needs import SHARED
from tests.solr import cloud  # noqa: F401

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")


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


@pytest.fixture(autouse=True)
def _patient_lists(monkeypatch):
    """Or a busy machine would cut the workbench's list of records short."""
    monkeypatch.setattr("workbench.listing.finding.PATIENCE_SECONDS", 600)
    monkeypatch.setattr("workbench.listing.finding._COUNTING_SECONDS", 600)


@pytest.fixture
def archive(db, tmp_path):
    archive = Archive(tmp_path / "delivery")
    archive.map()
    return archive


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the real data is not at ../shared")
    return SHARED


# What these test does not depend on the database, so one run of them is enough.
_STANDALONE = (
    *("acceptance/test_real_drafts", "catalog/citations", "catalog/files/test_scans"),
    *(
        "catalog/derived/years",
        "importers/drafting",
        "importers/harvest/test_re",
        "importers/readers/",
        "importers/standards",
    ),
    *("catalog/files/iiif/test_pyramids", "catalog/derived/places", "test_benchmarks", "test_docs"),
    *(
        "acceptance/test_demo",
        "acceptance/test_jades",
        "acceptance/test_real_data",
        "catalog/files/iiif",
    ),
    *("catalog/pages/test_limits", "catalog/text", "importers/checks", "importers/mapping"),
    *("workbench/test_mapping_", "workbench/test_drafts"),
    *("acceptance/test_palace", "catalog/search/test_contract", "workbench/test_access"),
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        name = item.nodeid.removeprefix("tests/")
        file = name.partition("::")[0]
        if (file.startswith(_STANDALONE) or "chromium" in file) and "fields_within" not in file:
            item.add_marker(pytest.mark.standalone)
        if file in ("test_benchmarks.py", "importers/batches/test_properties.py"):
            item.add_marker(pytest.mark.slow)
        # A file's tests share its fixtures, and all of Solr's share one cluster.
        item.add_marker(
            pytest.mark.xdist_group("solr" if item.get_closest_marker("solr") else file)
        )
