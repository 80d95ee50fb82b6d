"""Drafts catalogues, judges their pages against expectations, and times a draft of a large table.

docs/drafts.md has the format of the expectations.
"""

import csv
import io
import json
import random
import tomllib
from collections.abc import Iterator
from pathlib import Path

import msgspec
from django.core.management import CommandError, call_command

from benchmarks.measuring import report
from benchmarks.site import HERE, Site
from catalog.dublin_core import DCMI_TYPES
from catalog.models import Record
from catalog.records.items import Item, stream_items
from catalog.records.properties import STORED

SHARED = HERE / "catalogues"
_ROWS, _FIELDS = 50_000, 50
_DEGREES_OFF = 0.01


class ExpectedRecord(msgspec.Struct, forbid_unknown_fields=True):
    title: list[str]
    key: list[str] = []
    lines: dict[str, str] = {}
    shows: list[str] = []
    link: str = ""
    image: str = ""
    point: tuple[float, float] | None = None
    year: int | None = None


class Expected(msgspec.Struct, forbid_unknown_fields=True):
    files: str
    records: int
    record: list[ExpectedRecord]
    source: str = ""
    type: list[str] = []
    private: list[str] = []


def measure_quality(folder: Path, scratch: Path) -> None:
    catalogues = {
        path: msgspec.convert(tomllib.loads(path.read_text("utf-8")), Expected)
        for path in sorted(folder.glob("*.toml"))
    }
    if not (present := {p: e for p, e in catalogues.items() if (folder / e.files).exists()}):
        report("Drafts", f"skipped: no catalogue that {folder} expects is there")
        return
    # All are drafted before any is loaded, so that none is another's precedent.
    call_command("migrate", verbosity=0, stdout=io.StringIO())
    drafts = {
        path: _drafted(folder / each.files, f"draft-{number}")
        for number, (path, each) in enumerate(present.items())
    }
    right = leaking = 0
    for path, expected in present.items():
        try:
            items = (
                _published(drafts[path], folder / expected.files, scratch) if drafts[path] else []
            )
        except CommandError as refusal:
            report(f"  {path.stem}", f"refused: {refusal}")
            continue
        leaks = [text for text in expected.private if any(text in _all_of(e) for e in items)]
        faults = [*(f"shows “{text}”" for text in leaks), *_faults(expected, items)]
        right, leaking = right + (not faults), leaking + bool(leaks)
        doubts = len(tomllib.loads(drafts[path]).get("doubts", ()))
        verdict = "; ".join(dict.fromkeys(faults)) or "right"
        report(f"  {path.stem}", verdict + (f" (doubts: {doubts})" if doubts else ""))
    share = f"{right} of {len(present)} ({right / len(present):.0%})"
    report("Drafts that are right unedited", f"{share}; showing something private: {leaking}")


def _run(*arguments: object) -> str:
    call_command(*map(str, arguments), stdout=(output := io.StringIO()), stderr=io.StringIO())
    return output.getvalue()


def _drafted(files: Path, slug: str) -> str:
    """The draft, or "" if the files are refused."""
    try:
        return _run("suggest_mapping", files, f"--slug={slug}")
    except CommandError as refusal:
        report(f"  {files.name}", f"refused: {refusal}")
        return ""


def _published(draft: str, files: Path, scratch: Path) -> list[Item]:
    slug = tomllib.loads(draft)["project"]["slug"]
    (mapping := scratch / "draft.toml").write_text(draft, "utf-8")
    _run("load_mapping", mapping)
    _run("publish_batch", json.loads(_run("import_records", slug, files, "--json"))["batch"])
    return list(stream_items(Record.objects.public().filter(project__slug=slug)))


def _all_of(item: Item) -> str:
    content = item.content
    lines = (f"{line.label}：{line.value}" for line in content.lines)
    stored = (each for kind in STORED if (v := kind.of(content)) for each in kind.statements(v))
    return "\n".join([item.key, *stored, *lines])


def _faults(expected: Expected, items: list[Item]) -> Iterator[str]:
    if len(items) != expected.records:
        yield f"{len(items):,} records, not {expected.records:,}"
    for record in expected.record:
        titled = [item for item in items if item.content.title in record.title]
        faults = (list(_record_faults(record, expected.type, item)) for item in titled)
        yield from min(faults, key=len, default=[f"no record is called “{record.title[0]}”"])


def _record_faults(expected: ExpectedRecord, types: list[str], item: Item) -> Iterator[str]:
    content = item.content
    if expected.key and item.key not in expected.key:
        yield f"the key “{item.key[:40]}”"
    terms = {*types, *(name for name, same in DCMI_TYPES.items() if set(same) & set(types))}
    shown = " ".join(content.values_of("type")).replace(" ", "").lower()
    if types and not any(term.lower() in shown for term in terms):
        yield f"no type {types[0]}"
    for element, text in expected.lines.items():
        if not any(text in value for value in content.values_of(element)):
            yield f"no {element} “{text}”"
    yield from (f"no “{text}”" for text in expected.shows if text not in _all_of(item))
    if expected.link and content.link != expected.link:
        yield "not the link"
    if expected.image and not any(expected.image in each for each in content.images):
        yield "not the picture"
    point = item.properties["point"] or (0, 0)
    if expected.point and max(map(lambda a, b: abs(a - b), point, expected.point)) > _DEGREES_OFF:
        yield "not the point"
    if expected.year and not any(first <= expected.year <= last for first, last in content.spans):
        yield f"not the year {expected.year}"


def measure_speed(site: Site, scratch: Path) -> None:
    """Every cell is filled, and most columns never repeat a value, which is the dearest case."""
    chance = random.Random(1)
    words = ["".join(map(chr, chance.choices(range(0x4E00, 0x6000), k=4))) for _each in range(9000)]
    known = ["序號", "題名", "作者", "年代", "分類", "說明", "圖片", "緯度", "經度"]
    with (table := scratch / "wide.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            known + [f"尺寸{n}" if n % 2 else f"x{n}" for n in range(len(known), _FIELDS)]
        )
        for row in range(1, _ROWS + 1):
            title, maker, *rest = chance.choices(words, k=_FIELDS)
            place = (f"{chance.uniform(22, 25):.5f}", f"{chance.uniform(120, 122):.5f}")
            picture, prose = f"https://example.org/{row}.jpg", "，".join(rest[:12]) + "。"
            own = [row, title, maker, chance.randrange(1800, 2000), words[row % 12], prose, picture]
            writer.writerow(
                [*own, *place, *(f"{each}{row}" for each in rest[: _FIELDS - len(known)])]
            )
    taken = site.run("suggest_mapping", table)
    report(
        f"Draft {_ROWS:,} rows of {_FIELDS} fields", f"{taken.seconds:.1f} s, {taken.megabytes} MB"
    )
