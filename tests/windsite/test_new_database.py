"""A new database is made without its migrations, and must be what they would have made."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

pytestmark = pytest.mark.services


def made_by(home, command):
    settings = {"WINDSITE_HOME": str(home), "DJANGO_SETTINGS_MODULE": "windsite.settings"}
    environment = os.environ | settings | {"DATABASE_URL": ""}
    subprocess.run([sys.executable, "-m", "windsite", command], env=environment, check=True)
    with closing(sqlite3.connect(home / "windsite.sqlite3")) as database:

        def rows(query, *values):
            return sorted(database.execute(query, values), key=repr)

        found = {"migrations": rows("SELECT app, name FROM django_migrations")}
        for (table,) in rows("SELECT name FROM sqlite_master WHERE type = 'table'"):
            indexes = rows('SELECT name, "unique", partial FROM pragma_index_list(?)', table)
            found[table] = (
                rows('SELECT name, type, "notnull", dflt_value FROM pragma_table_info(?)', table),
                rows('SELECT "from", "table" FROM pragma_foreign_key_list(?)', table),
                sorted(
                    repr((rows("SELECT seqno, name FROM pragma_index_info(?)", name), kind))
                    for name, *kind in indexes
                ),
                rows("SELECT sql FROM sqlite_master WHERE name = ?", table)[0][0].count("CHECK"),
                table == "sqlite_sequence" or rows(f"SELECT count(*) FROM {table}"),
            )
        return found


def test_it_has_the_same_columns_indexes_and_first_rows(tmp_path):
    assert made_by(tmp_path / "quick", "status") == made_by(tmp_path / "slow", "migrate")
