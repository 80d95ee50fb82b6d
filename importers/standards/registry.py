"""Lists the standards, and makes them known to the readers and to drafting."""

from collections.abc import Collection

from importers.readers.dialect import DIALECTS, declared
from importers.standards.dacatalog import DaCatalog
from importers.standards.drafts import Standard
from importers.standards.dspace import Dim, DspaceCsv, SimpleArchive
from importers.standards.dublin_core import OaiDc
from importers.standards.ead import Ead
from importers.standards.lido import Lido
from importers.standards.marc.syntaxes import Iso2709, MarcXml, Mnemonic
from importers.standards.mods import Mods
from importers.standards.qualified_dc import QualifiedDc

# They are tried in this order. The last three come last because other standards embed them.
STANDARDS = (
    *(DaCatalog(), Dim(), DspaceCsv(), SimpleArchive(), Ead(), Lido(), Iso2709(), Mnemonic()),
    *(Mods(), MarcXml(), QualifiedDc(), OaiDc()),
)
# How the fields of EAD and of DSpace's tables start. The other standards have a digest.
_OF_STANDARDS = ("unit/@key", "dc.", "dcterms.")


def register_standards() -> None:
    DIALECTS[:] = STANDARDS


def is_foreseen(name: str, fields: Collection[str]) -> bool:
    """Whether a standard's mapping may name the field, although files with `fields` lack it."""
    is_standard = any(each.endswith("@digest") or each.startswith(_OF_STANDARDS) for each in fields)
    return is_standard and any(name in each.foreseen for each in declared(Standard))
