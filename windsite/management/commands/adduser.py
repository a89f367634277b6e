import secrets
import sys
from getpass import getpass
from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser
from django.db import transaction

from windsite.accounts.roles import Role, make_user
from windsite.core.command import WindsiteCommand

ROLES = {role.replace(" ", "-"): role for role in Role.values}


class Command(WindsiteCommand):
    help = "Make a login, and print its random password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument(
            "--role", choices=ROLES, help="administrator for the first login, viewer after that"
        )
        parser.add_argument(
            "--ask-password", action="store_true", help="read the password from standard input"
        )

    def handle(self, *args: Any, name: str, role: str, ask_password: bool, **options: Any) -> None:
        role = ROLES.get(role) or (Role.VIEWER if User.objects.exists() else Role.ADMINISTRATOR)
        password = read_password() if ask_password else secrets.token_urlsafe(12)
        user = User(username=name)
        try:
            user.full_clean(exclude=["password"])
            validate_password(password, user)
        except ValidationError as error:
            raise CommandError(f"{name}: {' '.join(error.messages)}") from error
        with transaction.atomic():
            make_user(user.username, password, role)
        self.stdout.write(f"Login: {user.username} ({role})")
        if not ask_password:
            self.stdout.write(f"Password: {password}")


def read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass()
    if getpass("Again: ") != password:
        raise CommandError("The two passwords differ. Try again.")
    return password
