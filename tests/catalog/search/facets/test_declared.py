"""A facet that is declared, and nothing more, works everywhere."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from catalog.search import FACETS
from catalog.search.facets.base import by_name
from catalog.search.facets.keyword import KeywordFacet
from tests.needs import ROOT

DECLARATIONS = """
from catalog.search.facets.choice import ChoiceFacet
from catalog.search.facets.keyword import TreeFacet

FACETS |= by_name(
    KeywordFacet("publisher", "Publisher"),
    TreeFacet("shelf", "Shelf", paths=lambda content: content.values_of("source")),
    ChoiceFacet(
        "season",
        "Season",
        values=lambda content: content.values_of("coverage"),
        choices={"春": "Spring", "夏": "Summer", "秋": "Autumn"},
    ),
)
FILTERS |= FACETS
"""
PUBLISH = """
from django.core.management import call_command
from tests.catalogue import content, put

call_command("migrate", verbosity=0)
put({
    "a": content(title="甲", publisher="臺灣書店、三民", source="東館:一樓", coverage=["秋", "春"]),
    "b": content(title="乙", publisher="台灣書店", source="東館:二樓", coverage=["秋", "秋"]),
    "c": content(title="丙", publisher="臺灣書店", source="西館"),
})
"""
VISIT = """
import json, sys
from django.test import Client

client = Client(HTTP_HOST="localhost")
print(json.dumps({url: client.get(url).text for url in sys.argv[1:]}))
"""


@pytest.mark.standalone
@pytest.mark.parametrize("engine", ["embedded", pytest.param("solr", marks=pytest.mark.solr)])
@pytest.mark.slow
def test_new_facets_work_on_records_that_were_indexed_without_them(engine, request, tmp_path):
    shutil.copytree(ROOT / "catalog", tmp_path / "catalog")
    environment = {name: value for name, value in os.environ.items() if "UNIONCAT" not in name} | {
        "DJANGO_SETTINGS_MODULE": "unioncat.settings",
        "PYTHONPATH": str(ROOT),
        "UNIONCAT_DATA": str(tmp_path / "site"),
    }
    if engine == "solr":
        environment["UNIONCAT_SOLR_URL"] = request.getfixturevalue("cloud").url("declared")

    def run_in_the_copy(script, *arguments):
        command = [sys.executable, "-c", f"import django; django.setup()\n{script}", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment)

    run_in_the_copy(PUBLISH + 'call_command("collectstatic", interactive=False, verbosity=0)')
    with (tmp_path / "catalog/search/facets/declared.py").open("a", encoding="utf-8") as file:
        file.write(DECLARATIONS)
    filtered = {
        "publisher=台湾书店&publisher=三民": "a",
        "shelf=东馆": "ab",
        "shelf=東館:二樓": "b",
        "season=春": "a",
        "season=春&season=秋": "ab",
        "season=junk": "abc",
    }
    others = ["/api/records?shelf=東館", "/api/openapi.json", "/search/facets/season"]
    others.append("/search?shelf=東館:一樓&season=春")
    urls = [f"/api/records?{query}" for query in filtered] + others
    replies = json.loads(run_in_the_copy(VISIT, *urls))

    for query, keys in filtered.items():
        found = json.loads(replies[f"/api/records?{query}"])["results"]
        assert "".join(record["key"] for record in found) == keys, query
    api, openapi, more, page = (replies[url] for url in others)
    facets = json.loads(api)["facets"]
    assert shown(facets["publisher"]) == [("臺灣書店", 2), ("三民", 1)]
    assert shown(facets["shelf"][0]["children"]) == [("一樓", 1), ("二樓", 1)]
    assert shown(facets["season"]) == [("Spring", 1), ("Autumn", 2)]
    parameters = json.loads(openapi)["paths"]["/api/records"]["get"]["parameters"]
    assert {"publisher", "shelf", "season"} <= {each["name"] for each in parameters}
    assert "Autumn" in more
    assert "東館 › 一樓" in page
    assert 'aria-current="true"><span>Spring' in page


def shown(values):
    return [(each["label"], each["count"]) for each in values]


def test_a_mistaken_declaration_is_refused():
    with pytest.raises(ValueError, match="'subjects' is not named after an element"):
        KeywordFacet("subjects", "Keyword")
    with pytest.raises(ValueError, match="Two facets are named 'type'"):
        by_name(*FACETS.values(), KeywordFacet("type", "Kind"))
