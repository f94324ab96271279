"""What a series' other columns are: conditions, batches or neither. No Django.

A condition is set on purpose and changes the population. A batch is a sample of variation.
"""

from dogbone.records.conditions.columns import Column, Columns, Group, describe_group
from dogbone.records.conditions.headers import BATCH, CONDITION, NEITHER, ROLES, column_key, role_of

__all__ = [
    "BATCH",
    "CONDITION",
    "NEITHER",
    "ROLES",
    "Column",
    "Columns",
    "Group",
    "column_key",
    "describe_group",
    "role_of",
]
