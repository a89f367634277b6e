from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError, CommandParser

from windsite.core.command import WindsiteCommand
from windsite.models import Token


class Command(WindsiteCommand):
    help = "Print a new API key, which has its user's role. Delete it in the admin to revoke it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--purpose", default="command line", help="shown in the admin")

    def handle(self, *args: Any, user: str, purpose: str, **options: Any) -> None:
        owner = User.objects.filter(username=user, is_active=True).first()
        if owner is None:
            raise CommandError(f"There is no active user {user}. Make one with: windsite adduser")
        self.stdout.write(Token(user=owner, name=purpose[:120]).issue())
