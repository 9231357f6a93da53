"""Machine code from plain Python arithmetic, for sums whose pattern is only known when a run starts.

The function is run once on `Number`s, which write down what is done to them. Its loops and branches are
therefore unrolled, and cannot depend on a Number. LLVM compiles the list in some hundredths of a second,
and the code is kept in the cache folder.
"""

import struct
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from plantsim.compiling.machine_code import MachineCode


class Number:
    """A float that the compiled code will hold. Sums with 0 and products with 0 or 1 are not written.

    `ready` is about how many of the processor's cycles must pass before it is known.
    """

    __slots__ = ("lines", "name", "ready")

    def __init__(self, lines: list[str], instruction: str, ready: int = 0) -> None:
        self.lines, self.name, self.ready = lines, f"%n{len(lines)}", ready
        lines.append(f"{self.name} = {instruction}")

    def _with(self, operation: str, first: Any, second: Any) -> "Number":
        cycles = ready(first, second) + (13 if operation == "fdiv" else 3)
        return Number(self.lines, f"{operation} contract nsz double {_text(first)}, {_text(second)}", cycles)

    def __add__(self, other: Any) -> Any:
        return self if other == 0 else self._with("fadd", self, other)

    def __sub__(self, other: Any) -> Any:
        return self if other == 0 else self._with("fsub", self, other)

    def __rsub__(self, other: Any) -> Any:
        return self._with("fsub", other, self)

    def __mul__(self, other: Any) -> Any:
        return 0.0 if other == 0 else self if other == 1 else self._with("fmul", self, other)

    def __truediv__(self, other: Any) -> Any:
        return self._with("fdiv", self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return 0.0 if other == 0 else self._with("fdiv", other, self)

    def __neg__(self) -> "Number":
        return Number(self.lines, f"fneg double {self.name}", self.ready)

    def __abs__(self) -> "Number":
        return Number(self.lines, f"call double @llvm.fabs.f64(double {self.name})", self.ready)

    __radd__, __rmul__ = __add__, __mul__


def _text(value: Any) -> str:
    return value.name if isinstance(value, Number) else f"0x{struct.pack('>d', value).hex()}"


def ready(*values: Any) -> int:
    return max(getattr(value, "ready", 0) for value in values)


def total(values: Iterable[Any]) -> Any:
    """Their sum. The two that are known first are always added next, so that it is ready soonest."""
    waiting = [value for value in values if value != 0] or [0.0]
    while len(waiting) > 1:
        waiting.sort(key=ready, reverse=True)
        waiting.append(waiting.pop() + waiting.pop())
    return waiting[0]


def if_less(first: Any, second: Any, then: Any, otherwise: Any) -> Any:
    """`then if first < second else otherwise`."""
    number = next((each for each in (first, second) if isinstance(each, Number)), None)
    if number is None:
        return then if first < second else otherwise
    test = Number(number.lines, f"fcmp olt double {_text(first)}, {_text(second)}")
    choice = f"select i1 {test.name}, double {_text(then)}, double {_text(otherwise)}"
    return Number(number.lines, choice, ready(first, second, then, otherwise) + 2)


def larger(first: Any, *others: Any) -> Any:
    for other in others:
        first = if_less(first, other, other, first)
    return first


def smaller(first: Any, second: Any) -> Any:
    return if_less(second, first, second, first)


class _Floats:
    """One field of a record, read and written as an array."""

    def __init__(self, lines: list[str], record: str, start: int) -> None:
        self.lines, self.record, self.start = lines, record, start
        self.known: dict[int, Any] = {}

    def _place(self, index: int) -> str:
        return Number(self.lines, f"getelementptr double, ptr {self.record}, i64 {self.start + index}").name

    def __getitem__(self, index: int) -> Any:
        if index not in self.known:
            self.known[index] = Number(self.lines, f"load double, ptr {self._place(index)}")
        return self.known[index]

    def __setitem__(self, index: int, value: Any) -> None:
        self.known[index] = value
        self.lines.append(f"store double {_text(value)}, ptr {self._place(index)}")


def compiled(functions: Sequence[Callable[..., None]], layouts: Sequence[np.dtype[Any]]) -> MachineCode:
    """Each function takes one record of each layout, and may use their arrays of floats."""
    names = [f"f{at}" for at in range(len(functions))]
    bodies = (_traced(name, function, layouts) for name, function in zip(names, functions, strict=True))
    text = "\n".join(["declare double @llvm.fabs.f64(double)", *bodies])
    return MachineCode(text, names)


def _traced(name: str, function: Callable[..., None], layouts: Sequence[np.dtype[Any]]) -> str:
    lines: list[str] = []
    records = []
    for at, layout in enumerate(layouts):
        fields = {
            field: _Floats(lines, f"%r{at}", found[1] // 8) for field, found in (layout.fields or {}).items()
        }
        records.append(type("Record", (), fields))
    function(*records)
    arguments = ", ".join(f"ptr noalias %r{at}" for at in range(len(layouts)))
    head = f"define void @{name}({arguments}, ptr %finished) nounwind {{"
    return "\n".join([head, *lines, "store i64 1, ptr %finished", "ret void", "}"])
