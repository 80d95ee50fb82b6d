from django.urls import path

from catalog.pages import crawling, entrances, record, results, service

urlpatterns = [
    path("item/<number:number>/", record.record),
    path("search", results.results),
    path("", entrances.home),
    path("projects/<slug:slug>/", entrances.project),
    path("item/<number:number>/images/<name>", record.record_image),
    path("item/<number:number>/record.<suffix>", record.record_file),
    path("search/advanced", results.advanced),
    path("search/facets/<name>", results.facet),
    path("search/download.<name>", results.download),
    path("data/", service.data),
    path("language/<code>", service.language),
    path("healthz", service.health),
    path("robots.txt", crawling.robots),
    path("sitemap.xml", crawling.sitemap_index),
    path("sitemap-pages.xml", crawling.sitemap_of_pages),
    path("sitemap-<number:part>.xml", crawling.sitemap_of_records),
    path("opensearch.xml", crawling.opensearch),
]
