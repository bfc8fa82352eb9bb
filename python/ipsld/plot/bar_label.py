"""A bar's label, which decides when it is drawn whether it fits, and so suits any size and zoom."""

from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from ipsld.view.text import width

LETTER_WIDTH = 0.64  # of the font's size: that of a digit
_LARGEST, _SMALLEST = 9.0, 5.0


class BarLabel(Text):
    def __init__(self, text: str, span: tuple[float, float], band: tuple[float, float], **style: Any) -> None:
        super().__init__(sum(span) / 2, sum(band) / 2, text, ha="center", va="center_baseline", **style)
        self.set(in_layout=False, rotation_mode="anchor")
        self._span, self._band = span, band

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes is not None
        first, last = self.axes.get_xlim()
        start, end = max(self._span[0], first), min(self._span[1], last)
        (left, top), (right, bottom) = self.axes.transData.transform([(start, self._band[0]), (end, self._band[1])])
        point = float(renderer.points_to_pixels(1.0))
        across, high = (right - left) / point - 1, abs(top - bottom) / point
        length = width(self.get_text()) * LETTER_WIDTH
        level, upright = min(across / length, high * 0.8), min((high - 1) / length, across)
        size, rotation = (level, 0) if level >= _SMALLEST else (upright, 90)
        if size >= _SMALLEST:
            # Half points, so that few sizes of the font are loaded.
            self.set_fontsize(min(_LARGEST, int(size * 2) / 2))
            self.set_rotation(rotation)
            self.set_x((start + end) / 2)
            super().draw(renderer)
