from django.urls import path

from catalog.pages import health, home, project, record, results, site, sitemaps

urlpatterns = [
    path("item/<number:number>/", record.record),
    path("search", results.results),
    path("", home.home),
    path("projects/<slug:slug>/", project.project),
    path("item/<number:number>/images/<name>", record.record_image),
    path("item/<number:number>/record.<suffix>", record.record_file),
    path("search/advanced", results.advanced),
    path("search/facets/<name>", results.facet),
    path("search/download.<name>", results.download),
    path("data/", site.data),
    path("language/<code>", site.language),
    path("healthz", health.health),
    path("robots.txt", sitemaps.robots),
    path("sitemap.xml", sitemaps.sitemap_index),
    path("sitemap-pages.xml", sitemaps.sitemap_of_pages),
    path("sitemap-<number:part>.xml", sitemaps.sitemap_of_records),
    path("opensearch.xml", sitemaps.opensearch),
]
