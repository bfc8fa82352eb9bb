from collections.abc import Callable, Sequence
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

@final
class Evaluator:
    def __new__(cls, shop: Shop, threads: int) -> Self: ...
    def values(self, orders: object) -> float | NDArray[np.float64] | None: ...
    def parts(self, orders: object) -> NDArray[np.float64] | None: ...
    def best_edit(self, order: object, place: int, swap: bool) -> tuple[NDArray[np.int64], float] | None: ...
    def fill_by_rule3(self, orders: NDArray[np.int64], seed: int) -> None: ...
    def timetable(self, order: NDArray[np.int64]) -> tuple[_Timetable, list[float]]: ...

@final
class Order:
    @property
    def value(self) -> float: ...

@final
class Breeder:
    def __new__(cls, shop: Shop, seed: int, threads: int) -> Self: ...
    @property
    def slice(self) -> int: ...
    @property
    def minute_price(self) -> float: ...
    def is_valid(self, order: Order) -> bool: ...
    def adopt(self, order: NDArray[np.int64]) -> Order: ...
    def breed(
        self, requests: Sequence[tuple[int, int, Order | None, Order | None]], most: int, spend: Callable[[int], bool]
    ) -> tuple[list[list[Order]], Order | None, int]: ...
    def anneal(self, start: Order, temperature: float, steps: int) -> tuple[Order, Order]: ...
    def timetable(self, order: Order) -> _Timetable: ...
