"""The `unioncat` command, which is also manage.py."""

import gc
import io
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    _allow_chinese()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "unioncat.settings")
    # Imports make millions of tuples and hardly any cycles. At the default, a fifth of their time
    # goes on looking for some.
    gc.set_threshold(100_000, 10, 10)
    execute_from_command_line(sys.argv)


def _allow_chinese() -> None:
    """Restarts Python in UTF-8 mode in an ASCII locale, where it cannot name a Chinese file."""
    if sys.getfilesystemencoding() == "ascii":
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


if __name__ == "__main__":
    main()
