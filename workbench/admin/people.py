"""Accounts and their roles. Django's groups and permissions show only where a site uses them."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import GroupAdmin, UserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm, UserChangeForm
from django.contrib.auth.models import Group, User
from django.core.exceptions import PermissionDenied, ValidationError
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from importers.models import Membership
from workbench.forms import EditedFieldsOnly, as_result
from workbench.members import accounts

_MAY_LOG_IN = _("May log in")
_MAY_OPEN_ADMIN = _("May open the admin")
_MANAGES_SITE = _("Manages the whole site")


class _PasswordForm(accounts.PlainHelp, AdminPasswordChangeForm):  # type: ignore[type-arg]
    pass


class _UserForm(EditedFieldsOnly, UserChangeForm):  # type: ignore[type-arg]
    password = None  # type: ignore[assignment]

    class Meta:
        labels = {
            "is_active": _MAY_LOG_IN,
            "is_staff": _MAY_OPEN_ADMIN,
            "is_superuser": _MANAGES_SITE,
        }
        help_texts = {
            "username": "",
            "is_active": _("Untick it when someone leaves. The history of their work stays."),
            "is_staff": _(
                "The workbench does not need it. With it, a librarian can also edit her "
                "projects' defaults here."
            ),
            "is_superuser": _("Every project, account and setting. Tick the box above as well."),
        }

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        powers = dict.fromkeys(("is_active", "is_staff", "is_superuser"), True)
        admins = User.objects.filter(**powers).values_list("pk", flat=True)
        if list(admins) == [self.instance.pk] and not all(map(self.cleaned_data.get, powers)):
            raise ValidationError(_("This is the site's only admin. Appoint another one first."))
        return cleaned


class _MembershipForm(EditedFieldsOnly, ModelForm):  # type: ignore[type-arg]
    pass


class MembershipInline(admin.TabularInline):  # type: ignore[type-arg]
    model, form = Membership, _MembershipForm
    extra = 1


admin.site.unregister([User, Group])


@admin.register(User)
class UserWithRolesAdmin(UserAdmin):  # type: ignore[type-arg]
    inlines = [MembershipInline]
    form, add_form = _UserForm, accounts.NewUserForm
    change_password_form = _PasswordForm
    add_form_template = "admin/change_form.html"
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2"]})]
    fieldsets = [
        (None, {"fields": ["username", "password_actions", "last_login"]}),
        (_("What this account may do"), {"fields": ["is_active", "is_staff", "is_superuser"]}),
        (
            _("Name and email (optional)"),
            {"fields": ["last_name", "first_name", "email"], "classes": ["collapse"]},
        ),
    ]
    readonly_fields = ["password_actions", "last_login"]
    list_display = ["username", "may_log_in", "manages_site", "last_login"]
    list_filter = ["memberships__project"]

    def get_fieldsets(self, request: HttpRequest, obj: User | None = None) -> Any:
        fieldsets = list(super().get_fieldsets(request, obj))
        if obj and (Group.objects.exists() or obj.user_permissions.exists()):
            more = {"fields": ["groups", "user_permissions"], "classes": ["collapse"]}
            return [*fieldsets, (_("Groups and single permissions"), more)]
        return fieldsets

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest) -> bool:
        return lookup == "groups__id__exact" or super().lookup_allowed(lookup, value, request)

    @admin.display(description=_MAY_LOG_IN, boolean=True, ordering="is_active")
    def may_log_in(self, user: User) -> bool:
        return user.is_active

    @admin.display(description=_MANAGES_SITE, boolean=True, ordering="is_superuser")
    def manages_site(self, user: User) -> bool:
        return user.is_superuser

    @admin.display(description=_("Password"))
    def password_actions(self, user: User) -> str:
        return format_html(
            '<a class="button" href="{}">{}</a> <a class="button" href="{}">{}</a>',
            reverse("admin:auth_user_password_link", args=[user.pk]),
            _("Reset by a link"),
            reverse("admin:auth_user_password_change", args=[user.pk]),
            _("Set it yourself"),
        )

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.password_link)
        own = path("<number:user_id>/password-link/", view, name="auth_user_password_link")
        return [own, *super().get_urls()]

    def password_link(self, request: HttpRequest, user_id: int) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        user = get_object_or_404(User, pk=user_id)
        context = self.admin_site.each_context(request)
        context |= {"title": _("Reset by a link"), "account": user}
        if request.method == "POST" and user.is_active:
            token, context["expires"] = accounts.password_token_for(user)
            context["link"] = accounts.link_to(request, "staff:new_password", token)
            self.log_change(request, user, str(_("Made a link to reset the password.")))
        return as_result(render(request, "admin/people/password_link.html", context))


@admin.register(Group)
class GroupsInUseAdmin(GroupAdmin):
    def has_module_permission(self, request: HttpRequest) -> bool:
        return super().has_module_permission(request) and Group.objects.exists()


@admin.register(Membership)
class MembershipAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    form = _MembershipForm
    list_display = ["user", "project", "role"]
    list_filter = ["role", "project"]
    search_fields = ["user__username", "project__name"]
