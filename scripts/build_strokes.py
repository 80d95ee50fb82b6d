"""Writes catalog/text/strokes.txt. Needs Debian's unicode-data."""

from collections import defaultdict
from pathlib import Path

from unihan import unihan

TABLE = Path(__file__).parent.parent / "catalog/text/strokes.txt"
HEADER = """\
# Each line is a number of strokes as Taiwan counts them, and its characters by radical.
# Made by scripts/build_strokes.py from Unihan (Unicode, Inc., Unicode licence). See NOTICE.md.
"""
# The common and the less common characters of CNS 11643, each plane in order of strokes.
PLANES = ("T1-", "T2-")
# Model-labelled: common characters that today's dictionaries count otherwise than that standard.
RECOUNTED = "初7 育8 垂8 梳11 唾11 捶11 視11 棄12 疏12 硫12 統12 釉12 肅13 睡13 慈14 徹15 撤15 \
澈15 龜16 錘16 轍19 犧20 巖23"


def rising(counts: list[int]) -> list[int]:
    """The non-decreasing sequence that agrees with as many of the counts as possible."""
    agreeing = [0] * (max(counts) + 1)
    steps = []
    for count in counts:
        best = [0]
        for each in range(1, len(agreeing)):
            best.append(each if agreeing[each] > agreeing[best[-1]] else best[-1])
        agreeing = [agreeing[before] + (each == count) for each, before in enumerate(best)]
        steps.append(best)
    found = [agreeing.index(max(agreeing))]
    for best in reversed(steps[1:]):
        found.append(best[found[-1]])
    return found[::-1]


def stroke_counts() -> dict[str, int]:
    """Each character's strokes in Taiwan. Unihan counts as the mainland writes (花 has 7, not 8),
    so its counts are corrected by the order of Taiwan's standard."""
    totals = unihan("IRGSources", "kTotalStrokes")
    counts = {character: int(value.split()[-1]) for character, value in totals.items()}
    codes = unihan("IRGSources", "kIRG_TSource")
    for plane in PLANES:
        # The radicals and units among the symbols come before the first character, at 4421.
        first = plane + ("4421" if plane == "T1-" else "")
        listed = [each for each, code in codes.items() if code.startswith(plane) and code >= first]
        listed.sort(key=codes.__getitem__)
        counts |= zip(listed, rising([counts[each] for each in listed]), strict=True)
    return counts | {entry[0]: int(entry[1:]) for entry in RECOUNTED.split()}


def in_stroke_order() -> dict[int, str]:
    radicals = unihan("IRGSources", "kRSUnicode")

    def by_radical(character: str) -> tuple[int, int, int, bool, str]:
        radical, rest = radicals[character].split()[0].split(".")
        is_extension = not "\u4e00" <= character <= "\u9fff"
        return int(radical.rstrip("'")), radical.count("'"), int(rest), is_extension, character

    groups: dict[int, list[str]] = defaultdict(list)
    for character, count in stroke_counts().items():
        groups[count].append(character)
    return {count: "".join(sorted(groups[count], key=by_radical)) for count in sorted(groups)}


def main() -> None:
    lines = (f"{count}\t{characters}" for count, characters in in_stroke_order().items())
    TABLE.write_text(HEADER + "\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
