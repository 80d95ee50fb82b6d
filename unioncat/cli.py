"""The `unioncat` command, which is also manage.py."""

import gc
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "unioncat.settings")
    # Imports make millions of tuples and hardly any cycles. At the default, a fifth of their time
    # goes on looking for some.
    gc.set_threshold(100_000, 10, 10)
    execute_from_command_line(sys.argv)


if __name__ == "__main__":
    main()
