"""The routes under /staff/."""

from django.contrib.auth import views as auth
from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from workbench import exports, harvests, previews
from workbench.batches import uploads
from workbench.batches import views as batches
from workbench.curating import people, same_object
from workbench.editing import views as editing
from workbench.forms import keeping_edits
from workbench.mapping import history, questions
from workbench.mapping import views as mapping
from workbench.members import views as members
from workbench.projects import settings
from workbench.projects import views as projects
from workbench.records import bulk_edits
from workbench.records import views as records


class _JobId(StringConverter):
    regex = "[0-9a-f]{32}"


register_converter(_JobId, "job")

_within_project = [
    path("", projects.overview, name="project"),
    path("upload/", uploads.upload, name="upload"),
    path("uploads/<number:number>/", uploads.fields, name="fields"),
    path("uploads/<number:number>/draft", questions.draft, name="draft"),
    path("uploads/<number:number>/stage", uploads.stage, name="stage"),
    path("uploads/<number:number>/dismiss", uploads.dismiss, name="dismiss_upload"),
    path("mapping/", keeping_edits(mapping.editor), name="mapping"),
    path("mapping/sample", mapping.sample, name="sample"),
    path("mapping/history/", history.history, name="history"),
    path("mapping/history/<number:number>.toml", history.download, name="toml"),
    path("batches/new/<name>/", keeping_edits(batches.ask), name="ask"),
    path("batches/<number:number>/", batches.preview, name="batch"),
    path("batches/<number:number>/problems.xlsx", batches.problems, name="problems"),
    path("batches/<number:number>/publish", batches.publish, name="publish"),
    path("batches/<number:number>/undo", batches.undo, name="undo"),
    path("batches/<number:number>/restage", batches.restage, name="restage"),
    path("batches/<number:number>/discard", batches.discard, name="discard"),
    path("repair", projects.repair, name="repair"),
    path("entries/<number:number>/", batches.entry_page, name="entry"),
    path("images/<token>", previews.image, name="image"),
    path("media/<token>", previews.media, name="media"),
    path("records/", records.records, name="records"),
    path("records/change", records.change, name="change_records"),
    path("exports/", exports.exports, name="exports"),
    path("exports/<job:job_id>/<name>", exports.download, name="download"),
    path("report.html", exports.report_page, name="report"),
    path("report.docx", exports.report_docx, name="docx"),
    path("jobs/<job:job_id>/", projects.job_page, name="job"),
    path("jobs/<job:job_id>/progress", projects.progress, name="progress"),
    path("jobs/<job:job_id>/dismiss", projects.dismiss_job, name="dismiss_job"),
    path("exports/corrections.xlsx", exports.corrections_sheet, name="corrections_sheet"),
    path("exports/source/", exports.corrected_source, name="corrected_source"),
    path("records/<number:number>/", keeping_edits(editing.record), name="record"),
    path("records/<number:number>/same-object", same_object.decide, name="same_object"),
    path("records/new/", keeping_edits(editing.add_record), name="add_record"),
    path("entries/<number:number>/mend/", keeping_edits(editing.mend), name="mend"),
    path("replace/", keeping_edits(bulk_edits.replace), name="replace"),
    path("values/", bulk_edits.values, name="values"),
    path("values/merge", keeping_edits(bulk_edits.merge), name="merge_values"),
    path("settings/", keeping_edits(settings.settings), name="settings"),
    path("settings/delete", settings.delete, name="delete"),
    path("people/", members.people, name="people"),
    path("harvests/", harvests.harvests, name="harvests"),
    path("harvests/new/", keeping_edits(harvests.edit), name="new_harvest"),
    path("harvests/<number:number>/", keeping_edits(harvests.edit), name="edit_harvest"),
    path("harvests/<number:number>/run", harvests.run, name="run_harvest"),
    path("harvests/<number:number>/pause", harvests.pause, name="pause_harvest"),
    path("harvests/<number:number>/remove", harvests.remove, name="remove_harvest"),
]

app_name = "staff"
urlpatterns = [
    path("", projects.projects, name="projects"),
    path("new/", keeping_edits(projects.new), name="new"),
    path("login/", auth.LoginView.as_view(template_name="staff/login.html"), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", members.PasswordChange.as_view(), name="password"),
    path("join/", members.join, name="join"),
    path("new-password/", members.new_password, name="new_password"),
    path("people/", include((people.urlpatterns, "site_people"))),
    path("themes/", include("workbench.curating.themes")),
    path("projects/<slug:slug>/", include(_within_project)),
]
