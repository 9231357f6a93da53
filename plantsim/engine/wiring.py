"""How parts declare their bodies, flows and results, and running the network that they make."""

import functools
import math
from collections.abc import Callable, Container, Sequence
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.turns import between_turns
from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.compiling.jit import address_of
from plantsim.engine.network import (
    MOST_BODIES,
    MOST_COLUMNS,
    MOST_GIVEN,
    MOST_TERMS,
    NET,
    OUTSIDE,
    SLOPES,
    STEP,
    UNREAD,
    as_record,
)
from plantsim.engine.solver import Shape, Term, Watch, solver_for
from plantsim.engine.stepper import MOST_PARTS, SETUP, run_rows
from plantsim.parts.trace import SIZE_OF, STEPPER, Flow
from plantsim.physics.water import Water, liquid_enthalpy

# The ledger sums a rate over time. By the end of its name, a column is then given in its own unit:
# what the ledger starts from, its scale, its scale over the row's length, and its offset.
_UNITS = {
    "_kwh": (0.0, 1 / KWH, 0.0, 0.0),
    "_hours": (0.0, 1 / HOUR, 0.0, 0.0),
    "_max_c": (-math.inf, 1.0, 0.0, -ZERO_C),
    "_c": (0.0, 0.0, 1.0, -ZERO_C),
    "_max": (-math.inf, 1.0, 0.0, 0.0),
    "_mean": (0.0, 0.0, 1.0, 0.0),
    "": (0.0, 1.0, 0.0, 0.0),
}
_TRACED = ("watched", "booked", "peaks", "stores", "losses")
_BLANK_NET, _BLANK_STEP = np.zeros(1, NET)[0], np.zeros(1, STEP)[0]


@functools.cache
def _unit_of(column: str) -> tuple[float, ...]:
    return next(unit for end, unit in _UNITS.items() if column.endswith(end))


def _series(values: Array | float, rows: int) -> Array:
    """One float for each row, side by side. An array that is so already is not copied."""
    if isinstance(values, np.ndarray) and values.shape == (rows,):
        return values if values.dtype == float and values.flags.carray else values.astype(float, order="C")
    return np.full(rows, values, float)


class Body(NamedTuple):
    name: str
    liquid: Water | None  # None for a solid
    mass: float  # kg of a liquid, or J/K of a solid
    temp: float  # K at the start
    limit: float = math.inf  # K that some control holds it below
    fills: bool = False  # A part sets its `inflow`.
    follows: bool = False  # It holds no heat that counts, and only settles where its flows balance.


class TooStiff(ArithmeticError):
    """A row took more than its budget of steps."""

    def __init__(self, row: int) -> None:
        self.row = row


