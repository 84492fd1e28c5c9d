"""The one place that decodes input and writes output."""

import codecs
import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from typing import IO, TypeAlias

from ..errors import InputError
from ..limits import MAX_BYTES, MAX_LINES, require_within

__all__ = ["read_bytes", "read_text", "write_atomically"]

Path: TypeAlias = str | os.PathLike[str]

# Suffix: the bytes that such a file starts with, and the standard library's module for it.
COMPRESSIONS = {".gz": (b"\x1f\x8b", "gzip"), ".bz2": (b"BZh", "bz2"), ".xz": (b"\xfd7zXZ\0", "lzma")}
# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CHUNK = 2**18
_deferred: ContextVar[list[tuple[str, bytes]] | None] = ContextVar("deferred", default=None)


def display_name(path: Path) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """The content of a file, or of standard input for "-", decompressed if it is compressed."""
    name = display_name(path)
    try:
        if path == "-":
            data = _read_capped(sys.stdin.buffer, limit, f"{name}: the size in bytes")
        else:
            with open(path, "rb") as stream:
                data = _read_capped(stream, limit, f"{name}: the size in bytes")
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from error
    for magic, module in COMPRESSIONS.values():
        if data.startswith(magic):
            try:
                with import_module(module).open(io.BytesIO(data)) as stream:
                    return _read_capped(stream, limit, f"{name}: the decompressed size in bytes")
            except InputError:
                raise
            except Exception as error:  # Each decompressor has error classes of its own.
                raise InputError(f"{name}: the {module} data is damaged or cut short: {error}") from None
    return data


def _read_capped(stream: IO[bytes], limit: int, what: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        require_within(content.tell(), limit, what)
    return content.getvalue()


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    """The text of a file, without a byte-order mark and with "\\n" for every line ending."""
    return decoded(read_bytes(path, limit), display_name(path))


def decoded(data: bytes, name: str) -> str:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{name}: byte {error.start}: not valid {encoding.upper()}") from None
        # Some legacy code page. Any one-to-one reading keeps numbers right and names distinct.
        table = "".join(bytes([k]).decode("cp1252", "ignore") or chr(k) for k in range(256))
        text = codecs.charmap_decode(data.removeprefix(codecs.BOM_UTF8), "strict", table)[0]
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").removesuffix("\x1a")
    if (position := text.find("\0")) >= 0:
        raise InputError(f"{name}: line {line_of(text, position)}: a NUL byte; this is not a text file")
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of an ASCII character.
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"


def line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, without trailing space, a few at a time."""
    require_within(text.count("\n"), MAX_LINES, "the number of lines")
    start, first = 0, 1
    while start < len(text):
        end = text.find("\n", start + _CHUNK)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        yield from [(number, line.rstrip()) for number, line in enumerate(lines, first) if line.strip()]
        start, first = end + 1, first + len(lines)


def write_atomically(path: Path, text: str | bytes) -> None:
    """Replace the file whole or not at all. "-" is standard output; a suffix such as .gz compresses."""
    data = text.encode("utf-8", "backslashreplace") if isinstance(text, str) else text
    if path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    if (waiting := _deferred.get()) is not None:
        waiting.append((os.fspath(path), data))
        return
    if compression := COMPRESSIONS.get(os.path.splitext(path)[1].lower()):
        data = import_module(compression[1]).compress(data)
    try:
        _replace(path, data)
    except OSError as error:
        raise InputError(f"{display_name(path)}: cannot write: {error.strerror}") from error


@contextmanager
def deferred_writes() -> Iterator[list[tuple[str, bytes]]]:
    """Inside, files are not written but listed, since the process may be one of several that race."""
    waiting: list[tuple[str, bytes]] = []
    token = _deferred.set(waiting)
    try:
        yield waiting
    finally:
        _deferred.reset(token)


def require_writable(*paths: str | None) -> None:
    """For use before the work. Only an attempt tells, since root passes every test of permissions."""
    for path in (path for path in paths if path not in (None, "-")):
        assert path is not None
        if os.path.isdir(path):
            raise InputError(f"{path}: is a folder")
        if not path or not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(
                f"{path}: its folder does not exist" if path else "the name of an output file is empty"
            )
        try:
            if os.path.exists(path) and not os.access(path, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            if not os.path.exists(path) or os.path.isfile(path):
                with suppress(FileNotFoundError):
                    os.stat(path)
                open(temporary := _beside(path), "xb").close()
                os.unlink(temporary)
        except OSError as error:
            raise InputError(f"{path}: cannot write: {error.strerror}") from None


def _beside(path: Path) -> str:
    return os.path.join(os.path.dirname(os.path.realpath(path)), f".exactcone-{os.urandom(8).hex()}.tmp")


def _replace(path: Path, data: bytes) -> None:
    mode = os.stat(path).st_mode if os.path.exists(path) else None
    if mode is not None and not stat.S_ISREG(mode):
        # A pipe or a device must be written to, not replaced.
        with open(path, "wb") as stream:
            stream.write(data)
        return
    if mode is not None and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    target, temporary = os.path.realpath(path), _beside(path)
    try:
        with open(temporary, "xb") as stream:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
