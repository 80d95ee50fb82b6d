"""The base classes of the kinds of batch. A subclass with a name registers itself."""

from typing import ClassVar, Literal, cast

from django.forms import Form
from django.utils.functional import Promise

from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK, KeyState, key_states_of, unknown_key_refusal
from importers.batches.staging.rows import Staging
from importers.models import BATCH_KINDS, Batch

# A batch's job is named after its kind, and these jobs are no kind of batch.
_JOB_NAMES = ("receive", "stage", "publish", "undo", "export", "mend", "count_values", "examine")


class BatchKind:
    # Stored with each batch, so it never changes. Up to 10 characters.
    name: ClassVar[str]
    label: ClassVar[str | Promise]
    # Whether the mapping form may be saved into an open batch of this kind.
    takes_mapping_edits = False
    # Whether it maps every kept row again, even if the mapping is the live one.
    remaps = False
    # Whether the last of several rows with one key is right. Otherwise all are held back.
    last_row_wins = False
    # Whether to warn of titles that other records have too, which takes reading them all.
    compares_titles = True

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            return
        if cls.name in (*_JOB_NAMES, *BATCH_KINDS):
            raise TypeError(f"The name {cls.name!r} is taken.")
        BATCH_KINDS[str(cls.name)] = cls()

    def stage(self, staging: Staging) -> None:
        """Writes an entry for each key that the batch's `request` or `upload` decides.

        It may run again, to restage the batch. Raise Refused to give up: the caller holds the
        project's lock, and clears what was written. Remapping, duplicates, held-back rows and
        counts follow afterwards.
        """


class KeysKind(BatchKind):
    """Acts on the records that `request["keys"]` names. The list of records gives it a button."""

    button: ClassVar[str | Promise]
    # The tab of that list which has the button.
    offered_for: ClassVar[Literal["public", "withdrawn"]]

    def stage(self, staging: Staging) -> None:
        project, keys = staging.batch.project, staging.batch.request["keys"]
        states = key_states_of(project, keys)
        if unknown := [key for key in keys if key not in states]:
            raise unknown_key_refusal(project, unknown[0])
        for some in bulk.chunks(keys, CHUNK):
            self.stage_keys(staging, [states[key] for key in some])

    def stage_keys(self, staging: Staging, states: list[KeyState]) -> None:
        """Stages one chunk of the keys."""
        raise NotImplementedError


class FormKind(BatchKind):
    """Its request is what a librarian types. The project's page gives it a link to that form."""

    button: ClassVar[str | Promise]
    # What its page says above the form.
    introduction: ClassVar[str | Promise] = ""
    # Its cleaned data must suit JSON.
    form: ClassVar[type[Form]]


def kind_of(batch: Batch) -> BatchKind:
    return cast(BatchKind, BATCH_KINDS[batch.kind])


def keys_kinds() -> dict[str, KeysKind]:
    return {name: kind for name, kind in BATCH_KINDS.items() if isinstance(kind, KeysKind)}


def form_kinds() -> dict[str, FormKind]:
    return {name: kind for name, kind in BATCH_KINDS.items() if isinstance(kind, FormKind)}
