import os
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import django

from benchmarks.site import Site

if TYPE_CHECKING:
    from benchmarks.corpus import Corpus

# These compare with the import, so a kept site has them only in its first run.
_IMPORT_PARTS = ("again", "catmandu", "tenth")
_PARTS = (
    *_IMPORT_PARTS,
    "pages",
    "broad",
    "documents",
    "search",
    "solr",
    "datasette",
    "harvest",
    "crowd",
    "workbench",
    "people",
    "tree",
    "xml",
    "pictures",
    "drafts",
    "judged",
)
_CHANGING_PARTS = ("crowd", "tree", "drafts")
# These need no import of the records.
_OWN_PARTS = {"pictures", "drafts", "judged"}


def _arguments() -> Namespace:
    parser = ArgumentParser("scripts/benchmark", description="Runs unioncat beside its peers.")
    parser.add_argument("--records", type=Path, help="a folder of real records; default: generated")
    parser.add_argument("--mapping", type=Path, help="their mapping; default: FOLDER.toml")
    parser.add_argument("--size", type=int, help="how many; default: as many as there are")
    parser.add_argument(
        "--only",
        nargs="*",
        choices=(*_PARTS, "peers"),
        help="after the import; peers is solr and datasette",
    )
    parser.add_argument("--people", type=Path, nargs="+", help="authorities to load first")
    parser.add_argument("--against", type=Path, help="another checkout, to compare the import with")
    parser.add_argument("--site", type=Path, help="a folder to import into once, and then reuse")
    parser.add_argument(
        "--catalogues", type=Path, help="a folder of expectations for drafts; default: ours"
    )
    parser.add_argument(
        "--queries", type=Path, nargs="+", default=[], help="judged queries to score beside ours"
    )
    parser.add_argument(
        "--cluster", action="store_true", help="also on a throw-away PostgreSQL and SolrCloud"
    )
    parser.add_argument("--shards", type=int, default=1, help="of that SolrCloud; default: 1")
    parser.add_argument("--replicas", type=int, default=1, help="of each shard; default: 1")
    options = parser.parse_args()
    if min(options.shards, options.replicas) < 1:
        parser.error("--shards and --replicas are at least 1")
    if options.shards * options.replicas > 1 and not options.cluster:
        parser.error("--shards and --replicas need --cluster")
    if options.only is None:
        options.only = [part for part in _PARTS if not (options.site and part in _CHANGING_PARTS)]
    if options.queries and "judged" not in options.only:
        parser.error("--queries needs the part called judged")
    if "peers" in options.only:
        options.only += ["solr", "datasette"]
    if folder := options.site:
        for part in set(_CHANGING_PARTS).intersection(options.only):
            parser.error(f"{part} changes the records, so it cannot run on a kept --site")
        is_new = not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))
        if not is_new and not Site(folder).label.exists():
            parser.error(f"{folder} is neither empty nor a site that the benchmark has filled")
    return options


def _measure(options: Namespace, site: Site, scratch: Path) -> None:
    # Django must be set up before these can be imported.
    from benchmarks import (
        cluster,
        collections,
        corpus,
        documents,
        importing,
        measuring,
        pages,
        xml_files,
    )

    rows = (
        corpus.real_rows(options.records, options.mapping)
        if options.records
        else corpus.generated_rows()
    )
    records = corpus.Corpus(rows, options.size or len(rows))
    measuring.report("Records", f"{records.size:,} from {len(rows):,}, on {os.cpu_count()} cores")
    fill = importing.prepare if options.site else importing.measure
    imported = fill(site, records, scratch, options.only, options.people or ())
    if imported and options.against:
        importing.compare_with_checkout(imported, options.against, scratch)
    if "broad" in options.only:
        pages.measure_broad(site, records)
    if "documents" in options.only:
        documents.measure(site, records, scratch)
    _measure_served(options.only, site, records, scratch, options.cluster)
    if "xml" in options.only:
        xml_files.measure(records, scratch)
    if options.cluster:
        layout = options.shards, options.replicas
        with cluster.filled_site(records, scratch, *layout, imported) as other:
            if not options.site:
                cluster.measure_small_batch(other, site, records, scratch)
            cluster.measure(other, site, records, scratch, options.only)
    # Last, since it leaves withdrawn records behind.
    if "tree" in options.only:
        collections.measure_tree(site)


def _measure_served(
    parts: list[str], site: Site, records: "Corpus", scratch: Path, has_cluster: bool
) -> None:
    from benchmarks import crowd, pages, people, searching, workbench

    with site.serving() as port:
        if "pages" in parts:
            pages.measure_pages(port, records)
        if {"search", "solr", "datasette"}.intersection(parts):
            searching.measure(port, records, scratch, parts)
        if "harvest" in parts:
            pages.measure_harvest(port, records)
        if "people" in parts:
            people.measure(port)
        if "crowd" in parts and not has_cluster:
            crowd.measure(site, port, records, scratch)
        if "workbench" in parts:
            workbench.measure(port, records)


def main() -> None:
    options = _arguments()
    with TemporaryDirectory(prefix="unioncat-benchmark-") as scratch:
        # Never a real site's database or index.
        for name in ("DATABASE_URL", "UNIONCAT_SOLR_URL", "UNIONCAT_BASE_URL"):
            os.environ.pop(name, None)
        folder = (options.site or Path(scratch, "site")).resolve()
        os.environ.update(UNIONCAT_DATA=str(folder), DJANGO_SETTINGS_MODULE="unioncat.settings")
        django.setup()
        if not options.only or set(options.only) - _OWN_PARTS:
            _measure(options, Site(folder), Path(scratch))
        if "pictures" in options.only:
            from benchmarks import pictures

            pictures.measure(Path(scratch))
        if "drafts" in options.only:
            from benchmarks import drafts

            drafts.measure_quality(options.catalogues or drafts.SHARED, Path(scratch))
            if not options.catalogues:
                drafts.measure_speed(Site(folder), Path(scratch))
        if "judged" in options.only:
            from benchmarks import judged

            judged.measure(options.queries, Path(scratch))


main()
