"""A field's value as the single names or keywords that it lists, and the merging of those."""

import re
from collections.abc import Collection, Iterator

from catalog.derived.keywords import KeywordPiece, keyword_pieces
from importers.mapping import Mapping, passthrough
from importers.mapping.transforms import Split
from importers.rows.values import field_key

_NAMES = {"creator", "contributor"}


class ValueLists:
    """Cuts one field's values where its rules split them, and where a facet does."""

    def __init__(self, mapping: Mapping, field: str) -> None:
        key = field_key(field)
        rules = [rule for rule in mapping.rules if key in map(field_key, rule.published_fields)]
        elements = {rule.element for rule in rules}
        if mapping.file.passthrough and (passed := passthrough.element_and_label(field)):
            elements.add(passed[0])
        self.holds_names = bool(elements & _NAMES)
        self._facet = "creator" if self.holds_names else "subject" * ("subject" in elements)
        splits = [each for rule in rules for each in rule.transforms if isinstance(each, Split)]
        marks = sorted({mark for each in splits for mark in each.value}, key=len, reverse=True)
        self._separator = re.compile(f"({'|'.join(map(re.escape, marks))})") if marks else None

    def items(self, value: str) -> list[str]:
        found = [piece.text for piece in self._pieces(value) if piece.is_keyword]
        return found or [value]

    def merged(self, value: str, old: Collection[str], new: str) -> str:
        """With `new` for each of `old`, and only once if the list would then repeat it."""
        if value in old:
            return new
        pieces = list(self._pieces(value))
        if not any(piece.is_keyword and piece.text in old for piece in pieces):
            return value
        texts: list[str] = []
        has_new, item_end = False, 0
        for text, is_item in pieces:
            is_new = is_item and (text in old or text == new)
            if is_new and has_new:
                # Its separator goes with it, unless that holds text which is no item.
                between = "".join(texts[item_end:])
                if not any(map(str.isalnum, between)):
                    del texts[item_end:]
                    continue
            texts.append(new if is_new else text)
            has_new = has_new or is_new
            item_end = len(texts) if is_item else item_end
        return "".join(texts)

    def _pieces(self, value: str) -> Iterator[KeywordPiece]:
        parts = self._separator.split(value) if self._separator else [value]
        for place, part in enumerate(parts):
            if place % 2 or not (item := part.strip()):
                yield KeywordPiece(part, False)
            elif self._facet:
                yield from keyword_pieces(self._facet, part)
            else:
                before, _item, after = part.partition(item)
                yield from map(KeywordPiece, (before, item, after), (False, True, False))
