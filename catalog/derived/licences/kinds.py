"""The known licences and rights statements, and the conditions of each."""

from dataclasses import dataclass
from enum import Flag, auto


class Condition(Flag):
    NONE = 0
    CREDIT = auto()
    SHARE_ALIKE = auto()
    NON_COMMERCIAL = auto()
    _UNCHANGED = auto()
    _FOR_TEACHING = auto()
    _ASK = auto()
    # Each of these includes the conditions that it is stricter than.
    NO_CHANGES = _UNCHANGED | SHARE_ALIKE
    EDUCATION = _FOR_TEACHING | NON_COMMERCIAL
    PERMISSION = _ASK | CREDIT | NO_CHANGES | EDUCATION


_BY, _SA, _NC = Condition.CREDIT, Condition.SHARE_ALIKE, Condition.NON_COMMERCIAL
CREATIVE_COMMONS = {
    "by": _BY,
    "by-sa": _BY | _SA,
    "by-nc": _BY | _NC,
    "by-nd": _BY | Condition.NO_CHANGES,
    "by-nc-sa": _BY | _NC | _SA,
    "by-nc-nd": _BY | _NC | Condition.NO_CHANGES,
}
# The statements of RightsStatements.org. Those that grant nothing run from the freest to the least.
STATEMENTS = {
    "NoC-NC": _BY | _NC,
    "InC-NC": _BY | _NC,
    "InC-EDU": _BY | Condition.EDUCATION,
    **dict.fromkeys(
        ("NoC-US", "NKC", "NoC-OKLR", "NoC-CR", "CNE", "UND", "InC-RUU", "InC-OW-EU", "InC"),
        Condition.PERMISSION,
    ),
}
# Of two with the same conditions, the later counts as the stricter.
CONDITIONS = {
    "pdm": Condition.NONE,
    "cc0": Condition.NONE,
    "ogdl": _BY,
    **CREATIVE_COMMONS,
    **STATEMENTS,
}
_OGDL_ADDRESS = "https://data.gov.tw/license"


@dataclass(frozen=True, slots=True)
class Licence:
    # A key of CONDITIONS.
    code: str
    # A Creative Commons licence's version and port, if the record gives them: "3.0" and "tw".
    version: str = ""
    jurisdiction: str = ""
    # Its address at Creative Commons or RightsStatements.org, spelt as IIIF's `rights` needs it.
    # None unless the record says exactly which text it means.
    uri: str | None = None
    # True if the record names several licences, and this one only sums up their conditions.
    is_combined: bool = False

    @property
    def conditions(self) -> Condition:
        return CONDITIONS[self.code]

    @property
    def reuse(self) -> str:
        if self.conditions == Condition.PERMISSION:
            return "permission"
        return "open" if self.conditions in _BY | _SA else "limited"

    @property
    def address(self) -> str | None:
        """The address of the licence's own text, if that is known."""
        return _OGDL_ADDRESS if self.code == "ogdl" else self.uri


def creative_commons(code: str, version: str, jurisdiction: str = "") -> Licence:
    # Only version 1.0 puts nd before nc in its address.
    path = "by-nd-nc" if (code, version) == ("by-nc-nd", "1.0") else code
    steps = "/".join(filter(None, (path, version, jurisdiction)))
    return Licence(code, version, jurisdiction, f"http://creativecommons.org/licenses/{steps}/")


def statement(code: str) -> Licence:
    return Licence(code, uri=f"http://rightsstatements.org/vocab/{code}/1.0/")


# Like the statements, these have only ever had one version, so their names say which text it is.
MARK = Licence("pdm", uri="http://creativecommons.org/publicdomain/mark/1.0/")
ZERO = Licence("cc0", uri="http://creativecommons.org/publicdomain/zero/1.0/")
