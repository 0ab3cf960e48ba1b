"""Section 1 of the format: strict JSON, its types and its limits."""

import io
import json
import os
from collections.abc import Collection
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from functools import lru_cache
from itertools import islice, repeat
from operator import floordiv, mod
from typing import Any, BinaryIO, NoReturn

from .arithmetic import (
    SAFE_DIGITS,
    Key,
    Number,
    Scaled,
    divided,
    from_digits,
    nonzero,
    over_one_denominator,
    written,
)

MAX_BYTES = 512 << 20
MAX_PACKING = 100  # beyond the first chunk; parsed JSON can take 25 times its size in memory
MAX_NESTING = 16
MAX_DIGITS = 200_000
MAX_INTEGER_DIGITS = 18
CHUNK = 1 << 20

TYPE_NAMES = {int: "an integer", str: "a string", list: "a list", dict: "an object", bool: "true or false"}


class Invalid(Exception):
    """The check named ``check`` failed. ``places`` says where, outermost first."""

    def __init__(self, check: str, detail: str) -> None:
        self.check, self.detail = check, detail
        self.places: list[str] = []


class at:
    """``with at(place):`` adds the place to any failure within."""

    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if isinstance(error, Invalid):
            error.places.insert(0, self.place)


def require(condition: object, check: str, detail: str) -> None:
    if not condition:
        raise Invalid(check, detail)


def quoted(value: object) -> str:
    """A piece of the file, short and in printable ASCII."""
    text = "".join(islice(json.JSONEncoder().iterencode(value), 61)).replace("\x7f", "\\u007f")
    return text if len(text) <= 60 else text[:57] + "..."


def approximately(x: Fraction) -> str:
    return f"about {Context(prec=12, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(x.numerator, x.denominator):g}"


def shown(x: Number, denominator: int = 1) -> str:
    """A number, with the middle of a long numerator or denominator left out."""
    x = divided(x, denominator)
    if not isinstance(x, int | Fraction):
        return str(x)
    parts = written(x).split("/")
    return "/".join(p if len(p) <= 40 else f"{p[:8]}...{p[-4:]} ({len(p.lstrip('-'))} digits)" for p in parts)


def read(file: BinaryIO) -> bytes:
    _limit_size(os.fstat(file.fileno()).st_size)
    content = bytearray()
    while chunk := file.read(CHUNK):  # a pipe has no size to ask for
        content += chunk
        _limit_size(len(content))
    return bytes(content)


def _gunzip(content: bytes) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.open(io.BytesIO(content)) as file:
            while file.read(CHUNK):  # measure it before keeping any of it
                _limit_size(file.tell())
                if file.tell() > MAX_PACKING * len(content) + CHUNK:
                    raise Invalid(
                        "syntax", f"gzip has shrunk it beyond the limit of {MAX_PACKING} times; unpack it"
                    )
            file.seek(0)
            return file.read()
    except (OSError, EOFError, zlib.error):
        raise Invalid("syntax", "the gzip file is cut off or damaged") from None


def load(content: str | bytes) -> Any:
    """The JSON value of a file, which may be gzipped and in UTF-8, UTF-16 or UTF-32."""
    _limit_size(len(content))
    if isinstance(content, bytes) and content.startswith(b"\x1f\x8b"):
        content = _gunzip(content)
    try:
        text = content if isinstance(content, str) else content.decode(json.detect_encoding(content))
        data = text.encode(errors="replace")
        _limit_nesting(data)
        _limit_digits(b"0" * (MAX_DIGITS + 1) in data.translate(bytes.maketrans(b"123456789", b"0" * 9)))
        del content, data  # each is as large as the file
        return json.loads(
            text.removeprefix("\ufeff"),
            object_pairs_hook=_object,
            parse_int=_short_integer,
            parse_float=_inexact,
            parse_constant=_inexact,
        )
    except ValueError as error:
        raise Invalid("syntax", f"the file is cut off or is not JSON ({error})") from None


def _limit_size(size: int) -> None:
    require(size <= MAX_BYTES, "syntax", "the file is beyond the limit of 512 MiB")


def _limit_nesting(data: bytes) -> None:
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = data.translate(bytes.maketrans(b"{}", b"[]"), bytes(set(range(256)) - set(b'"[]{}')))
    brackets = b"".join(marks.replace(b'""', b"").split(b'"')[::2])  # those outside strings
    for _ in range(MAX_NESTING):
        brackets = brackets.replace(b"[]", b"")
    if b"[]" in brackets or b"[" * (MAX_NESTING + 1) in brackets:
        raise Invalid("syntax", f"the nesting is beyond the limit of {MAX_NESTING} levels")


def _limit_digits(exceeded: bool) -> None:
    if exceeded:
        raise Invalid("syntax", f"a number is beyond the limit of {MAX_DIGITS} digits")


