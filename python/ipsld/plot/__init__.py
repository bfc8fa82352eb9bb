"""Figures, drawn with matplotlib. Each function takes and returns an Axes or a Figure, and none uses pyplot."""

from ipsld.plot.convergence import convergence
from ipsld.plot.gantt import gantt

__all__ = ["convergence", "gantt"]
