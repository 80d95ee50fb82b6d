"""A part with no title shows its parent's, with its place among the parts.

The title is in no version. So it follows the parent's, and goes when the parent is withdrawn.
"""

from dataclasses import replace

from catalog.content import LONGEST_NAME, PARENT, Content, Line
from catalog.support import bulk

# The title of a part whose parent is not public.
UNTITLED = "（無題名）"
# Among a record's `index_fields`, from which it is taken out before the document is made.
BORROWED_TITLE = "borrowed_title"


def needs_a_title(content: Content) -> bool:
    return bool(content.extras) and not content.title and PARENT in dict(content.extras)


def borrowed_title(parents: str, position: int) -> str:
    ending = f"（{position}）"
    return parents[: LONGEST_NAME - len(ending)] + ending


def titled(content: Content, title: str) -> Content:
    return replace(content, lines=(Line("title", "", title), *content.lines)) if title else content


def with_borrowed_titles(contents: dict[int, Content]) -> dict[int, Content]:
    """Public records' contents by number, each with a title."""
    if not (untitled := [number for number, each in contents.items() if needs_a_title(each)]):
        return contents
    names = dict(bulk.select_among("SELECT id, name FROM catalog_part WHERE id {among}", untitled))
    return contents | {each: titled(contents[each], names.get(each, UNTITLED)) for each in untitled}
