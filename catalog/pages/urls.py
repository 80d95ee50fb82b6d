from django.urls import path

from catalog.pages import (
    collections,
    files,
    manifest,
    overviews,
    passages,
    people,
    record,
    results,
    site,
    sitemaps,
    themes,
)

app_name = "catalog"

urlpatterns = [
    path("item/<number:number>/", record.record, name="record"),
    path("search", results.results, name="search"),
    path("", overviews.home, name="home"),
    path("projects/<slug:slug>/", overviews.project, name="project"),
    path("item/<number:number>/images/<name>", files.record_image, name="image"),
    path("item/<number:number>/media/<name>", files.record_media, name="media"),
    path("item/<number:number>/record.<suffix>", record.record_file, name="record_file"),
    path("item/<number:number>/manifest.json", manifest.manifest, name="manifest"),
    path("item/<number:number>/passages", passages.passages, name="passages"),
    path("map", results.results, {"view": "map"}, name="map"),
    path("search/advanced", results.advanced, name="advanced"),
    path("search/facets/<name>", results.facet, name="facet"),
    path("search/download.<name>", results.download, name="download"),
    path("projects/<slug:slug>/logo/<name>", overviews.logo, name="logo"),
    path("projects/<slug:slug>/tree", collections.tree_page, name="tree"),
    path("themes/", themes.themes, name="themes"),
    path("people/", people.index, name="people"),
    path("people/<number:number>/", people.person, name="person"),
    path("about/", site.about, name="about"),
    path("data/", site.data, name="data"),
    path("language/<code>", site.language, name="language"),
    path("healthz", site.health, name="health"),
    path("robots.txt", sitemaps.robots, name="robots"),
    path("sitemap.xml", sitemaps.sitemap_index, name="sitemap"),
    path("sitemap-pages.xml", sitemaps.sitemap_of_pages, name="sitemap_of_pages"),
    path("sitemap-<number:part>.xml", sitemaps.sitemap_of_records, name="sitemap_of_records"),
    path("sitemap-people-<number:part>.xml", sitemaps.sitemap_of_people, name="sitemap_of_people"),
    path("opensearch.xml", sitemaps.opensearch, name="opensearch"),
]
