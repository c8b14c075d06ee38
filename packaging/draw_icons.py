"""Draw the icons and the installer's picture from resources/icons/hsip.svg. Run it in the development environment."""

from __future__ import annotations

from common import ICONS, PACKAGING
from PIL import Image, ImageQt
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

SIZES = (256, 64, 48, 32, 24, 16)


def drawn(size: int) -> Image.Image:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICONS / "hsip.svg")).render(painter)
    return ImageQt.fromqimage(image)


if __name__ == "__main__":
    largest, *smaller = map(drawn, SIZES)
    largest.save(ICONS / "hsip.png", optimize=True)
    largest.save(ICONS / "hsip.ico", sizes=[(size, size) for size in SIZES], append_images=smaller)
    side, sign = Image.new("RGB", (164, 314), "#1559b7"), drawn(140)  # the size that NSIS asks for
    side.paste(sign, (12, 28), sign)
    side.quantize().save(PACKAGING / "windows" / "side.bmp")
