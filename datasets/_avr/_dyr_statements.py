"""Split the text of a ``.dyr`` file into statements, and remember where each word stands."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

LINE_END = re.compile(r"\r\n|\n|\r")

# Bytes of a legacy code page arrive as surrogates: 91 to 94 are curly quotes, and A0 is a no-break space.
_QUOTES = "'\"\u2018\u2019\u201c\u201d\udc91-\udc94"
_BLANKS = r"\s\0\x1a\ufeff\u200b\udca0"
_TOKEN = re.compile(
    rf"""(?P<comment>(?:@!|(?<![^\r\n\ufeff])[ \t]*[#!%])[^\r\n]*)
    |(?P<slash>/)[^\r\n]*
    |(?P<line_end>{LINE_END.pattern})
    |[{_QUOTES}](?P<quoted>[^{_QUOTES}\r\n]*)[{_QUOTES}]
    |(?P<bare>[^{_BLANKS},/][^{_BLANKS},/{_QUOTES}]*)""",
    re.VERBOSE,
)
_BUS = re.compile(r"[0-9]{1,9}")
_MODEL = re.compile(r"[A-Za-z][A-Za-z0-9_]{2,}")


class Word(NamedTuple):
    """A word without its quotes and padding. `start` and `end` are its place in the text, quotes and all."""

    text: str
    start: int
    end: int
    line: int
    quoted: bool


@dataclass(frozen=True)
class Statement:
    """The words of one record, or of stray text, and the place of the slash that ends them."""

    words: list[Word]
    slash: int | None

    @property
    def end(self) -> int:
        return self.words[-1].end if self.slash is None else self.slash + 1


def statements(text: str) -> Iterator[Statement]:
    """A statement ends at its slash or, if that is missing, where the next record starts."""
    words: list[Word] = []
    line = 1
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup
        if kind in ("quoted", "bare"):
            words.append(Word(token[kind].strip(), *token.span(), line, kind == "quoted"))
            if len(words) > 2 and _starts_another(words):
                yield Statement(words[:-2], None)
                words = words[-2:]
        elif kind == "slash" and words:
            yield Statement(words, token.start())
            words = []
        elif kind == "line_end":
            line += 1
    if words:
        yield Statement(words, None)


def is_heading(words: list[Word]) -> bool:
    """Whether the first two words are a bus number and a model's name."""
    return len(words) > 1 and bool(_MODEL.fullmatch(words[1].text) and _BUS.fullmatch(words[0].text))


def is_user_written(words: list[Word]) -> bool:
    """``USRMDL``, ``USRLOD`` and their like give the model's own name after the id."""
    return is_heading(words) and words[1].text.upper().startswith("USR")


def _starts_another(words: list[Word]) -> bool:
    """Whether the last two words open a new record, though no slash has closed the one before."""
    if not is_heading(words[-2:]):
        return False
    before, bus, model = words[-3:]
    if is_user_written(words) and len(words) == 4:
        return False
    if bus.line > before.line:
        return model.quoted or model.line == bus.line
    return model.quoted and is_heading(words)  # stray text before a record may be meant to disable it
