import sqlite3
from contextlib import closing

from django.db import connection

from tests.services import surveyplan


def described(path):
    """Each table's columns, foreign keys and indexes, whatever their order and names."""
    found = {}
    with closing(sqlite3.connect(path)) as database:

        def ask(question, about):
            return database.execute(f"SELECT * FROM pragma_{question}(?)", [about]).fetchall()

        for table, sql in database.execute(
            "SELECT name, sql FROM sqlite_master WHERE type='table'"
        ):
            found[table] = (
                sorted(row[1:] for row in ask("table_info", table)),
                sorted(row[2:] for row in ask("foreign_key_list", table)),
                sorted(
                    (unique, partial, [row[2] for row in ask("index_info", name)])
                    for _, name, unique, _, partial in ask("index_list", table)
                ),
                sql.count("CHECK"),
            )
        return found, set(database.execute("SELECT app, name FROM django_migrations"))


def test_a_new_database_is_as_the_migrations_would_leave_it(db, tmp_path):
    if connection.vendor != "sqlite":
        migrated = tmp_path / "migrated/surveyplan.sqlite3"
        surveyplan("migrate", SURVEYPLAN_HOME=migrated.parent)
    else:
        migrated = connection.settings_dict["NAME"]
    assert surveyplan("adduser", "ana", SURVEYPLAN_HOME=tmp_path).returncode == 0
    assert described(tmp_path / "surveyplan.sqlite3") == described(migrated)
