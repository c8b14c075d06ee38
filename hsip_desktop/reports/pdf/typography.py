"""The report's fonts and colors, and text that is measured before it is drawn. Nothing here reads markup."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal

from reportlab.lib.colors import Color, HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from hsip_desktop.paths import RESOURCES

REGULAR, BOLD = "Roboto-Regular", "Roboto-Bold"
INK, GRAY, NAVY, WHITE = "#1b2430", "#566170", "#12395b", "#ffffff"
RULE, HAIRLINE, WASH, TINT = "#8d98a6", "#d9dee5", "#f4f6f9", "#e4ecf4"
STAND_IN = "\N{REPLACEMENT CHARACTER}"
ELLIPSIS = "\N{HORIZONTAL ELLIPSIS}"

Align = Literal["left", "center", "right"]
_missing: ContextVar[set[str] | None] = ContextVar("missing", default=None)


@cache
def load_fonts() -> dict[str, dict[str, float]]:
    """Register both fonts, and return the width of each letter in each, in ems."""
    widths = {}
    for name in (REGULAR, BOLD):
        font = TTFont(name, str(RESOURCES / "fonts" / f"{name}.ttf"))
        pdfmetrics.registerFont(font)
        widths[name] = {chr(code): width / 1000 for code, width in font.face.charWidths.items()}
    return widths


@cache
def ink(color: str) -> Color:
    """ReportLab is slow to read a color from text, and would do so for every mark."""
    return HexColor(color)


@lru_cache(maxsize=4096)
def _drawn_as(letter: str) -> str:
    if letter.isspace():
        return letter if letter in "\n\N{NO-BREAK SPACE}" else " "
    if unicodedata.category(letter) in ("Cc", "Cf"):
        return ""
    for spelling in (letter, unicodedata.normalize("NFKC", letter)):
        if all(each in widths for widths in load_fonts().values() for each in spelling):
            return spelling
    return STAND_IN


def printable(text: str) -> str:
    """The text in letters that the fonts have. Any other becomes a visible stand-in."""
    if text.isascii() and text.isprintable():
        return text
    composed = unicodedata.normalize("NFC", text)
    shown = "".join(map(_drawn_as, composed))
    if STAND_IN in shown and (missing := _missing.get()) is not None:
        missing.update(letter for letter in composed if letter != _drawn_as(letter) == STAND_IN)
    return shown


@lru_cache(maxsize=65_536)
def _ems(font: str, text: str) -> float:
    widths = load_fonts()[font]
    return sum(widths.get(letter, 0) for letter in text)


@contextmanager
def watching_for_missing_letters() -> Iterator[set[str]]:
    """Collects every letter that is measured or drawn meanwhile and that the fonts lack."""
    missing: set[str] = set()
    token = _missing.set(missing)
    try:
        yield missing
    finally:
        _missing.reset(token)


@dataclass(frozen=True)
class Type:
    """A size in points, a weight and a color."""

    size: float
    font: str = REGULAR
    color: str = INK
    spacing: float = 1.3

    @property
    def leading(self) -> float:
        return self.size * self.spacing

    @property
    def bold(self) -> Type:
        return replace(self, font=BOLD)

    def colored(self, color: str) -> Type:
        return replace(self, color=color)

    def width(self, text: str) -> float:
        return self.size * _ems(self.font, printable(text))

    def widest(self, texts: Iterable[str]) -> float:
        """Room for any of the texts in either weight. Some words are narrower in bold."""
        distinct, weights = set(texts), (replace(self, font=REGULAR), self.bold)
        return max((weight.width(text) for weight in weights for text in distinct), default=0)

    def wrap(self, text: str, width: float, most: int | None = None) -> list[str]:
        """Lines no wider than `width`. A longer word is broken; past `most` lines, the last ends in an ellipsis."""
        lines = []
        for paragraph in printable(text).split("\n"):
            if self.width(paragraph) <= width + 1e-6:
                lines.append(paragraph)
                continue
            line = ""
            for word in filter(None, paragraph.split(" ")):
                longer = f"{line} {word}" if line else word
                if self.width(longer) <= width + 1e-6:
                    line = longer
                    continue
                lines += [line] if line else []
                while (count := self._letters_within(word, width)) < len(word):
                    count = word.rfind("-", 1, count) + 1 or count
                    lines.append(word[:count])
                    word = word[count:]
                line = word
            lines.append(line)
        if most is not None and len(lines) > most:
            last = " ".join(lines[most - 1 : most + 1])
            lines[most - 1 :] = [last[: self._letters_within(last, width - self.width(ELLIPSIS))].rstrip() + ELLIPSIS]
        return lines

    def shortened(self, text: str, width: float) -> str:
        return self.wrap(" ".join(text.split()), width, most=1)[0]

    def shrunk_to(self, text: str, width: float) -> Type:
        """This type, or a smaller one in which the text fits on one line."""
        return replace(self, size=self.size * min(1, width / max(self.width(text), 1e-6)))

    def baseline(self, middle: float) -> float:
        return middle - self.size * 0.355

    def draw(self, canvas: Canvas, x: float, middle: float, text: str, align: Align = "left") -> None:
        """One line, with the middle of its capitals at the height `middle`."""
        if text:
            canvas.setFont(self.font, self.size)
            canvas.setFillColor(ink(self.color))
            shift = 0 if align == "left" else self.width(text) / (2 if align == "center" else 1)
            canvas.drawString(x - shift, self.baseline(middle), printable(text))

    def draw_lines(self, canvas: Canvas, x: float, top: float, lines: list[str], align: Align = "left") -> float:
        """Draw downward from `top`, and return the height below the last line."""
        for number, line in enumerate(lines):
            self.draw(canvas, x, top - (number + 0.5) * self.leading, line, align)
        return top - len(lines) * self.leading

    def _letters_within(self, text: str, width: float) -> int:
        widths = load_fonts()[self.font]
        for count, letter in enumerate(text):
            width -= widths.get(letter, 0) * self.size
            if width < -1e-6:
                return max(count, 1)
        return len(text)


TITLE = Type(24, BOLD, NAVY, 1.18)
HEADING = Type(16, BOLD, NAVY, 1.22)
CAPTION = Type(10, BOLD, NAVY)
BODY = Type(10, spacing=1.42)
SUBTITLE = Type(8.5, color=GRAY)
NOTE = Type(7.5, color=GRAY, spacing=1.35)
LABEL = Type(7.5, spacing=1.15)


def rule(canvas: Canvas, x1: float, y1: float, x2: float, y2: float, color: str = HAIRLINE, width: float = 0.5) -> None:
    canvas.setStrokeColor(ink(color))
    canvas.setLineWidth(width)
    canvas.line(x1, y1, x2, y2)


def fill(canvas: Canvas, x: float, y: float, width: float, height: float, color: str) -> None:
    canvas.setFillColor(ink(color))
    canvas.rect(x, y, width, height, stroke=0, fill=1)