@lru_cache(maxsize=1 << 17)
def _short_integer(text: str) -> int:
    """Cached, so that the entries of a vector share their indices."""
    if len(text.lstrip("-")) > MAX_INTEGER_DIGITS:
        raise Invalid("syntax", f"the integer {text[:40]} is beyond the limit of {MAX_INTEGER_DIGITS} digits")
    return int(text)


def _inexact(text: str) -> NoReturn:
    raise Invalid("syntax", f'the JSON number {text[:40]} is not exact; write a string such as "3/2"')


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise Invalid("syntax", f"the key {quoted(key)} is repeated")
        result[key] = value
    return result


def typed(value: Any, kind: type, what: str) -> Any:
    if type(value) is not kind:
        raise Invalid("syntax", f"{what} must be {TYPE_NAMES[kind]}, not {quoted(value)}")
    return value


def fields(value: Any, optional: str = "", /, **schema: type | tuple[object, ...]) -> None:
    """Check an object. The schema gives each field a type, a tuple of choices, or ``object`` for anything."""
    typed(value, dict, "this")
    for name, kind in schema.items():  # in this order, so that a later version is refused for its version
        if name not in value or kind is object:
            continue
        if not isinstance(kind, tuple):
            typed(value[name], kind, name)
        elif type(value[name]) is not type(kind[0]) or value[name] not in kind:
            choices = " or ".join(map(quoted, kind))
            raise Invalid("syntax", f"{name} must be {choices}, not {quoted(value[name])}")
    for name in value:
        if name not in schema:
            raise Invalid("syntax", f"unknown field {quoted(name)}")
    for name in schema:
        if name not in value and name not in optional.split():
            raise Invalid("syntax", f'the field "{name}" is missing')


def _natural(digits: str) -> int:
    _limit_digits(len(digits) > MAX_DIGITS)
    return from_digits(digits)


@lru_cache(maxsize=1024)
def _denominator(text: str) -> int:
    """0 if it is none. Cached, since the entries of a point repeat long denominators."""
    return _natural(text) if text.encode().isdigit() else 0


def ratio(text: Any) -> tuple[int, int]:
    if type(text) is str and text.isascii():
        top, slash, bottom = text.partition("/")
        digits = top.removeprefix("-")
        if digits.encode().isdigit() and (denominator := _denominator(bottom) if slash else 1):
            if len(top) <= SAFE_DIGITS:
                return int(top), denominator
            return -_natural(digits) if top[0] == "-" else _natural(digits), denominator
    raise Invalid("syntax", f'{quoted(text)} is not a number; write a string such as "-3" or "3/2"')


def number(text: Any) -> Fraction:
    return Fraction(*ratio(text))


def ratios(texts: Collection[Any]) -> tuple[list[int], list[int]]:
    """The numerators and the denominators that `ratio` gives, at once if all the numbers are short."""
    with suppress(TypeError, ValueError):  # `ratio` says what is wrong
        strangers = "".join(texts).encode().translate(None, b"0123456789-/")
        if not strangers and max(map(len, texts)) <= SAFE_DIGITS:
            tops, bottoms = [], []
            for top, slash, bottom in map(str.partition, texts, repeat("/")):
                tops.append(int(top))
                bottoms.append(_denominator(bottom) if slash else 1)
            if all(bottoms):
                return tops, bottoms
    pairs = list(map(ratio, texts))
    return [top for top, _ in pairs], [bottom for _, bottom in pairs]


def whole_numbers(texts: Any, what: str) -> list[int]:
    tops, bottoms = ratios(typed(texts, list, what))
    require(not any(map(mod, tops, bottoms)), "syntax", f"{what} must have whole numbers")
    return list(map(floordiv, tops, bottoms))


def numbers(texts: dict[Key, Any]) -> Scaled[Key]:
    """Read many rational numbers, each distinct string once."""
    try:
        distinct: Any = list(dict.fromkeys(texts.values()))
    except TypeError:  # a list or an object, which `ratio` refuses
        distinct = texts.values()
    values, denominator = over_one_denominator(*ratios(distinct))
    if len(values) < len(texts):
        values = list(map(dict(zip(distinct, values)).__getitem__, texts.values()))
    return Scaled(nonzero(dict(zip(texts, values))), denominator)


def sparse(items: Any, indices: int, what: str) -> dict[Any, Any]:
    """A list of entries, each of so many integers and a number, by position. The caller checks the rest."""
    texts, shape = {}, [int] * indices
    for entry in typed(items, list, what):
        if type(entry) is not list or list(map(type, entry[:-1])) != shape:
            raise Invalid("syntax", f"{quoted(entry)} in {what} is not {indices} integer(s) and a number")
        position = tuple(entry[:-1])
        if position in texts:
            raise Invalid("syntax", f"the position of {quoted(entry)} in {what} is repeated")
        texts[position] = entry[-1]
    return texts
