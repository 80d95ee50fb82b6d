"""What a snippet costs by the length of its value: `python -m benchmarks.snippets`."""

from functools import partial
from timeit import repeat

from benchmarks.measuring import report
from catalog.text.highlighting import marked, snippet
from catalog.text.tokens import Phrase, tokens_of

_SHORT, _LONG = 900, 90_000
_CASES = {
    "Han": ("山川草木，風雨陰晴。", "青花"),
    "Latin": ("A quiet morning in the long café. ", "Qing"),
}


def _value(filler: str, length: int, match: str) -> str:
    """The match comes last, where it is dearest to find."""
    return f"{(filler * length)[:length]} {match}"


if __name__ == "__main__":
    for name, (filler, query) in _CASES.items():
        phrases = [Phrase(tokens_of(query))]
        short, long, whole = (
            min(repeat(partial(find, _value(filler, length, query), phrases), number=1, repeat=30))
            for find, length in ((snippet, _SHORT), (snippet, _LONG), (marked, _LONG))
        )
        report(
            f"{name}, {_LONG:,} characters",
            f"{long * 1000:.2f} ms: {long / short:.1f} times that of {_SHORT}, "
            f"and {long / whole:.3f} times marking it all",
        )
