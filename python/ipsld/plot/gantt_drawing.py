"""One span of a timeline on one Axes."""

import math
from collections import defaultdict
from itertools import groupby
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ipsld.plot.bar_label import BarLabel
from ipsld.plot.canvas import quiet_frame
from ipsld.plot.fonts import plain_text
from ipsld.plot.time_axis import mark_time
from ipsld.view import style
from ipsld.view.figures import headlines
from ipsld.view.style import STYLES, Kind
from ipsld.view.text import printable, shortened
from ipsld.view.timeline import Bar, Row, Timeline

_INCHES_A_ROW, _MOST_INCHES = 0.27, 30.0
_MOST_LABELS = 2000  # in one span; past this none would fit
_MOST_ROW_NAMES = 200
_FLAME = {"marker": "^", "markersize": 5.5, "markeredgecolor": "white", "markeredgewidth": 0.4}


class Strip:
    """Every machine, and the ladles that are in use, from `start` to `end`."""

    def __init__(self, timeline: Timeline, start: float, end: float) -> None:
        self.plan, self.start, self.end = timeline.plan, start, end
        self.rows: list[tuple[Row, float]] = []
        self.bars: dict[Kind, list[tuple[Bar, float]]] = defaultdict(list)
        self.depth = 0.0
        for row in timeline.rows:
            bars = [bar for bar in row.bars if bar.end >= start and bar.start <= end]
            if row.stage or bars:
                first_ladle = row.stage is None and self.rows[-1][0].stage is not None
                self.depth += 1 + style.CASTER_HEADROOM * row.is_caster + style.LADLE_HEADROOM * first_ladle
                self.rows.append((row, self.depth - 0.5))
                for bar in bars:
                    self.bars[bar.kind].append((bar, self.depth - 0.5))

    @property
    def inches_high(self) -> float:
        return min(_MOST_INCHES, max(2.0, self.depth * _INCHES_A_ROW))

    def draw(self, ax: Axes, *, heading: bool = True) -> None:
        names = [self.plan.title, *(row.name for row, _ in self.rows), *self.plan.colour_of, *self.plan.operations]
        font = plain_text(names)
        quiet_frame(ax)
        margin = (self.end - self.start) * 0.006
        ax.set(xlim=(self.start - margin, self.end + margin), ylim=(self.depth + 0.1, -0.1))
        mark_time(ax, self.plan.clock)
        ax.grid(False)
        ax.grid(True, axis="x", color=style.RULE, linewidth=0.5)
        self._draw_rows(ax, font)
        for kind in STYLES:
            if self.bars[kind]:
                self._draw_bars(ax, kind)
        self._draw_labels(ax, font)
        self._draw_now(ax)
        if heading:
            self._draw_heading(ax, font)

    def _draw_rows(self, ax: Axes, font: dict[str, Any]) -> None:
        named = self.rows[:: math.ceil(len(self.rows) / _MOST_ROW_NAMES)]
        ax.set_yticks([y for _, y in named], [shortened(row.name, 24) for row, _ in named], **font)
        size = max(5.0, min(9.0, ax.bbox.height / ax.figure.dpi * 72 / self.depth * 0.8))
        ax.tick_params(axis="y", length=0, labelcolor=style.INK, labelsize=size)
        for number, (stage, group) in enumerate(groupby(self.rows, lambda placed: placed[0].stage)):
            rows = list(group)
            top, bottom = rows[0][1] - 0.5 - style.CASTER_HEADROOM * rows[0][0].is_caster, rows[-1][1] + 0.5
            if stage is None:
                ax.axhline(top - style.LADLE_HEADROOM / 2, color=style.MUTED, linewidth=0.8)
                where = {"xycoords": ("axes fraction", "data"), "xytext": (4, 0), "textcoords": "offset points"}
                label: dict[str, Any] = {"rotation": 270, "va": "center", "color": style.MUTED, "size": 9, **where}
                ax.annotate("ladles", (1, (top + bottom) / 2), **label)
                ax.annotate("machines", (1, top / 2), **label)
            elif number % 2 == 0:
                ax.axhspan(top, bottom, color=style.BAND, linewidth=0, zorder=0)

    def _draw_bars(self, ax: Axes, kind: Kind) -> None:
        look, bars = STYLES[kind], sorted(self.bars[kind], key=lambda placed: placed[0].changed)
        boxes = [
            [(b.start, y + look.top), (b.end, y + look.top), (b.end, y + look.bottom), (b.start, y + look.bottom)]
            for b, y in bars
        ]
        thin = 0.0 if len(bars) > _MOST_LABELS else 0.6
        shapes = PolyCollection(
            boxes,
            facecolors=[look.colour or self.plan.colour_of[bar.cast or ""] for bar, _ in bars],
            edgecolors=look.hatch or [style.INK if bar.changed else "white" for bar, _ in bars],
            linewidths=[0.9 if bar.changed else thin if look.hatch or not look.colour else 0 for bar, _ in bars],
            hatch="/////" if look.hatch else None,
            alpha=0.35 if kind == "cast" else None,
            label=f"_{kind}",
            zorder=2,
        )
        ax.add_collection(shapes, autolim=False)
        if kind == "heating":
            lit = [bar.start for bar, _ in bars], [y for _, y in bars]
            ax.plot(*lit, linestyle="", color=look.colour, zorder=4, scalex=False, scaley=False, **_FLAME)

    def _draw_labels(self, ax: Axes, font: dict[str, Any]) -> None:
        labelled = [(bar, bar.label, y) for bars in self.bars.values() for bar, y in bars if bar.label]
        for bar, label, y in labelled if len(labelled) <= _MOST_LABELS else ():
            band = y + STYLES[bar.kind].top, y + STYLES[bar.kind].bottom
            ax.add_artist(BarLabel(printable(label), (bar.start, bar.end), band, color=style.INK, zorder=3, **font))

    def _draw_now(self, ax: Axes) -> None:
        now = self.plan.outcome.now
        if now is not None and now >= self.start:
            ax.axvspan(self.start, now, color="white", alpha=0.45, linewidth=0, zorder=2.5)
            ax.axvline(now, color=style.ALERT, linewidth=1.4, zorder=5, label="_now")

    def _draw_heading(self, ax: Axes, font: dict[str, Any]) -> None:
        shown = ("makespan", "cost", "energy", "ladles used", "changes")
        facts = [f"{line.label} {line.text}" for line in headlines(self.plan) if line.label in shown]
        facts += [f"rules broken {len(self.plan.violations)}"] if self.plan.violations else []
        title = "   ·   ".join([shortened(self.plan.title, 40), *facts])
        ax.set_title(title, loc="left", color=style.INK, fontsize=11, pad=26, **font)
        keys = self._keys()
        ax.legend(
            list(keys.values()),
            list(keys),
            handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
            **{"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": len(keys), "frameon": False, "borderpad": 0},
            **{"fontsize": 8.5, "labelcolor": style.MUTED, "borderaxespad": 0.5, "columnspacing": 1.5},
        )

    def _keys(self) -> dict[str, Any]:
        keys: dict[str, Artist | tuple[Artist, ...]] = {
            "charge, coloured by cast": tuple(Patch(color=colour, linewidth=0) for colour in style.CAST_COLOURS[:3])
        }
        for kind, look in STYLES.items():
            if look.legend and self.bars[kind] and look.hatch:
                keys[look.legend] = Patch(facecolor=look.colour, edgecolor=look.hatch, hatch="/////", linewidth=0.6)
            elif look.legend and self.bars[kind]:
                line: dict[str, Any] = _FLAME | {"markersize": 9} if kind == "heating" else {}
                thickness = (look.bottom - look.top) * _INCHES_A_ROW * 72
                keys[look.legend] = Line2D([], [], color=look.colour, lw=thickness, solid_capstyle="butt", **line)
        if self.plan.outcome.changes:
            keys["changed"] = Patch(facecolor="white", edgecolor=style.INK, linewidth=0.9)
        if (now := self.plan.outcome.now) is not None:
            keys[f"now, {self.plan.clock.phrase(now)}"] = Line2D(
                [], [], color=style.ALERT, linestyle="", marker="|", markersize=10, markeredgewidth=1.4
            )
        return keys
