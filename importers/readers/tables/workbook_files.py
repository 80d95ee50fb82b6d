"""Opens xlsx, ods and xls files, and refuses those that are locked or damaged.

The readers of xlsx and xls are imported when needed, since their libraries take longer to load than
most commands take to run.
"""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.files import signatures
from importers.readers.refusals import not_records
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.ods import read_ods

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read_compound_workbook(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    from importers.readers.tables.xls import read_xls

    if _ENCRYPTED in head:
        raise _locked()
    with _damage_refused():
        source = read_xls(file, options)
    return source.guarded(_damage_refused)


def read_zipped_workbook(file: BinaryIO, head: bytes, options: ReadOptions) -> Source:
    from importers.readers.tables.xlsx import read_xlsx

    with _damage_refused():
        archive = zipfile.ZipFile(file)
        package = signatures.package_format(archive)
        if package not in ("xlsx", "ods"):
            raise not_records()
        _check_unpacked_size(archive)
        is_ods = package == "ods"
        source = read_ods(archive, options) if is_ods else read_xlsx(file, archive, options)
    return source.guarded(_damage_refused)


def _check_unpacked_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_FILE_BYTES:
        raise Refused(
            _("The workbook unpacks to more than %(limit)s GB.")
            % {"limit": limits.MAX_FILE_BYTES // limits.GB}
        )


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except Refused:
        raise
    # The workbook libraries meet damage with whatever error their parsing happens to hit.
    except Exception as error:
        if "encrypted" in str(error):
            raise _locked() from error
        raise Refused(
            _(
                "The workbook is cut short, damaged, or of a kind that cannot be read. Save it "
                "again as an ordinary xlsx."
            )
        ) from error


def _locked() -> Refused:
    return Refused(_("The file is protected by a password. Save a copy without one."))
