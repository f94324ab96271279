"""Alembic's migrations of the warehouse."""

from sqlalchemy import Text
from sqlalchemy.dialects.mysql import LONGTEXT

VERSION_TABLE = "dogbone_alembic_version"  # the database may have Alembic migrations of its own
MYSQL = ("mysql", "mariadb")
# For every column of text. There, TEXT holds only 64 kB, in a character set that may lack σ.
LONG_TEXT = Text().with_variant(LONGTEXT(charset="utf8mb4"), *MYSQL)
