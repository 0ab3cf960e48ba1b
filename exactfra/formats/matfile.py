"""MATLAB's Level 5 MAT-file (versions 5 to 7), as far as problem data need it.

SciPy's reader trusts the sizes and type codes in a file, so a damaged one can crash the interpreter or
exhaust memory. This one checks each against the bytes that are there, and parses a variable only on demand.
"""

import math
import sys
from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, pairwise, repeat
from typing import Any, Literal

from ..errors import InputError
from ..scalars.literals import Memo, NumberError, exact, from_double, long_doubles
from ..scalars.rational import Rational
from .content import inflate, is_matfile
from .limits import MAX_BYTES, MAX_DEPTH, MAX_ENTRIES, require_within

_MATRIX, _COMPRESSED = 14, 15
_TYPECODES = dict(zip((1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18), "bBhHiIfdqQBHI"))
_CELL, _STRUCT, _CHAR, _SPARSE, _SINGLE, _NUMERIC = 1, 2, 4, 5, 7, range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200
_DAMAGED = "the MATLAB file is cut off or damaged; save or copy it again"


@dataclass(frozen=True)
class Array:
    """A real matrix, column by column in `values`. A sparse one has `rows`, and `starts` for its columns.

    It is the real part of a complex matrix if it has an `imaginary` one.
    """

    name: str
    shape: tuple[int, int]
    values: Sequence[Any]
    rows: Sequence[int] | None = None
    starts: Sequence[int] = ()
    single: bool = False
    imaginary: "Array | None" = None

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def entries(self, infinite: bool = False) -> Iterator[tuple[int, int, Any]]:
        """(row, column, exact value) for each nonzero entry. With `infinite`, ±inf are left as they are."""
        positions: Iterator[tuple[int, int]]
        if self.rows is None:
            indices = compress(range(self.size), self.values)
            positions = map(divmod, indices, repeat(self.shape[0]))
        else:
            columns = (repeat(j, end - start) for j, (start, end) in enumerate(pairwise(self.starts)))
            positions = compress(zip(chain.from_iterable(columns), self.rows), self.values)
        numbers: Memo[Any, Any] = Memo(self._exact)
        numbers.update({math.inf: math.inf, -math.inf: -math.inf} if infinite else {})
        if len(self.values) > MAX_ENTRIES:
            count = len(self.values) - self.values.count(0)
            require_within(count, MAX_ENTRIES, f"the number of entries of {self.name}")
        numbers.update({} if self.single else long_doubles(self.values))
        for (j, i), value in zip(positions, filter(None, self.values)):
            try:
                yield i, j, numbers[value]
            except NumberError as error:
                raise InputError(f"{self.name}({i + 1},{j + 1}): {error}") from None

    def _exact(self, value: float) -> Rational:
        if isinstance(value, int):
            return value
        if self.single and math.isfinite(value):
            import numpy

            return exact(numpy.float32(value), self.name)
        return from_double(value)

    def vector(self, infinite: bool = False) -> list[Any]:
        """The entries of a row or a column."""
        if min(self.shape) > 1:
            raise InputError(
                f"{self.name} is {self.shape[0]} × {self.shape[1]}; it must be a row or a column"
            )
        require_within(self.size, MAX_ENTRIES, f"the length of {self.name}")
        values = [0] * self.size
        for i, j, value in self.entries(infinite):
            values[i + j] = value
        return values

    def naturals(self) -> list[int]:
        """The entries of a vector of sizes or indices."""
        values = self.vector()
        for k, value in enumerate(values, 1):
            if type(value) is not int or not 0 <= value < 10**18:
                raise InputError(f"{self.name}({k}) must be a size or an index: a whole number, not negative")
        return values


