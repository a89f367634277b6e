"""The service's own rows."""

from django.db import models

from windsite.core.incidents import Incident
from windsite.core.tokens import Token

__all__ = ["Incident", "Operations", "Token"]


class Operations(models.Model):
    """Has no table: it carries the permission for the operations page."""

    class Meta:
        managed = False
        default_permissions = ()
        permissions = [("operate", "Can see the operations page and retry work")]

    def __str__(self) -> str:
        return "operations"
