from collections.abc import Sequence
from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__version__: str

_Timetable: TypeAlias = tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.int32]]

def cores() -> int: ...

@final
class Shop:
    def __new__(
        cls,
        *,
        stage_sizes: Sequence[int],
        machines: Sequence[tuple[float, int, Sequence[tuple[int, int]]]],
        casts: Sequence[tuple[int, int]],
        charges: Sequence[tuple[int, int | None, int | None, int]],
        durations: NDArray[np.int32],
        transports: NDArray[np.int32],
        ladles: Sequence[tuple[int | None, int, bool, int, int, float, float]],
        classes: Sequence[Sequence[int]],
        idle_rate: float,
        ladle_held_while_casting: bool,
        reheat_gap: int | None,
        weights: Sequence[float],
    ) -> Self: ...
