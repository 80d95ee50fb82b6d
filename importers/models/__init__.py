"""The tables of batches, mappings and members. docs/architecture.md says how they fit together."""

from importers.models.batches import ACCEPTED_OUTCOMES as ACCEPTED_OUTCOMES
from importers.models.batches import BATCH_KINDS as BATCH_KINDS
from importers.models.batches import COUNTED_OUTCOMES as COUNTED_OUTCOMES
from importers.models.batches import PUBLIC_CHANGES as PUBLIC_CHANGES
from importers.models.batches import ROW_OUTCOMES as ROW_OUTCOMES
from importers.models.batches import Absence as Absence
from importers.models.batches import Batch as Batch
from importers.models.batches import CorrectedRow as CorrectedRow
from importers.models.batches import Entry as Entry
from importers.models.batches import Holding as Holding
from importers.models.batches import Outcome as Outcome
from importers.models.batches import Problem as Problem
from importers.models.batches import SourceFile as SourceFile
from importers.models.batches import SourceRow as SourceRow
from importers.models.batches import kind_choices as kind_choices
from importers.models.harvests import HarvestSchedule as HarvestSchedule
from importers.models.members import Invitation as Invitation
from importers.models.members import Membership as Membership
from importers.models.members import PasswordLink as PasswordLink
from importers.models.members import Role as Role
from importers.models.projects import Defaults as Defaults
from importers.models.projects import MappingRevision as MappingRevision
from importers.models.projects import ProjectState as ProjectState
from importers.models.projects import Upgrade as Upgrade
from importers.models.projects import Upload as Upload
