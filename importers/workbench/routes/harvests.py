from django.urls import URLPattern, path

from importers.workbench.views import harvests

within_project: list[URLPattern] = [
    path("harvests/", harvests.harvests, name="harvests"),
    path("harvests/new/", harvests.edit, name="new_harvest"),
    path("harvests/<number:number>/", harvests.edit, name="edit_harvest"),
    path("harvests/<number:number>/run", harvests.run, name="run_harvest"),
    path("harvests/<number:number>/pause", harvests.pause, name="pause_harvest"),
    path("harvests/<number:number>/remove", harvests.remove, name="remove_harvest"),
]
