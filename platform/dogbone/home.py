"""The folder that holds an installation's state, and the secrets generated in it."""

import os
import secrets
from pathlib import Path

import psutil
from filelock import FileLock

from dogbone.errors import InputError

__all__ = ["home_folder", "on_network_share", "stored_secret"]

_SHARED = ("nfs", "cifs", "smb", "afp", "afs", "webdav", "davfs", "9p", "sshfs", "ceph", "gluster", "vboxsf")


def home_folder() -> Path:
    folder = Path(os.environ.get("DOGBONE_HOME") or "~/.dogbone").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"DOGBONE_HOME ({folder}) cannot be used: {error.strerror}.") from error
    return folder


def on_network_share(folder: Path) -> bool:
    if folder.drive.startswith("\\\\") and not folder.drive.endswith(":"):  # \\server\share, but not \\?\C:
        return True
    mounts = [each for each in psutil.disk_partitions(all=True) if folder.is_relative_to(each.mountpoint)]
    if not mounts:
        return False
    nearest = max(reversed(mounts), key=lambda each: len(each.mountpoint))
    return nearest.fstype.removeprefix("fuse.").startswith(_SHARED) or "remote" in nearest.opts.split(",")


def stored_secret(name: str, size: int) -> str:
    """The secret in the file `name`, generated from `size` random bytes on first use."""
    path = home_folder() / name
    if not path.exists():
        with FileLock(path.with_name("secrets.lock")):
            if not path.exists():
                draft = path.with_suffix(".new")
                draft.touch(mode=0o600)
                draft.write_text(secrets.token_urlsafe(size))
                draft.replace(path)
    return path.read_text().strip()
