"""Keys for the API."""

import hashlib
import secrets

from django.contrib.auth.models import User
from django.db import models
from django.utils.translation import gettext_lazy as _


def digest(key: str) -> str:
    # A key is 256 random bits, so a fast hash guards it as well as a slow one.
    return hashlib.sha256(key.encode()).hexdigest()


class Token(models.Model):
    """Lets a program use the API as a user. Only the key's digest is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("purpose"), max_length=120)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name

    def issue(self) -> str:
        """Save the token under a new key, and return the key: it cannot be had again."""
        key = secrets.token_urlsafe(32)
        self.digest = digest(key)
        self.save()
        return key

    @classmethod
    def user_of(cls, key: str) -> User | None:
        return User.objects.filter(tokens__digest=digest(key), is_active=True).first()
