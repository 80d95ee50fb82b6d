from django.urls import URLPattern, path

from importers.workbench.views import editing

within_project: list[URLPattern] = [
    path("records/<number:number>/", editing.record, name="record"),
    path("records/new/", editing.add_record, name="add_record"),
    path("entries/<number:number>/mend/", editing.mend, name="mend"),
]
outside_projects: list[URLPattern] = []
