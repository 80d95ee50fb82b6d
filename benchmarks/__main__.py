import os
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

import django

_PARTS = ("pages", "peers", "harvest", "crowd")


def _arguments() -> Namespace:
    parser = ArgumentParser("scripts/benchmark", description="Runs unioncat beside its peers.")
    parser.add_argument("--records", type=Path, help="a folder of real records; default: generated")
    parser.add_argument("--mapping", type=Path, help="their mapping; default: FOLDER.toml")
    parser.add_argument("--size", type=int, help="how many; default: as many as there are")
    parser.add_argument(
        "--only", nargs="*", choices=_PARTS, default=_PARTS, help="after the import"
    )
    return parser.parse_args()


def _measure(options: Namespace, scratch: Path) -> None:
    # Django must be set up before these can be imported.
    from benchmarks import corpus, crowd, importing, measuring, pages, searching
    from benchmarks.site import Site

    if folder := options.records:
        rows = corpus.real_rows(folder, options.mapping or folder.with_suffix(".toml"))
    else:
        rows = corpus.generated_rows()
    records, site = corpus.Corpus(rows, options.size or len(rows)), Site(scratch / "site")
    measuring.report("Records", f"{records.size:,} from {len(rows):,}, on {os.cpu_count()} cores")
    importing.measure(site, records, scratch)
    with site.serving() as port:
        if "pages" in options.only:
            pages.measure_pages(port, records)
        if "peers" in options.only:
            searching.measure(port, records, scratch)
        if "harvest" in options.only:
            pages.measure_harvest(port, records)
        if "crowd" in options.only:
            crowd.measure(site, port, records, scratch)


def main() -> None:
    options = _arguments()
    with TemporaryDirectory(prefix="unioncat-benchmark-") as scratch:
        # Never a real site's database or index.
        for name in ("DATABASE_URL", "UNIONCAT_SOLR_URL", "UNIONCAT_BASE_URL"):
            os.environ.pop(name, None)
        os.environ.update(
            UNIONCAT_DATA=f"{scratch}/site", DJANGO_SETTINGS_MODULE="unioncat.settings"
        )
        django.setup()
        _measure(options, Path(scratch))


main()
