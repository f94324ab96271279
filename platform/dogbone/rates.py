"""Count how often something is asked for, in this process."""

import hashlib
import threading
import time

from django.core.cache import cache

__all__ = ["too_often"]

_counting = threading.Lock()


def too_often(what: str, most: float, seconds: int) -> int:
    """Count one more in the present span of `seconds`. Past `most`, the seconds until the next span."""
    span, spent = divmod(int(time.time()), seconds)
    key = f"rate:{seconds}:{span}:{hashlib.sha256(what.encode(errors='replace')).hexdigest()}"
    with _counting:
        count = cache.get(key, 0) + 1
        cache.set(key, count, 2 * seconds)
    return seconds - spent if count > most else 0
