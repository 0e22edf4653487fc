"""Write a file whole or not at all."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nj_ordered._util.errors import InputError

_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")
_MOST_LINKS = 8


def require_writable(path: str | os.PathLike[str]) -> Path:
    """Fail before the work, not after it."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"Cannot write {path}: it is a folder.")
    if not os.path.isdir(target.parent):
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    return target


def descriptor_of(path: str | os.PathLike[str]) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for."""
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        if match := _DESCRIPTOR.fullmatch(name):
            return int(match[1])
        if not os.path.islink(name):
            break
        name = os.path.abspath(os.path.join(os.path.dirname(name), os.readlink(name)))
    return None


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a path to write to. It takes the place of `path` only if no error occurs."""
    target, descriptor = require_writable(path), descriptor_of(path)
    is_stream = descriptor is not None or (target.exists() and not target.is_file())
    try:
        beside = None if is_stream else target.resolve().parent
        with tempfile.TemporaryDirectory(dir=beside, prefix=".nj_ordered-") as folder:
            draft = Path(folder, "draft" + target.suffix)
            yield draft
            if is_stream:
                # Through the descriptor itself, so that `>> log` appends.
                with open(target if descriptor is None else os.dup(descriptor), "wb") as stream:
                    stream.write(draft.read_bytes())
                return
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target.resolve())
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode(errors="backslashreplace"))
