"""The layout of an MPS file: its sections, and the fields of its lines in each dialect.

Fixed files may have spaces in names. Both dialects may have blank set names, "*" comment lines, and "$"
comments after the data or on a line of their own.
"""

import re
from collections.abc import Iterator

from ..errors import InputError
from ..fields.decimals import quoted
from .files import numbered_lines
from .lines import Scanner

_UNSUPPORTED_SECTIONS = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS", "HESSIAN"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS", "REFROW"), "special ordered sets"),
    **dict.fromkeys(("LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS"), "cuts and lazy constraints"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "SCENARIOS": "several scenarios",
}
_SECTIONS = {"NAME", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SECTIONS |= {"OBJSENSE", "OBJSENS", "OBJSEN"}
_GLPK = re.compile(r"\* Format: +(Fixed|Free) MPS")
# A remark after a header. With no space after it, the $ could start a name.
_REMARK = re.compile(r"(?i)((?:ROWS|COLUMNS|RHS|RANGES|BOUNDS|ENDATA|OBJSENSE(?:\s+\w+)?))\s+\$\s.*")
# Fields start in columns 2, 5, 15, 25, 40 and 50. A last number may run over, and a card may be numbered.
_FIXED = re.compile(
    r" (..) (.{8})  (.{8})  (?:(.{12})   (?:(.{8})  (.{12}) {11}\S*+|(.{8})   *+(\S*+)|(\$.*+))| *+(\S+)) *+"
)


def fixed_fields(line: str) -> list[str]:
    """The fields that are not blank; the second is kept even so, except in ROWS."""
    if "\t" in line or not (match := _FIXED.fullmatch(line.ljust(80))):
        raise InputError("the fields are not in the columns of fixed MPS, as those of the lines above are")
    kind, name, *others = [field.strip() for field in match.groups("")]
    return ([kind, name] if kind else [name]) + [field for field in others if field]


def free_fields(line: str) -> list[str]:
    return line.split(None, 6)


class Cards(Scanner):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.title, self.has_rows, self.is_from_glpk = "", False, False
        # The last line that was read, and the line of PuLP's comment on the sense.
        self.reached = self.maximising_comment = 0

    def data(self) -> Iterator[tuple[str, str]]:
        """The lines of data with their sections."""
        section = ""
        for number, line in numbered_lines(self.text):
            self.line = self.reached = number
            if line[0] == "*":
                if line.upper().startswith("*SENSE:MAX"):
                    self.maximising_comment = number
                self.is_from_glpk |= bool(_GLPK.match(line))
                continue
            if "$" in line and (remarked := _REMARK.fullmatch(line)):
                line = remarked[1]
            word, *rest = line.split(None, 1)
            if (rest and line[0].isspace() and section) or not self.is_header(word, rest, section):
                yield section, line
                continue
            if section == "ENDATA":
                raise InputError("the file goes on after ENDATA")
            section = word.upper()
            self.has_rows |= section == "ROWS"
            if section == "NAME":
                self.title = "".join(rest)
            elif rest:
                yield section, rest[0]
        if section != "ENDATA":
            raise InputError("the file ends without ENDATA, so it may be cut short")

    def is_header(self, word: str, rest: list[str], section: str) -> bool:
        keyword = word.upper()
        # In free format a line of data may start in column 1, with any name.
        if rest and keyword != "NAME" and len(rest[0].split(None, 1)) > 1 and keyword != "CSECTION":
            return keyword == "OBJNAME" and not self.has_rows
        if keyword in _UNSUPPORTED_SECTIONS:
            raise InputError(f"the section {keyword} is not supported: {_UNSUPPORTED_SECTIONS[keyword]}")
        if keyword == "NAME":
            return not self.has_rows or section == "ENDATA"
        if keyword in _SECTIONS:
            return not rest or keyword.startswith("OBJ")
        if not rest and section in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"):
            raise InputError(f"{quoted(word)} is not a section of MPS")
        return False