class Wiring:
    """Each method returns the number under which compiled code finds the thing. See `network`.

    The columns that are `left_out` are not booked, and `run` does not return them.
    """

    def __init__(self, left_out: Container[str] = ()) -> None:
        self._left_out = left_out
        self.bodies: list[Body] = []
        self.terms: list[Term] = []
        self.arrows: dict[str, Flow] = {}  # of the energy diagram, by column
        self.memory: dict[str, Array] = {}  # what parts keep from row to row, beside their bodies
        self.nets = np.zeros(2, NET)
        self.nets["low"], self.nets["high"], self.nets["heat_capacity"] = -math.inf, math.inf, 1.0
        self._steps = np.zeros(1, STEP)
        self._step = self._steps[0]
        self._groups: list[range] = []
        self._given: list[Array | float] = []
        self._columns: dict[str, int] = {}
        self._records: list[Any] = []
        self._held = 0
        self._faint: list[float] = []
        self._lists: dict[str, list[Any]] = {name: [] for name in ("evaluators", "bookers", *_TRACED)}

    def group(self, bodies: Sequence[Body], stored: Flow | None = None) -> range:
        """Bodies that are so closely joined that the step's error is judged on them together."""
        numbers = range(len(self.bodies) + 1, len(self.bodies) + 1 + len(bodies))
        self.bodies += bodies
        self._groups.append(numbers)
        if stored and (column := self.column(stored)) != UNREAD:
            self._lists["stores"] += [(number, column) for number in numbers]
        return numbers

    def body(self, body: Body, stored: Flow | None = None) -> int:
        return self.group([body], stored)[0]

    def held_body(self) -> int:
        """A body whose value, enthalpy and heat capacity a part sets itself, and which no flow changes."""
        self._held += 1
        return MOST_BODIES - self._held

    def term(self, *by: int, book: str | Flow = "", low: float = -math.inf) -> int:
        """A value that depends on the bodies and earlier terms `by`.

        With `low`, its mean is never below that, nor above what the part sets as its `net.high`.
        """
        return self.flow(OUTSIDE, OUTSIDE, *by, book=book, low=low)

    def flow(self, source: int, target: int, *by: int, book: str | Flow = "", low: float = -math.inf) -> int:
        """A term in W from one body to another. `book` is its column, or its arrow in the energy diagram."""
        number = MOST_BODIES + len(self.terms)
        self.terms.append(Term(by, source, target, low > -math.inf))
        if low > -math.inf:
            self.nets["low"][:, number] = low
        if book:
            self.book(number, book)
        return number

    def loss(self, body: int, conductance: float, room: float, book: str | Flow = "") -> None:
        """A flow of so many W/K to a room at `room` K. The solver works it out, so no part can read it."""
        number = self.flow(body, OUTSIDE, body, book=book)
        self.nets["slope"][:, SLOPES * number], self.nets["room"][:, body] = conductance, room
        self._lists["losses"].append(number)

    def given(self, values: Array | float) -> int:
        """An input: one value for each row of the weather, or a constant."""
        for number, known in enumerate(self._given):
            if known is values:
                return number
        self._given.append(values)
        return len(self._given) - 1

    def column(self, name: str | Flow) -> int:
        if isinstance(name, Flow):
            self.arrows[name.column] = name
            name = name.column
        return UNREAD if name in self._left_out else self._columns.setdefault(name, len(self._columns))

    def book(self, variable: int, column: str | Flow, weight: float = 1.0) -> None:
        if (number := self.column(column)) != UNREAD:
            self._lists["booked"].append((variable, number, weight))

    def peak(self, variable: int, column: str) -> None:
        if (number := self.column(column)) != UNREAD:
            self._lists["peaks"].append((variable, number))

    def watch(self, watch: Watch, faint: float) -> None:
        """Terms whose sum is below `faint` need no relative accuracy."""
        self._lists["watched"].append(watch)
        self._faint.append(faint)

    def add(
        self, constants: Any, evaluate: Callable[..., None] | None, book: Callable[..., None] | None = None
    ) -> Any:
        """Add a part's functions, which run in the order added. Returns the record that they are given."""
        memory = as_record(constants)
        self._records.append(memory)
        record, place = memory[0], memory.ctypes.data
        if evaluate:
            self._lists["evaluators"].append((address_of(evaluate, record, _BLANK_NET), place))
        if book:
            self._lists["bookers"].append(
                (address_of(book, record, _BLANK_NET, _BLANK_NET, _BLANK_STEP), place)
            )
        return record

    def state(self) -> dict[str, list[float]]:
        """After a run: each body's enthalpy and mass, and the parts' memory."""
        net = self.nets[0]
        bodies = {
            body.name: [float(net["enthalpy"][number]), float(net["mass"][number])]
            for number, body in enumerate(self.bodies, 1)
        }
        return bodies | {name: values.tolist() for name, values in self.memory.items()}

    def beside_the_state(self) -> dict[str, list[float]]:
        """The sizes that tell whether a state fits, and what lets a run go on exactly as one long run."""
        step, sizes = self._step, {SIZE_OF + body.name: [float(body.mass)] for body in self.bodies}
        memory = [step["wanted"], step["last_seconds"], *step["arrears"][self._curved]]
        memory += step["usual"][self._usual].tolist()
        return sizes | {STEPPER: [float(value) for value in memory]}

    def start(self, state: dict[str, list[float]] | None = None) -> None:
        """Set the bodies to their starting temperatures, or to a `state` of the same network."""
        net, state = self.nets[0], state or {}
        self.goes_on = any(body.name in state for body in self.bodies)
        for number, body in enumerate(self.bodies, 1):
            enthalpy = body.temp if body.liquid is None else liquid_enthalpy(body.liquid, body.temp)
            net["enthalpy"][number], net["mass"][number] = state.get(body.name, (enthalpy, body.mass))
        for name, values in self.memory.items():
            values[:] = state.get(name, values)
        step, carried, end = self._step, state.get(STEPPER, []), 2 + len(self._curved)
        if len(carried) not in (end, end + len(self._usual)) or carried[0] <= 0:
            carried = [1e12] + [0.0] * (end - 1)
        step["wanted"], step["last_seconds"], step["arrears"][self._curved] = *carried[:2], carried[2:end]
        step["usual"][self._usual] = [max(size, 0.0) for size in carried[end:]] or 0.0  # 0.2 stored none.

    @property
    def _curved(self) -> list[int]:
        return [term for watch in self._lists["watched"] if watch.curves for term in watch.terms]

    @property
    def _usual(self) -> list[int]:
        return [at for at, watch in enumerate(self._lists["watched"]) if watch.keeps_usual]

    def run(self, seconds: Array, longest: Array | float, tolerance: float) -> dict[str, Array]:
        """Go on through rows of these lengths, with steps of at most `longest`, and return every column."""
        self._check_size()
        rows = len(seconds)
        varying = {at: _series(x, rows) for at, x in enumerate(self._given) if isinstance(x, np.ndarray)}
        self.nets["given"][:, : len(self._given)] = [
            0.0 if at in varying else x for at, x in enumerate(self._given)
        ]
        solver, out = solver_for(self.shape()), np.empty((len(self._columns), rows))
        units = [_unit_of(name) for name in self._columns]
        step = self._step
        step["tries"] = 0
        step["tolerance"], step["faint"][: len(self._faint)] = tolerance, self._faint
        step["ledger"][: len(units)] = [unit[0] for unit in units]
        step["limit"][1 : len(self.bodies) + 1] = [body.limit for body in self.bodies]
        setup = self._setup(solver.addresses, varying, units)
        lengths, longests = _series(seconds, rows), _series(longest, rows)
        failed = between_turns(run_rows, setup, self.nets, step, lengths, longests, out)
        if failed >= 0:
            raise TooStiff(failed)
        self.tries = int(step["tries"])
        return dict(zip(self._columns, out, strict=True))

    def _check_size(self) -> None:
        """Compiled code does not check its indices."""
        for what, count, most in (
            ("bodies", 1 + len(self.bodies) + self._held, MOST_BODIES),
            ("terms", len(self.terms), MOST_TERMS),
            ("slopes of one term", max((len(term.by) for term in self.terms), default=0), SLOPES),
            ("inputs", len(self._given), MOST_GIVEN),
            ("columns", len(self._columns), MOST_COLUMNS),
            ("parts", len(self._records), MOST_PARTS),
        ):
            if count > most:
                raise OverflowError(f"The network has {count} {what}, and the engine has room for {most}.")

    def shape(self) -> Shape:
        bodies = list(enumerate(self.bodies, 1))
        return Shape(
            groups=tuple(self._groups),
            followers=tuple(number for number, body in bodies if body.follows),
            limited=tuple(number for number, body in bodies if body.limit < math.inf),
            filling=tuple(number for number, body in bodies if body.fills),
            terms=tuple(self.terms),
            **{name: tuple(self._lists[name]) for name in _TRACED},
        )

    def _setup(self, solver: list[int], varying: dict[int, Array], units: list[Any]) -> Any:
        setup = np.zeros(1, SETUP)[0]
        setup["advance"], setup["judge"], setup["book"] = solver
        first = self.nets.ctypes.data
        setup["first_net"], setup["second_net"] = first, first + NET.itemsize
        setup["step"] = self._steps.ctypes.data
        liquids = {id(body.liquid): body.liquid for body in self.bodies if body.liquid is not None}
        for number, liquid in enumerate(liquids.values()):
            setup["liquids"][number] = tuple(liquid.liquid_by_enthalpy)
        places = {key: number for number, key in enumerate(liquids)}
        lists = {
            "evaluators": self._lists["evaluators"],
            "bookers": self._lists["bookers"],
            "bodies": [(places.get(id(body.liquid), -1),) for body in self.bodies],
            "series": [(number, values.ctypes.data) for number, values in varying.items()],
            "columns": units,
        }
        for name, rows in lists.items():
            setup[name]["count"], setup[name]["rows"][: len(rows)] = len(rows), rows
        return setup
