"""A real two-node SolrCloud, started once for all the tests that ask for `cloud`."""

import runpy
import shutil

import pytest

from tests.needs import ROOT, absent


@pytest.fixture(scope="session")
def cloud(tmp_path_factory):
    if not (shutil.which("mvn") and shutil.which("javac")):
        absent("Solr needs a JDK and Maven")
    with runpy.run_path(ROOT / "scripts/solr/cloud.py")["Cloud"](
        tmp_path_factory.mktemp("solr")
    ) as up:
        yield up
