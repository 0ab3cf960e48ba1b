"""A picture: something that can draw itself on a matplotlib figure."""

from __future__ import annotations

import base64
import io
import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...files import require_path, write_atomically

# The pixels at which a picture is shown if the cell has room; it has a third more, for dense screens.
_DPI, _SHOWN = 140, 3 / 4
# Flat colours need no more, and a stored notebook shrinks to a third.
_COLOURS = 256
# Without their dates, the same picture gives the same file.
_VECTOR_FORMATS: dict[str, dict[str, None]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
_PAGE = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="light dark">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>exactfra</title>
<body style="font-family:sans-serif">
{}
</body></html>
"""
_ON_PAPER = {"text.parse_math": False, "font.size": 12, "svg.hashsalt": "exactfra"}
# A stored image cannot know the theme. So it has no background, and a grey that is 4:1 to white and to black.
_ON_ANY_THEME = {
    **_ON_PAPER,
    **dict.fromkeys(["figure.facecolor", "axes.facecolor"], "none"),
    **dict.fromkeys(
        ["text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"], "#7a7a7a"
    ),
}


@dataclass(frozen=True)
class Picture:
    """Jupyter shows it. Elsewhere, `show` opens a window and `save` writes a file."""

    kind: str
    _draw: Callable[[Any], None] = field(repr=False)
    #: Given a still image in HTML, wraps it in a figure that the reader can move.
    _live: Callable[[str], str] | None = field(default=None, repr=False)

    def figure(self) -> Any:
        """A new matplotlib `Figure` with the picture, to change as you like."""
        from matplotlib.figure import Figure

        return self._drawn(Figure, _ON_PAPER)

    def show(self) -> None:
        """Open matplotlib's window, in which a cone can be turned."""
        from matplotlib import pyplot

        self._drawn(pyplot.figure, _ON_PAPER)
        pyplot.show()

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write a .png, .svg, .pdf or .html file. An .html file moves as in Jupyter, without a network."""
        require_path(path)
        suffix = Path(path).suffix.lower()
        if suffix == ".png":
            return write_atomically(path, self._png(_ON_PAPER)[0])
        if suffix == ".html":
            return write_atomically(path, _PAGE.format(self._html(*self._png(_ON_ANY_THEME))))
        if suffix not in _VECTOR_FORMATS:
            raise InputError(f"{path}: the name of a picture must end in .png, .svg, .pdf or .html")
        content = self._rendered(_ON_PAPER, format=suffix[1:], metadata=_VECTOR_FORMATS[suffix])
        return write_atomically(path, content)

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, Any]]:
        png, width = self._png(_ON_ANY_THEME)
        if self._live:
            return {"text/html": self._html(png, width)}, {}
        return {"image/png": base64.b64encode(png).decode()}, {"image/png": {"width": width}}

    def _drawn(self, new_figure: Callable[..., Any], look: dict[str, Any]) -> Any:
        """The user's own style is set aside, so that names are never read as TeX."""
        from matplotlib import style

        with style.context(["default", look]):
            figure = new_figure(layout="constrained")
            self._draw(figure)
        return figure

    def _rendered(self, look: dict[str, Any], **options: Any) -> bytes:
        from matplotlib import style
        from matplotlib.figure import Figure

        stream = io.BytesIO()
        with warnings.catch_warnings(), style.context(["default", look]):
            warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script shows as boxes
            self._drawn(Figure, look).savefig(stream, dpi=_DPI, **options)
        return stream.getvalue()

    def _png(self, look: dict[str, Any]) -> tuple[bytes, int]:
        """The file, and the width at which to show it."""
        from PIL import Image  # matplotlib's own dependency

        image, stream = Image.open(io.BytesIO(self._rendered(look, format="png"))), io.BytesIO()
        if look is _ON_PAPER:
            small = image.convert("RGB").quantize(
                _COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
            )
        else:
            small = image.quantize(_COLOURS, Image.Quantize.FASTOCTREE)  # the only method that keeps alpha
        small.save(stream, "png")
        return stream.getvalue(), round(image.width * _SHOWN)

    def _html(self, png: bytes, width: int) -> str:
        source = "data:image/png;base64," + base64.b64encode(png).decode()
        image = f'<img src="{source}" width="{width}" style="max-width:100%" alt="{self.kind} picture">'
        return self._live(image) if self._live else image
