"""A record's years, from a file to the filter, and on a site that upgrades."""

from dataclasses import replace

import pytest

from catalog.models import Record, Version
from catalog.records.versions import digest_of
from tests.archive import HEADER, MAPPING, outcomes, row, run

EAD = """<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>T1</eadid></eadheader>
<archdesc level="collection"><did><unittitle>示範文書</unittitle><unitid>T1</unitid></did><dsc>
<c id="c3"><did><unittitle>書信</unittitle><unitdate normal="1901/1902">1901-1902</unitdate>
<unitdate normal="1960">1960</unitdate></did></c></dsc></archdesc></ead>"""


def publish_dates(archive, dates, fields=("日期", "其他日期")):
    rules = "".join(f'[[rule]]\nelement = "date"\nfield = "{each}"\n' for each in fields)
    archive.map(MAPPING + rules, "--publish")
    rows = [(*row(key), *[*each, ""][:2]) for key, each in dates.items()]
    return archive.publish(rows, header=(*HEADER, *fields))


def found(client, first, last):
    reply = client.get("/api/records", {"year_from": first, "year_to": last}).json()
    return {each["key"]: each["years"] for each in reply["results"]}


def test_a_finding_aid_is_not_found_between_two_dates(archive, client):
    path = archive.file("aid.xml", EAD)
    archive.map(run("suggest_mapping", path, "--slug", "museum"), "--publish")
    run("import_records", "museum", path, "--publish")
    assert found(client, 1930, 1939) == {}
    for years in ((1902, 1939), (1930, 1960)):
        assert list(found(client, *years).values()) == [[1901, 1960]]


def test_only_listed_dates_stay_apart(archive, client):
    apart = [
        *("1901-1902, 1960", "西元1901年至西元1902年；西元1960年", "1901、1960", "1901 and 1960"),
        *("民國10年、49年", "昭和2年、35年", "1901年3月建，1960年重修", "明治34年; 1950年代"),
    ]
    ranges = [
        *("1901-1960", "1901/1960", "between 1901 and 1960", "1901年3月5日至1960年1月", "清至戰後"),
        *("1901年起，1960年止", "1901-03-05 - 1960-01-02", "March 5, 1901 - May 2, 1960"),
        "1901, 1925-1940, 1960",
    ]
    publish_dates(archive, {each: [each] for each in apart + ranges} | {"two": ["1901", "1960"]})
    assert set(found(client, 1930, 1939)) == set(ranges)


@pytest.mark.parametrize("fields", [("起始年", "結束年"), ("dateFrom", "dateTo"), ("年代", "迄")])
def test_a_start_and_an_end_are_one_span(archive, client, fields):
    publish_dates(archive, {"A1": ["1901", "1960"]}, fields)
    assert found(client, 1930, 1939) == {"A1": [1901, 1960]}


def test_a_date_of_zeros_is_blank(archive):
    dates = {"A1": ["0000/00/00", "0000-00-00 00:00:00"], "A2": ["0000/00/00 ~ 0000/00/00", "1935"]}
    publish_dates(archive, dates)
    assert archive.values("date") == {"A1": [], "A2": ["1935"]}


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_an_upgrade_mends_stored_years_and_changes_no_record(archive, client):
    dates = {"A1": ["1901", "1960"], "A2": ["海拔1935"], "A3": ["1935"]}
    publish_dates(archive, dates)
    # As the earlier release stored them.
    for key, years in {"A1": (1901, 1960), "A2": (1935, 1935)}.items():
        item = archive.items()[key]
        digest = digest_of(replace(item.content, years=years, extras=()))
        stored = Version.objects.filter(pk=Record.objects.get(pk=item.number).version_id)
        stored.update(year_from=years[0], year_to=years[1], extras=None, digest=digest)
    stamps = list(Record.objects.values_list("change", "datestamp"))
    run("migrate", "catalog", "0006")
    run("migrate")
    run("rebuild_index")
    assert found(client, 1930, 1939) == {"A3": [1935, 1935]}
    assert list(Record.objects.values_list("change", "datestamp")) == stamps
    assert outcomes(publish_dates(archive, dates)) == {"unchanged": 3}
