"""Write a file whole, or leave what was there."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from dogbone.errors import InputError, ServiceError


@contextmanager
def write_file(path: Path, private: bool = False) -> Iterator[BinaryIO]:
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        draft.touch(0o600 if private else 0o666)
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        if isinstance(error, PermissionError) and path.is_file():  # how Windows says that it is open
            raise InputError(f"Cannot replace {path}. If it is open in another program, close it.") from error
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        raise (ServiceError if full else InputError)(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
