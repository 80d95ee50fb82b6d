"""Small invented authorities, and what the public can learn of people."""

from tests.archive import run_json

BIOGREF = "primary_id,person_id,person_name,born_year,died_year,dynasty\n"
DILA = BIOGREF + (
    "A000001:1,A000001,蘇軾,1036,1101,北宋\nA000001:2,A000001,眉山學士,1036,1101,北宋\n"
    "A000002:1,A000002,周子安,309,347,東晉\nA000003:1,A000003,周子安,1308,1385,元\n"
    "A000004:1,A000004,無人提起,1500,1560,明\n"
)
CTEXT = BIOGREF + "ctext:1,ctext:1,蘇軾,1037,1101,\nctext:2,ctext:2,周子安,1801,1870,\n"


def load_people(folder, name, text, *flags):
    (folder / name).write_text(text, "utf-8")
    (summary,) = run_json("load_people", folder / name, *flags)
    return summary


def listed(client, **parameters):
    """The public people as (name, by, about), sorted."""
    found = client.get("/api/people", parameters).json()["results"]
    return sorted((each["name"], each["by"], each["about"]) for each in found)


def people_of(client, number):
    return client.get(f"/api/records/{number}").json()["people"]


def id_in(client, number):
    """The id of the first person of a record."""
    return people_of(client, number)[0]["id"]


def found(client, **parameters):
    reply = client.get("/api/records", {"per_page": 100, **parameters}).json()
    return "".join(sorted(each["key"] for each in reply["results"]))


def assert_all_agree(client):
    """The index of people, their pages, the facet, `by`, `about` and the records say one thing."""
    records = client.get("/api/records", {"per_page": 100}).json()["results"]
    made, named = {}, {}
    for record in records:
        for person in record["people"]:
            named.setdefault(person["id"], set()).add(record["key"])
            if person["role"] == "maker":
                made.setdefault(person["id"], set()).add(record["key"])
    people = client.get("/api/people").json()["results"]
    assert {each["id"] for each in people} == named.keys()
    for person in people:
        works = made.get(person["id"], set())
        mentions = named[person["id"]] - works
        assert (person["by"], person["about"]) == (len(works), len(mentions))
        assert found(client, by=person["id"]) == "".join(sorted(works))
        assert found(client, about=person["id"]) == "".join(sorted(mentions))
    entries = client.get("/api/records").json()["facets"]["creator"]
    by_entry = sorted(found(client, creator=each["value"]) for each in entries)
    if len(made) <= 8:
        assert by_entry == sorted("".join(sorted(keys)) for keys in made.values())
        assert sorted(each["count"] for each in entries) == sorted(map(len, made.values()))
