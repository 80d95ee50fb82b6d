from django.contrib import admin
from django.urls import include, path

from catalog.oai.views import oai

admin.autodiscover()

urlpatterns = [
    path("", include("catalog.pages.urls")),
    path("api/", include("catalog.api.urls")),
    path("iiif/", include("catalog.files.iiif.image_service")),
    path("oai", oai, name="oai"),
    path("staff/", include("workbench.urls")),
    path("admin/", admin.site.urls),
]
