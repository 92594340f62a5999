"""Write a file whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from ordplot.errors import InputError

PathLike = str | os.PathLike[str]


def destination(path: PathLike) -> Path:
    """Check, before any long work, that a file can go here."""
    target = Path(path).expanduser()
    if target.is_dir():
        raise InputError(f"{target} is a folder. Give the name of a file.")
    if not target.parent.is_dir():
        raise InputError(f"The folder {target.parent} does not exist. Create it first.")
    return target


def write_whole(path: PathLike, content: bytes) -> Path:
    """Write beside the target and then rename, so that a failure leaves what was there.

    A pipe or a device is written into, since renaming would put a plain file in its place.
    """
    target = destination(path)
    if target.exists() and not target.is_file():
        target.write_bytes(content)
        return target
    real = target.resolve()  # A symbolic link stays, and the file behind it is replaced.
    scratch = real.with_name(f".ordplot-{secrets.token_hex(6)}.part")
    try:
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if real.exists():
            shutil.copymode(real, scratch)
        scratch.replace(real)
    except OSError as error:
        # The error should name the user's file, and not the scratch file.
        raise OSError(error.errno, error.strerror, str(target)) from None
    finally:
        scratch.unlink(missing_ok=True)
    return target
