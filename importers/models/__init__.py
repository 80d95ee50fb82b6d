"""The tables behind the way in. docs/architecture.md says how they fit together."""

from importers.models.batches import (
    ACCEPTED_OUTCOMES,
    COUNTED_OUTCOMES,
    PUBLIC_CHANGES,
    ROW_OUTCOMES,
    Absence,
    Batch,
    CorrectedRow,
    Entry,
    Holding,
    Outcome,
    Problem,
    SourceFile,
    SourceRow,
    kind_choices,
)
from importers.models.harvests import HarvestSchedule
from importers.models.members import Invitation, Membership, PasswordLink, Role
from importers.models.projects import Defaults, MappingRevision, ProjectState, Upload
from importers.models.upgrades import Upgrade

__all__ = [
    "ACCEPTED_OUTCOMES",
    "COUNTED_OUTCOMES",
    "PUBLIC_CHANGES",
    "ROW_OUTCOMES",
    "Absence",
    "Batch",
    "CorrectedRow",
    "Defaults",
    "Entry",
    "HarvestSchedule",
    "Holding",
    "Invitation",
    "MappingRevision",
    "Membership",
    "Outcome",
    "PasswordLink",
    "Problem",
    "ProjectState",
    "Role",
    "SourceFile",
    "SourceRow",
    "Upgrade",
    "Upload",
    "kind_choices",
]
