"""Drawing in screen pixels on an image that is finer, so that it stays sharp in print."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from PIL import Image, ImageColor, ImageDraw, ImageFilter
from PIL.ImageFont import FreeTypeFont

from transcenter.report.diagram.fonts import drawable
from transcenter.report.diagram.palette import INK
from transcenter.report.layout.styles import GREY
from transcenter.report.pages import Picture

SCALE = 2

Point: TypeAlias = tuple[float, float]
Box: TypeAlias = tuple[float, float, float, float]


@dataclass(frozen=True)
class Label:
    """A name and a figure after it, each with its font and color."""

    pieces: tuple[tuple[str, FreeTypeFont, str], ...]

    @classmethod
    def of(
        cls,
        name: str,
        figure: str = "",
        *,
        otherwise: str = "?",
        room: float = 190,
        size: int = 14,
        color: str = INK,
    ) -> "Label":
        """A name longer than `room` loses its middle, as names often differ only at the end."""
        whole, font = drawable(name, size * SCALE, otherwise)
        text, kept = whole, min(len(whole), 80) // 2
        while kept > 1 and font.getlength(text) > room * SCALE:
            kept -= 1
            text = f"{whole[:kept]}…{whole[-kept:]}"
        plain = drawable(figure, size * SCALE)[1]
        return cls(((text, font, color), (f"  {figure}" if figure else "", plain, GREY)))

    @property
    def width(self) -> float:
        return sum(font.getlength(text) for text, font, _ in self.pieces) / SCALE


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._image = Image.new("RGB", (width * SCALE, height * SCALE), "white")
        self._draw = ImageDraw.Draw(self._image, "RGBA")

    def polygon(self, points: Iterable[Point], color: str, opacity: float = 1.0) -> None:
        self._draw.polygon(_scaled(points), _tint(color, opacity))

    def box(self, box: Box, color: str, opacity: float = 1.0) -> None:
        left, top, right, bottom = box
        self.polygon([(left, top), (right, top), (right, bottom), (left, bottom)], color, opacity)

    def line(self, points: Iterable[Point], color: str, width: float, opacity: float = 1.0) -> None:
        self._draw.line(_scaled(points), _tint(color, opacity), max(1, round(width * SCALE)))

    def dot(self, at: Point, radius: float, color: str, outline: str | None = "white") -> None:
        corners = _scaled([(at[0] - radius, at[1] - radius), (at[0] + radius, at[1] + radius)])
        self._draw.ellipse(corners, color, outline, SCALE)

    def shape(
        self, at: Point, radius: float, corners: Iterable[Point], color: str, outline: str
    ) -> None:
        """Draw a polygon whose corners are given for a radius of 1, with a white rim around it."""
        points = _scaled((at[0] + x * radius, at[1] + y * radius) for x, y in corners)
        # Running on to the second corner closes the joint at the first.
        ring = [*points, *points[:2]]
        self._draw.line(ring, "white", 3 * SCALE, "curve")
        self._draw.polygon(points, color)
        self._draw.line(ring, outline, SCALE, "curve")

    def label(self, left: float, middle: float, label: Label, *, backed: bool = False) -> None:
        if backed:
            self.box((left - 3, middle - 8, left + label.width + 3, middle + 8), "white", 0.8)
        for text, font, color in label.pieces:
            self._draw.text((left * SCALE, (middle + 4.5) * SCALE), text, color, font, "ls")
            left += font.getlength(text) / SCALE

    def blur(self, radius: float) -> None:
        self._image.paste(self._image.filter(ImageFilter.GaussianBlur(radius * SCALE)))

    def picture(self, description: str) -> Picture:
        png = io.BytesIO()
        self._image.save(png, "PNG", compress_level=1)
        return Picture(png.getvalue(), self.width, self.height, description)


def figure(quantity: float) -> str:
    """
    >>> figure(1234567.8), figure(12.345), figure(0.00002)
    ('1,234,568', '12.3', '2e-05')
    """
    return f"{quantity:,.0f}" if 100 <= quantity < 1e15 else f"{quantity:.3g}"


def _scaled(points: Iterable[Point]) -> list[Point]:
    return [(x * SCALE, y * SCALE) for x, y in points]


def _tint(color: str, opacity: float) -> tuple[int, ...]:
    return (*ImageColor.getrgb(color), round(255 * opacity))
