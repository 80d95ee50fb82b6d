"""Takes files through their unedited draft to published records."""

from tests.archive import codes, run, run_json


def publish_as_drafted(archive, path):
    names = ("--slug=museum", "--name=館藏", "--institution=示範博物館")
    archive.map(run("suggest_mapping", path, *names), "--publish")
    summary = deliver(archive, path)
    assert not summary["held"]
    assert not codes(summary) & {"unlisted-field", "missing-field"}
    return {key: item.content for key, item in archive.items().items()}


def deliver(archive, path):
    """As a librarian does who has seen the warnings, such as an archive's own e-mail address."""
    return run_json("publish_batch", run_json("import_records", archive.slug, path)["batch"])


def text_of(content):
    return "\n".join([content.link, *content.images, *(line.value for line in content.lines)])


def in_oai(*records):
    items = (
        f"<record><header><identifier>oai:{number}</identifier><datestamp>2020-01-01</datestamp>"
        f"</header><metadata>{record}</metadata></record>"
        for number, record in enumerate(records, 1)
    )
    return f"<OAI-PMH><ListRecords>{''.join(items)}</ListRecords></OAI-PMH>"


def in_sru(*records):
    items = "".join(f"<record><recordData>{each}</recordData></record>" for each in records)
    return (
        '<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>'
        f"<numberOfRecords>1</numberOfRecords><records>{items}</records></searchRetrieveResponse>"
    )


WRAPPINGS = {"bare": str, "OAI-PMH": in_oai, "SRU": in_sru}
