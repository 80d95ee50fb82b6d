from django.urls import path

from catalog.api import views

urlpatterns = [
    path("records", views.records),
    path("records/<number:number>", views.record),
    path("suggest", views.suggest),
    path("openapi.json", views.description),
]
