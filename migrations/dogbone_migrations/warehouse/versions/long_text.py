"""Let MariaDB and MySQL hold a whole result."""

from alembic import op
from sqlalchemy import Text, inspect

from dogbone_migrations.warehouse import LONG_TEXT, MYSQL

revision = "0002"
down_revision = "0001"

TABLES = (
    "series",
    "fatigue_tests",
    "strength_tests",
    "friction_tests",
    "response_runs",
    "results",
    "result_values",
)


def upgrade() -> None:
    if op.get_bind().dialect.name in MYSQL:
        for table in TABLES:
            for column in inspect(op.get_bind()).get_columns(table):
                if isinstance(column["type"], Text):
                    op.alter_column(table, column["name"], type_=LONG_TEXT)
