"""What a field is taken to be. `guessing.py` makes these, and the draft is written from them."""

from dataclasses import dataclass

from importers.drafting.headings import Heading
from importers.drafting.profile import Column

# The rank of the one true title.
CHIEF = -1
# The role of a field that is private because its name is not recognised.
UNKNOWN = "unknown"


@dataclass(eq=False)
class Guess:
    column: Column
    heading: Heading
    # As in `Meaning`. A "part" shows within another field, and a "spare" is a fallback title.
    role: str
    label: str
    rank: int
    is_doubtful: bool = False
    # With the fields that complete it, such as a year's month and day.
    template: str = ""
    # Whether another project's mapping, or the form of its values, says what it is.
    is_settled: bool = False
    # For an UNKNOWN or hidden field, the role that its known words or its values hint at.
    likely_role: str = ""

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def parent(self) -> str:
        return self.name.rpartition("/")[0]

    def doubt(self, role: str, label: str | None = None) -> None:
        self.role, self.is_doubtful = role, True
        self.label = self.label if label is None else label


class Guesses(list[Guess]):
    def of(self, *roles: str) -> list[Guess]:
        """Those that have values."""
        return [each for each in self if each.role in roles and each.column.filled]
