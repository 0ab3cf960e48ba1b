"""From a path to its bytes and its text, however it was compressed or encoded."""

import codecs
import gzip
import io
import os
import zlib
from collections.abc import Callable, Iterator

from ..errors import InputError
from .limits import MAX_BYTES

_CHUNK = 1 << 20
_KEPT = 32 << 20  # beyond this, compressed data are measured before they are kept
_TOO_LARGE = f"the content is beyond the limit of {MAX_BYTES >> 20} MiB"
_ARCHIVES = {b"PK\x03\x04": "zip", b"BZh9": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def load(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, decompressed if it is gzip's."""
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise InputError(_TOO_LARGE)
            data = b"".join(_limited(iter(lambda: file.read(_CHUNK), b""), MAX_BYTES))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    for _ in range(2):  # a web server may have compressed it once more
        if data.startswith(b"\x1f\x8b"):
            data = _gunzip(data)
    for magic, name in _ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"it is compressed with {name}, and only gzip is read; unpack it first")
    return data


def _gunzip(data: bytes) -> bytes:
    def chunks() -> Iterator[bytes]:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            yield from iter(lambda: file.read(_CHUNK), b"")

    return _expand(chunks, MAX_BYTES)


def inflate(data: bytes | memoryview, limit: int) -> bytes:
    """Decompress a zlib stream of at most `limit` bytes."""

    def chunks() -> Iterator[bytes]:
        stream = zlib.decompressobj()
        for start in range(0, len(data), _CHUNK):
            rest = data[start : start + _CHUNK]
            while chunk := stream.decompress(rest, _CHUNK):
                yield chunk
                rest = stream.unconsumed_tail
        if not stream.eof:
            raise EOFError

    return _expand(chunks, limit)


def _expand(chunks: Callable[[], Iterator[bytes]], limit: int) -> bytes:
    kept, size = [], 0
    try:
        for chunk in _limited(chunks(), limit):
            if (size := size + len(chunk)) <= _KEPT:
                kept.append(chunk)
        return b"".join(kept if size <= _KEPT else chunks())
    except (OSError, EOFError, zlib.error):
        raise InputError("the compressed data are cut off or damaged; copy the file again") from None


def _limited(chunks: Iterator[bytes], limit: int) -> Iterator[bytes]:
    for chunk in chunks:
        if (limit := limit - len(chunk)) < 0:
            raise InputError(_TOO_LARGE)
        yield chunk


def is_matfile(data: bytes) -> bool:
    return data[124:128] in (b"\x00\x01IM", b"\x01\x00MI", b"\x00\x02IM", b"\x02\x00MI")


def decode(data: bytes) -> str:
    """The text, with every line ending in a line feed. Code pages differ only in comments and names."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    head = data[:200]
    if not encoding and head.count(0) * 3 > len(head):  # UTF-16 without its mark
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"it begins as {encoding.upper()} text, but is cut off or damaged") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text:
        raise InputError("it is neither text nor a MATLAB file of version 5 to 7")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z
