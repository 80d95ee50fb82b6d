"""The docs keep up with the product."""

import re

import msgspec
import pytest
from django.core.management import get_commands, load_command_class
from django.core.management.base import BaseCommand

from catalog.derived.years.reading import years_in
from importers.mapping import schema
from importers.mapping.transforms import TRANSFORMS
from importers.problems import ERRORS, WARNINGS
from tests.archive import outcomes, run_json
from tests.needs import ROOT

OURS = {
    name: app
    for name, app in get_commands().items()
    # Its flags are Django's.
    if app in ("unioncat", "catalog", "importers", "workbench") and name != "migrate"
}


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text()


def flags_of(command):
    return set(re.findall(r"--[a-z-]+", command.create_parser("unioncat", "x").format_usage()))


@pytest.mark.parametrize("name", sorted(OURS))
def test_each_command_is_listed_with_its_flags(name):
    (row,) = re.findall(rf"^\| `{name}\b[^`]*`", page("commands"), re.MULTILINE)
    flags = flags_of(load_command_class(OURS[name], name)) - flags_of(BaseCommand())
    assert set(re.findall(r"--[a-z-]+", row)) == flags - (
        {"--publish", "--json"} if "--publish" in flags else set()
    )


def test_each_check_and_each_key_of_a_mapping_is_listed():
    assert [code for code in [*ERRORS, *WARNINGS] if f"`{code}`" not in page("batches")] == []
    tables = (
        schema.ProjectTable,
        schema.FileTable,
        schema.RecordTable,
        schema.Rule,
        schema.Unmapped,
    )
    keys = [field.name for table in tables for field in msgspec.structs.fields(table)]
    assert [key for key in keys if f"`{key}`" not in page("mappings")] == []


def test_the_order_of_a_rules_options_is_true():
    (sentence,) = re.findall(r"^.* apply in that order", page("mappings"), re.MULTILINE)
    assert re.findall(r"`(\w+)`", sentence) == [transform.key for transform in TRANSFORMS]


def test_the_example_mapping_works(archive):
    archive.map(re.search(r"```toml\n(.*?)```", page("mappings"), re.DOTALL)[1])
    summary = run_json("import_records", "tea-ware", ROOT / "tests/workbench/tea-ware.csv")
    assert outcomes(summary) == {"new": 5, "held": 1}


def test_the_examples_of_years_are_true():
    examples = re.findall(r"^\| `(.+)` \| (.+) \|$", page("years"), re.MULTILINE)
    assert len(examples) > 10
    for text, said in examples:
        years = dict.fromkeys(years_in(text) or ["none"])
        assert " to ".join(map(str, years)) == said


def test_the_map_of_the_code_names_what_is_there():
    named = re.findall(r"`(\w+/[\w/]+\.(?:py|html))`(?:: `(\w+)[\w.]*`)?", page("architecture"))
    assert len(named) > 15
    for path, name in named:
        assert name in (ROOT / path).read_text()


def test_links_lead_to_files_and_headings():
    for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", path.read_text()):
            target = path.parent / name if name else path
            assert target.exists(), (path.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
                assert anchor in anchors, (path.name, name, anchor)
