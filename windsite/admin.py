"""Users with one role each, and their API tokens."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import UserChangeForm, UserCreationForm
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from stations.admin.base import Admin
from windsite.accounts.roles import Role, give_role, role_of
from windsite.models import Token

# Roles are the only groups, and every migration resets their permissions.
admin.site.unregister([Group, User])


def role_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices,
        help_text=_(
            "A viewer reads. Data entry also uploads, enters and corrects readings. "
            "An administrator can do everything."
        ),
    )


class NewUserForm(UserCreationForm[User]):
    role = role_field()


class UserForm(UserChangeForm[User]):
    role = role_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["role"] = role_of(self.instance)

    def clean(self) -> dict[str, Any] | None:
        stays = self.cleaned_data.get("role") == Role.ADMINISTRATOR
        others = User.objects.filter(is_active=True).exclude(pk=self.instance.pk)
        if not (stays and self.cleaned_data.get("is_active")) and not any(
            role_of(user) == Role.ADMINISTRATOR for user in others
        ):
            raise forms.ValidationError(_("Make someone else an administrator first."))
        return super().clean()


@admin.register(User)
class UserAdmin(Admin, auth_admin.UserAdmin[User]):
    form = UserForm
    add_form = NewUserForm
    fieldsets = [
        (None, {"fields": ["username", "password", "role", "is_active"]}),
        (None, {"fields": ["first_name", "last_name", "email"]}),
    ]
    add_fieldsets = [(None, {"fields": ["username", "role", "password1", "password2"]})]
    list_display = ["username", "role", "email", "is_active", "last_login"]
    list_filter = ["is_active"]

    @admin.display(description=_("Role"))
    def role(self, user: User) -> str:
        return str(role_of(user).label)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return obj != request.user and super().has_delete_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        give_role(obj, form.cleaned_data["role"])


@admin.register(Token)
class TokenAdmin(Admin):
    list_display = ["name", "user", "created_at"]

    def has_change_permission(self, request: HttpRequest, obj: Token | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Token, form: Any, change: bool) -> None:
        advice = _("Copy the key now. It is not shown again:")
        messages.warning(request, format_html('{} <code dir="ltr">{}</code>', advice, obj.issue()))
