"""The tables of batches, mappings and members. docs/architecture.md says how they fit together."""

from importers.models.batches import (
    ACCEPTED_OUTCOMES,
    BATCH_KINDS,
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
from importers.models.projects import Defaults, MappingRevision, ProjectState, Upgrade, Upload
