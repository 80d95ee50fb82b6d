from django.urls import path

from importers.workbench.views import joining, people, project_settings

within_project = [
    path("settings/", project_settings.settings, name="settings"),
    path("people/", people.people, name="people"),
]
outside_projects = [
    path("join/", joining.join, name="join"),
    path("new-password/", joining.new_password, name="new_password"),
]
