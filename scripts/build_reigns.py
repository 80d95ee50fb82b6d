"""Writes catalog/derived/years/chronology.tsv. Needs `pip install --no-deps sanmiao`."""

import csv
from importlib.metadata import distribution
from pathlib import Path

TABLE = Path(__file__).parent.parent / "catalog/derived/years/chronology.tsv"
HEADER = """\
# Reign names of China, Japan and their neighbours: realm, name, first and last year. 1 BCE is -1.
# Made by scripts/build_reigns.py from the tables of sanmiao (Daniel Patrick Morgan, MIT licence).
"""
CHINA_AND_JAPAN = ("1.0", "2.0", "3.0", "4.0")
# Reigns that the source lacks, or dates otherwise than the usual tables. 0 marks an ongoing reign.
CORRECTED = {
    ("宋", "景德"): (1004, 1007),
    ("宋", "嘉祐"): (1056, 1063),
    ("元", "至治"): (1321, 1323),
    ("元", "天曆"): (1328, 1330),
    ("明", "建文"): (1399, 1402),
    ("明", "永樂"): (1403, 1424),
    ("南明", "紹武"): (1646, 1647),
    # The Zheng kept it in Taiwan until their surrender.
    ("南明", "永曆"): (1647, 1683),
    ("清", "乾隆"): (1736, 1795),
    ("清", "同治"): (1862, 1874),
    ("清", "宣統"): (1909, 1911),
    ("太平天國", "太平天國"): (1851, 1864),
    ("中華帝國", "洪憲"): (1916, 1916),
    ("滿洲國", "大同"): (1932, 1934),
    ("滿洲國", "康德"): (1934, 1945),
    ("韓國", "光武"): (1897, 1907),
    ("韓國", "隆熙"): (1907, 1910),
    ("越南", "景興"): (1740, 1786),
    ("越南", "嘉隆"): (1802, 1819),
    ("越南", "明命"): (1820, 1840),
    ("越南", "紹治"): (1841, 1847),
    ("越南", "嗣德"): (1848, 1883),
    ("越南", "成泰"): (1889, 1907),
    ("越南", "啟定"): (1916, 1925),
    ("越南", "保大"): (1926, 1945),
    ("日本", "平成"): (1989, 2019),
    ("日本", "令和"): (2019, 0),
}


def rows(name: str) -> list[dict[str, str]]:
    path = Path(str(distribution("sanmiao").locate_file(f"sanmiao/data/{name}.csv")))
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def historical(astronomical: str) -> int:
    year = int(float(astronomical))
    return year if year > 0 else year - 1


def main() -> None:
    realms = {row["dyn_id"]: row["dyn_name"] for row in rows("dynasty_table_dump")}
    reigns = {(realm, name, first): last for (realm, name), (first, last) in CORRECTED.items()}
    for row in rows("era_table"):
        realm, name = realms[row["dyn_id"]], row["era_name"].replace("佑", "祐")
        if row["cal_stream"] in CHINA_AND_JAPAN and name[1:] and (realm, name) not in CORRECTED:
            first, last = historical(row["era_start_year"]), historical(row["era_end_year"])
            reigns.setdefault((realm, name, first), max(first, last))
    in_order = sorted(reigns.items(), key=lambda each: (each[0][2], each[0]))
    lines = ["\t".join(map(str, (*reign, last))) for reign, last in in_order]
    TABLE.write_text(HEADER + "\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