class Struct(Mapping[str, Any]):
    """A structure, or a file's variables. A value is an Array, a str, a Struct, or a list of these."""

    def __init__(self, prefix: str, fields: dict[str, memoryview], reader: "_Reader", depth: int) -> None:
        self.prefix, self._fields, self._reader, self._depth = prefix, fields, reader, depth

    def __getitem__(self, name: str) -> Any:
        try:
            return self._reader.value(self._fields[name], self.prefix + name, self._depth)
        except (StopIteration, IndexError):
            raise InputError(f"{self.prefix}{name}: {_DAMAGED}") from None

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def array(self, name: str, may_be_complex: bool = False) -> Array:
        """A numeric field. One that is missing is empty."""
        value = self[name] if self.has(name) else Array(self.prefix + name, (0, 0), ())
        if not isinstance(value, Array):
            raise InputError(f"{self.prefix}{name} must be a numeric array")
        if value.imaginary and not may_be_complex:
            raise InputError(f"{value.name} is complex, but it must be real")
        return value

    def struct(self, name: str) -> "Struct":
        """A field that is a structure. One that is missing is empty."""
        value = self[name] if self.has(name) else Struct(f"{self.prefix}{name}.", {}, self._reader, 0)
        if not isinstance(value, Struct):
            raise InputError(f"{self.prefix}{name} must be a single structure")
        return value

    def has(self, name: str) -> bool:
        """Whether the field is there and is not empty."""
        return name in self and self.size_of(name) > 0

    def size_of(self, name: str) -> int:
        return self._reader.header(self._fields[name]).size

    def is_text(self, name: str) -> bool:
        return self._reader.header(self._fields[name]).kind == _CHAR

    def is_struct(self, name: str) -> bool:
        return (header := self._reader.header(self._fields[name])).kind == _STRUCT and header.size == 1


def variables(data: bytes) -> Struct:
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")) or data[124:128] in (b"\x00\x02IM", b"\x02\x00MI"):
        raise InputError("MATLAB v7.3 (HDF5) files are not read; save it again with save(FILE, '-v7')")
    if not is_matfile(data):
        other = "it is no MATLAB file of version 5 to 7; in MATLAB or Octave, use save(FILE, '-v7')"
        raise InputError(_DAMAGED if data.startswith(b"MATLAB") else other)
    reader = _Reader("little" if data[126:128] == b"IM" else "big")
    found, room = {}, MAX_BYTES
    for kind, body in reader.elements(memoryview(data)[128:]):
        if kind == _COMPRESSED:
            inflated = inflate(body, room)
            room -= len(inflated)
            kind, body = next(reader.elements(memoryview(inflated)), (0, body))
        if kind != _MATRIX:
            raise InputError(_DAMAGED)
        found[reader.header(body).name] = body
    return Struct("", found, reader, 0)


@dataclass(frozen=True)
class _Header:
    kind: int
    flags: int
    shape: Sequence[int]
    size: int
    name: str
    rest: Iterator[tuple[int, memoryview]]


