"""Write a file whole or not at all, and several files all together or none of them."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from nj_ordered._util.errors import InputError

_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")
_MOST_LINKS = 8


def require_writable(path: str | os.PathLike[str]) -> Path:
    """Refuse a path that cannot be written, so as to fail before the work and not after it."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"Cannot write {path}: it is a folder.")
    if not os.path.isdir(target.parent):
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if not _is_stream(target) and not os.access(target.resolve().parent, os.W_OK):
        raise InputError(f"Cannot write {path}: its folder is read-only, or does not exist.")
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
def _naming_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def _is_stream(path: Path) -> bool:
    return descriptor_of(path) is not None or (path.exists() and not path.is_file())


class _Draft(NamedTuple):
    path: Path
    target: Path

    def publish(self) -> None:
        with _naming_failure(self.target):
            if _is_stream(self.target):
                # Through the descriptor itself, so that `>> log` appends.
                descriptor = descriptor_of(self.target)
                outlet = self.target if descriptor is None else os.dup(descriptor)
                with open(outlet, "wb") as stream, self.path.open("rb") as content:
                    shutil.copyfileobj(content, stream)
                return
            if self.target.exists():
                shutil.copymode(self.target, self.path)
            self.path.replace(self.target.resolve())


class _Waiting(NamedTuple):
    drafts: list[_Draft]
    folders: ExitStack


_waiting: ContextVar[_Waiting | None] = ContextVar("waiting", default=None)


@contextmanager
def all_or_none() -> Iterator[_Waiting]:
    """Hold back every file that is written within, until the outermost block ends with no error."""
    if outer := _waiting.get():
        yield outer
        return
    with ExitStack() as folders:
        waiting = _Waiting([], folders)
        token = _waiting.set(waiting)
        try:
            yield waiting
        finally:
            _waiting.reset(token)
        # Streams come first: they can still fail, where moving a draft into place hardly can.
        for draft in sorted(waiting.drafts, key=lambda draft: not _is_stream(draft.target)):
            draft.publish()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a path to write to. It takes the place of `path` only if no error occurs."""
    target = require_writable(path)
    with all_or_none() as waiting, _naming_failure(target):
        beside = None if _is_stream(target) else target.resolve().parent
        folder = tempfile.TemporaryDirectory(dir=beside, prefix=".nj_ordered-")
        draft = Path(waiting.folders.enter_context(folder), "draft" + target.suffix)
        yield draft
        waiting.drafts.append(_Draft(draft, target))


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode(errors="backslashreplace"))
