from django.contrib.auth import views as auth
from django.urls import include, path, register_converter

from importers.workbench.routes import bulk, editing, harvests, listing, people
from importers.workbench.views import (
    batches,
    entries,
    exports,
    jobs,
    mapping,
    mapping_files,
    projects,
    records,
    requests,
    uploads,
)


class _JobId:
    regex = "[0-9a-f]{32}"

    def to_python(self, value: str) -> str:
        return value

    to_url = to_python


register_converter(_JobId, "job")

_within_project = [
    path("", projects.overview, name="project"),
    path("upload/", uploads.upload, name="upload"),
    path("uploads/<number:number>/", uploads.fields, name="fields"),
    path("uploads/<number:number>/stage", uploads.stage, name="stage"),
    path("mapping/", mapping.editor, name="mapping"),
    path("mapping/sample", mapping.sample, name="sample"),
    path("mapping/history/", mapping_files.history, name="history"),
    path("mapping/history/<number:number>.toml", mapping_files.download, name="toml"),
    path("batches/new/<name>/", requests.ask, name="ask"),
    path("batches/<number:number>/", batches.preview, name="batch"),
    path("batches/<number:number>/problems.xlsx", batches.problems, name="problems"),
    path("batches/<number:number>/publish", batches.publish, name="publish"),
    path("batches/<number:number>/undo", batches.undo, name="undo"),
    path("batches/<number:number>/restage", batches.restage, name="restage"),
    path("batches/<number:number>/discard", batches.discard, name="discard"),
    path("entries/<number:number>/", entries.entry, name="entry"),
    path("images/<token>", entries.image, name="image"),
    path("records/", records.records, name="records"),
    path("records/change", records.change, name="change_records"),
    path("exports/", exports.exports, name="exports"),
    path("exports/<job:job_id>/<name>", exports.download, name="download"),
    path("report.html", exports.report_page, name="report"),
    path("report.docx", exports.report_document, name="docx"),
    path("jobs/<job:job_id>/", jobs.job, name="job"),
    path("jobs/<job:job_id>/progress", jobs.progress, name="progress"),
    *listing.within_project,
    *editing.within_project,
    *bulk.within_project,
    *people.within_project,
    *harvests.within_project,
]

app_name = "staff"
urlpatterns = [
    path("", projects.projects, name="projects"),
    path("new/", projects.new, name="new"),
    path("login/", auth.LoginView.as_view(template_name="staff/login.html"), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", projects.PasswordChange.as_view(), name="password"),
    *people.outside_projects,
    *editing.outside_projects,
    path("projects/<slug:slug>/", include(_within_project)),
]
