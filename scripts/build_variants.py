"""Writes catalog/text/variants.txt. Needs `pip install OpenCC` and Debian's unicode-data."""

import bz2
import subprocess
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

UNIHAN = Path("/usr/share/unicode/Unihan_Variants.txt.bz2")
TABLE = Path(__file__).parent.parent / "catalog/text/variants.txt"
HEADER = """\
# Each line is one class of Han characters that find each other. Its first stands for them all.
# Made by scripts/build_variants.py from the character tables of OpenCC (Carbo Kuo and
# contributors, Apache-2.0) and Unihan (Unicode, Inc., Unicode licence). See NOTICE.md.
"""
OPENCC_TABLES = ("STCharacters", "TSCharacters", "TSCharactersExt", "TWVariants", "HKVariants")
SAME_CHARACTER = ("kSimplifiedVariant", "kTraditionalVariant", "kZVariant")

# Both lists are model-labelled. These pairs are in a source, but are different words today.
APART = "連聯 呆待 具俱 坐座 象像 沪濾 一壹 七柒 九玖 八捌 佰百 匈胸 匱櫃 悶懣 托拓 扳攀 瞠瞪 \
迨逮 邕雍 烊煬 玟玫 倘儻 吶訥 崧嵩 擄虜 惇敦 豫預 辨辯"
# These have only one dictionary behind them in Unihan, but catalogues do use both.
TOGETHER = "佑祐 圭珪 沈沉 炮砲 仿倣 瓷磁 乃迺"

Pair = tuple[str, str]


class Classes:
    def __init__(self) -> None:
        self._members: dict[str, frozenset[str]] = {}

    def of(self, character: str) -> frozenset[str]:
        return self._members.get(character, frozenset(character))

    def join(self, one: str, other: str) -> None:
        joined = self.of(one) | self.of(other)
        self._members.update(dict.fromkeys(joined, joined))

    def lines(self) -> list[str]:
        classes = {members for members in self._members.values() if len(members) > 1}
        return sorted("".join(sorted(members, key=rarity)) for members in classes)


def rarity(character: str) -> tuple[int, str]:
    """A sort key: Big5's 5,401 common characters, then its less common ones, then the rest."""
    try:
        return (0 if character.encode("big5") < b"\xc6\x80" else 1), character
    except UnicodeEncodeError:
        return 2, character


def is_common(members: frozenset[str]) -> bool:
    return min(map(rarity, members))[0] == 0


def opencc_pairs(name: str) -> Iterator[Pair]:
    library = files("opencc") / "clib"
    with tempfile.NamedTemporaryFile("r", encoding="utf-8") as text:
        source = f"{library}/share/opencc/{name}.ocd2"
        options = ["-i", source, "-o", text.name, "-f", "ocd2", "-t", "text"]
        subprocess.run([f"{library}/bin/opencc_dict", *options], check=True)
        for character, *forms in map(str.split, text):
            yield from ((character, form) for form in forms)


def unihan_pairs(*fields: str) -> Counter[Pair]:
    """The pairs of variants in these fields, each with how many dictionaries attest it."""
    pairs: Counter[Pair] = Counter()
    with bz2.open(UNIHAN, "rt", encoding="utf-8") as lines:
        for code, field, *forms in (line.split() for line in lines if line.startswith("U+")):
            for form in forms if field in fields else []:
                other, _, sources = form.partition("<")
                pairs[chr(int(code[2:], 16)), chr(int(other[2:], 16))] = sources.count("k")
    return pairs


def is_usable(pair: Pair) -> bool:
    # Folding normalises first, so it never meets a compatibility ideograph.
    plain = all(len(each) == 1 and unicodedata.is_normalized("NFKC", each) for each in pair)
    return plain and not {"".join(pair), "".join(reversed(pair))} & set(APART.split())


def attach_semantic_variants(classes: Classes) -> None:
    """Joins Unihan's semantic variants, but only one step from a class, since their chains drift
    from one meaning to the next."""
    attached: set[str] = set()
    pairs = unihan_pairs("kSemanticVariant")
    for pair in sorted(filter(is_usable, pairs), key=lambda pair: (-pairs[pair], rarity(pair[0]))):
        hub, spoke = sorted(pair, key=lambda each: min(map(rarity, classes.of(each))))
        if hub in classes.of(spoke) or {hub, spoke} & attached:
            continue
        well_attested = pairs[pair] > 1 and rarity(hub)[0] == rarity(spoke)[0] == 0
        if well_attested or not is_common(classes.of(spoke)):
            attached.update(classes.of(spoke))
            classes.join(hub, spoke)


def main() -> None:
    classes = Classes()
    tables = (*OPENCC_TABLES, "JPShinjitaiCharacters")
    trusted = [pair for name in tables for pair in opencc_pairs(name)]
    trusted += [*unihan_pairs(*SAME_CHARACTER), *((one, other) for one, other in TOGETHER.split())]
    for pair in filter(is_usable, trusted):
        classes.join(*pair)
    attach_semantic_variants(classes)
    TABLE.write_text(HEADER + "\n".join(classes.lines()) + "\n", "utf-8")


if __name__ == "__main__":
    main()
