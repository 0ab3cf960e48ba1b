"""Which lines of an MPS file are headers, comments and data.

Names may look like keywords or begin like comments, and data need not be indented. So a line that could be
data is never passed over without a notice.
"""

import re
from collections.abc import Container, Iterator

from ..scalars.literals import Memo, is_number, shown
from .mps_fields import Dialect
from .parsed import LineError

SETTINGS = ("OBJSENSE", "OBJSEN", "OBJNAME")  # their one value may follow on the same line
UNSUPPORTED = {
    *("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS"),
    *("GENCONS", "PWLOBJ", "USERCUTS"),
}
_PAIRED = ("COLUMNS", "RHS", "RANGES")  # their lines begin with a name, and hold pairs of a row and a value
_TABLES = ("ROWS", "LAZYCONS", *_PAIRED, "BOUNDS")
KEYWORDS = {"NAME", *SETTINGS, *_TABLES, "ENDATA", *UNSUPPORTED}
_PULP_MAXIMISES = re.compile(r"\*\s*SENSE\s*:\s*MAX", re.IGNORECASE)


class Lines:
    """Iterates over the fields of each line of data, with `number` and `section` kept up to date.

    `rows` and `columns` are the names that the reader has met so far.
    """

    def __init__(
        self, texts: list[str], dialect: Dialect, rows: Container[str], columns: Container[str]
    ) -> None:
        self.texts, self.dialect, self.rows, self.columns = texts, dialect, rows, columns
        self.number, self.section = 0, ""
        self.sense_comment: int | None = None
        #: The first line of each kind that was passed over in doubt, by what is said of it.
        self.doubts: dict[str, int] = {}
        self._last_data = self._last_header = " "

    def __iter__(self) -> Iterator[list[str]]:
        split, remarks = self.dialect.split, self.dialect.before_remark
        is_keyword = Memo[str, bool](lambda word: word.upper() in KEYWORDS)
        for number, text in enumerate(self.texts, 1):
            self.number = number
            fields = split(text)
            if not fields or (fields[0][0] in "*#" and self._is_comment(text, fields)):
                continue
            if remarks and (start := remarks.match(text)):
                fields = split(self._without_remark(text, start.end()))
                if not fields:
                    continue
            if self.section == "ENDATA":
                self._after_end(fields)
            elif is_keyword[fields[0]] and self._is_header(text, fields):
                self.section, self._last_header = fields[0].upper(), text
                if self.section in SETTINGS:
                    self._require_value(fields)
                    yield from filter(None, [fields[1:]])
            else:
                self._last_data = text
                yield fields
        if self.section != "ENDATA":
            self.number = len(self.texts) - (not self.texts[-1])
            raise LineError("the file ends without ENDATA; is it cut off?")

    def _doubt(self, what: str) -> None:
        self.doubts.setdefault(what, self.number)

    def _is_comment(self, text: str, fields: list[str]) -> bool:
        """Only a star in the first column is a comment by the format's rules. Names may begin so too."""
        if _PULP_MAXIMISES.match(text):
            self.sense_comment = self.number
        if self.section not in _PAIRED:
            return True
        words = text.split()
        has_pair = any(2 <= len(each) <= 5 and each[-2] in self.rows for each in (fields, words))
        is_name = bool(fields[0].strip("*#")) or fields[0] in self.rows
        may_be_data = text[0].isspace() or (text[0] == "#" and not self._last_data[0].isspace())
        if may_be_data and has_pair and (is_name or len(fields) % 2):
            return False
        has_a_field = is_number(words[-1]) or any(map(self._is_declared, words))
        if is_name and (has_pair or (may_be_data and has_a_field)):
            self._doubt("is taken as a comment, though it looks like data")
        return True

    def _is_declared(self, name: str) -> bool:
        return name in self.rows or name in self.columns

    def _without_remark(self, text: str, start: int) -> str:
        word = text[start:].split()[0]
        if self._is_declared(word):
            return text
        if word.strip("$*"):
            self._doubt(f"has a {word[0]} that is taken to begin a comment, though it could begin a name")
        return text[:start]

    def _is_header(self, text: str, fields: list[str]) -> bool:
        """A set or a column may be called RHS, and a header may be followed by a name."""
        keyword = fields[0].upper()
        if len(fields) == 1:  # a name whose value is missing does not stand where the headers do
            is_set_back = text[0].isspace() and not self._last_header[0].isspace()
            return not (is_set_back and self._is_declared(fields[0]))
        if self.section not in _TABLES:
            if keyword in _TABLES and len(fields) > 2:
                raise LineError(f"{keyword} is followed by {shown(' '.join(fields[1:]))}; begin a new line")
            return True
        if text[0].isspace() or keyword in (self.section, "NAME"):
            return False
        if keyword in UNSUPPORTED:
            return len(fields) == 2 or fields[-2] not in self.rows
        is_entry = is_number(fields[1]) or (fields[1] in self.rows and keyword != "OBJNAME")
        return len(fields) == 2 and not is_entry

    def _require_value(self, fields: list[str]) -> None:
        following = (text.split() for text in self.texts[self.number :] if text[:1] not in "*#")
        words = next(filter(None, following), ["ENDATA"])
        if len(fields) == 1 and words[0].upper() in KEYWORDS - {"RHS"} and len(words) == 1:
            raise LineError(f"{self.section} has no value")

    def _after_end(self, fields: list[str]) -> None:
        if fields[0].upper() in UNSUPPORTED:  # some programs append their quadratic part
            raise unsupported(fields[0].upper())
        if fields != ["ENDATA"]:
            self._doubt("follows ENDATA, and is not read")


def unsupported(section: str) -> LineError:
    return LineError(f"the section {section} is not supported; write cones in a CBF file")
