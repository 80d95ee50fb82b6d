"""The records and queries that unioncat and its peers are given, and the right answers."""

import csv
import random
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice
from pathlib import Path
from typing import NamedTuple

from catalog.derived.years.reading import years_in
from importers.mapping import Mapper, parse_mapping, read_mapping_file
from importers.readers import open_source, record_files

SEED = 2026
_ROWS_PER_FILE = 1_000_000
_GENERATED = 40_000
_SCANNED = 40_000
_CHECKED = 200
_HAN = re.compile("[\u4e00-\u9fff]+")
_ERAS = ("", "北宋", "明 萬曆", "清 乾隆", "清 光緒", "昭和七年", "民國89年", "西元19世紀")


class Row(NamedTuple):
    title: str
    identifier: str
    subject: str
    description: str
    date: str
    format: str
    link: str
    image: str
    room: str = "北院"
    image_finder: str = "甲"
    box: str = "十二"

    @property
    def text(self) -> str:
        """All that is searched."""
        return "\n".join([*self[:6], "實體物件", "示範博物館"])

    @property
    def years(self) -> tuple[int | None, int | None]:
        return (years_in(self.date, "") if self.date else None) or (None, None)


class Corpus:
    def __init__(self, originals: list[Row], size: int) -> None:
        self.originals, self.size = originals, size

    def row(self, number: int) -> Row:
        """Counted from 1, as unioncat will number them. Each repeat is varied."""
        copy, place = divmod(number - 1, len(self.originals))
        row = self.originals[place]
        if not copy:
            return row
        other = self.originals[(place * 7919 + copy * 104_729) % len(self.originals)]
        return row._replace(
            title=row.title + other.title[-2:],
            identifier=f"{row.identifier}-{copy}",
            description=other.description,
            link=f"{row.link}#{copy}",
        )

    def __iter__(self) -> Iterator[Row]:
        return map(self.row, range(1, self.size + 1))

    def write(self, folder: Path) -> list[Path]:
        folder.mkdir()
        rows = iter(self)
        paths = [folder / f"{start}.csv" for start in range(0, self.size, _ROWS_PER_FILE)]
        for path in paths:
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerow(Row._fields)
                csv.writer(file).writerows(islice(rows, _ROWS_PER_FILE))
        return paths

    def queries(self, count: int) -> list[str]:
        """A fifth each of none, and of one, two, three and four characters cut from titles."""
        chance, found = random.Random(SEED), list[str]()
        while len(found) < count:
            length = len(found) % 5
            run = max(_HAN.findall(chance.choice(self.originals).title), key=len, default="")
            if len(run) >= length:
                start = chance.randrange(len(run) - length + 1)
                found.append(run[start : start + length])
        return found


def real_rows(folder: Path, mapping_path: Path | None = None) -> list[Row]:
    mapping_path = mapping_path or folder.with_suffix(".toml")
    mapper, rows = Mapper(parse_mapping(read_mapping_file(mapping_path))), dict[str, Row]()
    for path in record_files(folder):
        with open_source(path, path.name, mapper.mapping.read_options) as source:
            for source_row in source.rows:
                mapped = mapper.map(source_row.tree, source.format)
                content = mapped.content
                values = ["、".join(content.values_of(name)) for name in Row._fields[:6]]
                link = content.link or f"https://example.org/{len(rows)}"
                if all(values[:3]):
                    rows[link] = Row._make([*values, link, "".join(content.images[:1]), *"北甲二"])
    return list(rows.values())


def generated_rows() -> list[Row]:
    """Words and characters occur as Zipf's law has it."""
    chance = random.Random(SEED)

    def zipf(things: list[str], count: int, weights: list[float]) -> str:
        theirs = weights if len(things) == len(weights) else weights[: len(things)]
        return "".join(chance.choices(things, cum_weights=theirs, k=count))

    weights = list(accumulate(1 / rank for rank in range(5, 20_005)))
    characters = [chr(code) for code in chance.sample(range(0x4E00, 0x9FA5), 4000)]
    words = [zipf(characters, chance.choice((1, 2, 2, 3)), weights) for _ in range(20_000)]
    return [
        Row(
            zipf(words, chance.randint(2, 6), weights),
            f"典{number:06}",
            zipf(words[:40], 1, weights),
            "".join(zipf(words, 6, weights) + "。" for _ in range(chance.choice((0, 0, 1, 8)))),
            chance.choice(_ERAS),
            f"高 {chance.randint(10, 999) / 10} 公分",
            f"https://example.org/objects/{number}",
            f"https://example.org/images/{number}.jpg",
        )
        for number in range(_GENERATED)
    ]


# Given a query and records' numbers, how many of those records it finds.
Finder = Callable[[str, Sequence[int]], int]


class Truth:
    """The records that hold each query's exact characters, found by scanning a sample."""

    def __init__(self, corpus: Corpus, queries: Sequence[str]) -> None:
        sample = random.Random(SEED).sample(range(1, corpus.size + 1), min(_SCANNED, corpus.size))
        texts = [(number, corpus.row(number).text) for number in sample]
        holding = {query: [n for n, text in texts if query in text] for query in queries if query}
        self._holding = {query: found[:_CHECKED] for query, found in holding.items() if found}

    def recall(self, find: Finder) -> str:
        shares = [find(query, numbers) / len(numbers) for query, numbers in self._holding.items()]
        return f"recall {sum(shares) / len(shares):.1%}"
