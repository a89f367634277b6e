"""The service's own rows."""

from django.db import models

from windsite.core.tokens import Token
from windsite.core.troubles import Trouble

__all__ = ["Operations", "Token", "Trouble"]


class Operations(models.Model):
    """Has no table: it carries the permission for the operations page."""

    class Meta:
        managed = False
        default_permissions = ()
        permissions = [("operate", "Can see the operations page and retry work")]

    def __str__(self) -> str:
        return "operations"