@dataclass(frozen=True)
class _Reader:
    order: Literal["little", "big"]

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """The type and the bytes of each data element."""
        at = 0
        while at < len(data):
            kind = int.from_bytes(data[at : at + 4], self.order)
            if kind >> 16:  # the small form: length and type share a word, and the data take the next
                kind, length, start, at = kind & 0xFFFF, kind >> 16, at + 4, at + 8
            else:
                length, start = int.from_bytes(data[at + 4 : at + 8], self.order), at + 8
                at = start + length + (0 if kind == _COMPRESSED else -length % 8)
            if start + length > min(at, len(data)):
                raise InputError(_DAMAGED)
            yield kind, data[start : start + length]

    def numbers(self, element: tuple[int, memoryview], whole: bool = False) -> "array[Any]":
        code, data = _TYPECODES.get(element[0]), element[1]
        if not code or len(data) % array(code).itemsize or (whole and code in "fd"):
            raise InputError(_DAMAGED)
        values: array[Any] = array(code)
        values.frombytes(data)
        if self.order != sys.byteorder:
            values.byteswap()
        return values

    def header(self, body: memoryview) -> _Header:
        rest = self.elements(body)
        if not body:
            return _Header(_NUMERIC[0], 0, (0, 0), 0, "", rest)
        try:
            flags = self.numbers(next(rest), whole=True)[0]
            if flags & 0xFF > _NUMERIC[-1]:  # a function handle or an object, laid out in its own way
                return _Header(flags & 0xFF, flags, (1, 1), 1, "", rest)
            shape, name = self.numbers(next(rest), whole=True), bytes(next(rest)[1]).decode("latin-1")
        except (StopIteration, IndexError):
            raise InputError(_DAMAGED) from None
        if not 0 < len(shape) <= 32 or min(shape) < 0:
            raise InputError(_DAMAGED)
        return _Header(flags & 0xFF, flags, shape, math.prod(shape), name, rest)

    def value(self, body: memoryview, name: str, depth: int) -> Any:
        require_within(depth, MAX_DEPTH, f"{name}: the depth of nesting")
        header = self.header(body)
        if header.kind == _CELL:
            cells = enumerate(header.rest, 1)
            return [self.value(cell, f"{name}{{{k}}}", depth + 1) for k, (_, cell) in cells]
        if header.kind == _STRUCT:
            return self._structs(header, name, depth)
        if header.kind == _CHAR:
            codes = self.numbers(next(header.rest), whole=True) if header.size else ()
            return "".join(chr(code) if 32 <= code < 127 else "?" for code in codes)
        if header.kind != _SPARSE and header.kind not in _NUMERIC:
            raise InputError(f"{name} is a MATLAB object; store it as a plain matrix or structure")
        return self._array(header, name)

    def _structs(self, header: _Header, name: str, depth: int) -> Struct | list[Struct]:
        width, packed = self.numbers(next(header.rest), whole=True)[0], bytes(next(header.rest)[1])
        starts = range(0, len(packed), max(width, 1))
        names = [packed[k : k + width].partition(b"\0")[0].decode("latin-1") for k in starts]
        bodies = [body for _, body in header.rest]
        if len(bodies) != header.size * len(names):
            raise InputError(f"{name}: {_DAMAGED}")
        if header.size == 1:
            return Struct(f"{name}.", dict(zip(names, bodies)), self, depth + 1)
        count = len(names) or 1
        return [
            Struct(f"{name}({k // count + 1}).", dict(zip(names, bodies[k : k + count])), self, depth + 1)
            for k in range(0, len(bodies), count)
        ]

    def _array(self, header: _Header, name: str) -> Array:
        if math.prod(header.shape[2:]) > 1:
            raise InputError(f"{name} has {len(header.shape)} dimensions; it must be a matrix or a vector")
        shape = header.shape[0], math.prod(header.shape[1:])
        if not header.size:
            return Array(name, shape, ())
        rows, starts, count = None, array("i"), header.size
        if header.kind == _SPARSE:
            rows, starts = [self.numbers(next(header.rest), whole=True) for _ in range(2)]
            count = starts[-1]
            rows = rows[:count]
            ordered = len(starts) == shape[1] + 1 and starts[0] == 0 and list(starts) == sorted(starts)
            if not ordered or len(rows) != count or (rows and not 0 <= min(rows) <= max(rows) < shape[0]):
                raise InputError(f"{name}: {_DAMAGED}")
        kind, data = next(header.rest)
        # MATLAB labels the bytes of a sparse logical array as doubles.
        values = self.numbers((2 if header.flags & _LOGICAL and len(data) < 8 * count else kind, data))
        if len(values) < count or (rows is None and len(values) > count):
            raise InputError(f"{name}: {_DAMAGED}")
        del values[count:]
        real = Array(name, shape, values, rows, starts, header.kind == _SINGLE)
        if not header.flags & _COMPLEX:
            return real
        imaginary = self.numbers(next(header.rest))[:count]
        if len(imaginary) < count:
            raise InputError(f"{name}: {_DAMAGED}")
        return replace(real, imaginary=replace(real, values=imaginary)) if any(imaginary) else real
