from django.urls import path

from catalog.api import views

app_name = "api"

urlpatterns = [
    path("records", views.records, name="records"),
    path("records/<number:number>", views.record, name="record"),
    path("people", views.people, name="people"),
    path("people/<number:number>", views.person, name="person"),
    path("suggest", views.suggest, name="suggest"),
    path("openapi.json", views.description, name="description"),
]
