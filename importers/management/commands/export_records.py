import json
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from catalog.addresses import base_url
from catalog.command import CatalogCommand
from catalog.formats.json_record import json_record
from catalog.items import stream_items
from importers.projects import project_named


class Command(CatalogCommand):
    help = "Exports a project's published records."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", help="the project's slug")
        parser.add_argument("--format", required=True, choices=["jsonl"])
        parser.add_argument("--output", required=True, help="a path, or - for standard output")

    def handle(self, *args: Any, **options: Any) -> None:
        items = stream_items(project_named(options["project"]).records.all())
        output = options["output"]
        with nullcontext(sys.stdout.buffer) if output == "-" else Path(output).open("wb") as file:
            for item in items:
                line = json.dumps(json_record(item, base_url()), ensure_ascii=False)
                file.write(f"{line}\n".encode())
