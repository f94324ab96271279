"""A rig's further readings, what is derived from them, and the bound of a headline value."""

from alembic import op
from sqlalchemy import Boolean, Column, Double, String

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("series", Column("bearing_diameter", Double))
    for name in ("thread_torque", "bearing_torque", "nut_factor"):
        op.add_column("friction_tests", Column(name, Double))
    for name in ("mu_bearing", "mu_thread", "mu_total", "nut_factor"):
        op.add_column("friction_tests", Column(f"{name}_derived", Boolean))
    op.add_column("result_values", Column("bound", Double))
    op.add_column("result_values", Column("bound_side", String(5)))
