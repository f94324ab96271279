"""Statistics for mechanical tests, on plain arrays or pandas columns, with no Django and no database."""

from dogbone_analysis import _released
from dogbone_analysis.messages import Caution, UnsupportedDataError

__all__ = ["Caution", "UnsupportedDataError"]

_released.install()
