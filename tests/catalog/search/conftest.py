from urllib.parse import urlencode

import pytest
from django.core.management import call_command
from django.http import QueryDict

from catalog import search
from catalog.search import SearchState
from catalog.search.engines.base import IndexPosition
from catalog.search.engines.configured import engine
from catalog.search.errors import NoIndex


@pytest.fixture(params=["embedded", pytest.param("solr", marks=pytest.mark.solr)])
def each_engine(request, db, settings):
    if request.param == "solr":
        request.getfixturevalue("two_shards")
    return request.param


@pytest.fixture
def two_shards(db, settings, cloud):
    """Emptied, which is far quicker than a new collection for each test."""
    settings.SOLR_URL = cloud.url("contract")
    try:
        numbers = [number for number, _version in engine().snapshot().versions()]
    except NoIndex:
        call_command("create_collection", shards=2, replicas=1)
        return
    if not numbers and engine().snapshot().position == IndexPosition():
        return
    with engine().writer() as writer:
        writer.remove(numbers)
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
