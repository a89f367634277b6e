"""Who is calling, and whether they may."""

from django.contrib.auth.models import User
from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja.errors import HttpError
from ninja.security import HttpBearer

from windsite.core.tokens import Token


class BearerToken(HttpBearer):
    """Runs before the body is read, so a refused upload costs nothing."""

    def __init__(self, permission: str | None = None) -> None:
        super().__init__()
        self.permission = permission

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = Token.user_of(token.strip())
        if user:
            if self.permission and not user.has_perm(self.permission):
                raise HttpError(403, _("This needs a token of a user who may enter data."))
            request.user = user
        return user
