from urllib.parse import urlencode

import pytest
from django.http import QueryDict

from catalog import search
from catalog.search import SearchState
from catalog.search.engines.base import IndexPosition, engine
from catalog.search.errors import NoIndex
from tests.solr import cloud  # noqa: F401


@pytest.fixture(params=["embedded", pytest.param("solr", marks=pytest.mark.solr)])
def each_engine(request, db, settings):
    if request.param == "solr":
        settings.SOLR_URL = request.getfixturevalue("cloud").url("contract")
        _empty_the_collection()
    return request.param


def _empty_the_collection():
    """Far quicker than a new collection for each test."""
    try:
        numbers = [number for number, _version in engine().snapshot().versions()]
    except NoIndex:
        return
    with engine().writer() as writer:
        writer.remove(numbers or [0])
        writer.commit(IndexPosition())


@pytest.fixture
def ask():
    def ask(q="", **parameters):
        query = QueryDict(urlencode({"q": q, **parameters}, doseq=True))
        return search.search(SearchState.from_query(query))

    return ask


@pytest.fixture
def keys(ask):
    """The keys of the exact matches, in order."""

    def keys(q="", **parameters):
        found = ask(q, **parameters)
        return [] if found.loose else [item.key for item in found.items]

    return keys
