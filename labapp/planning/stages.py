"""Groups the items of a plan into stages, such as 3 cycles of 10 mm, for an operator to edit.

Deformations are those of the control channel, in mm.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from labapp.domain.plan import Dwell, Hybrid, Item, Pause, Repeat, Target

Move = Target | Pause | Dwell | Hybrid
Pass = tuple[Move, ...]


@dataclass(frozen=True)
class Stage:
    """A run of equal passes through some targets: ``count`` passes, or as ``repeat`` decides.

    ``kind`` is ``cycles``, ``peaks`` (any other targets), ``turn`` (an early reversal) or ``stand``
    (a pause, a dwell or a hybrid step, which cannot be edited). The passes take their items from
    ``pattern`` in turn, which has several entries only where an inspection comes every few cycles.
    """

    kind: Literal["cycles", "peaks", "turn", "stand"]
    pattern: tuple[Pass, ...]
    count: int = 1
    repeat: Repeat | None = None

    @property
    def targets(self) -> list[Target]:
        """The targets of one pass."""
        return [item for item in self.pattern[0] if isinstance(item, Target)]

    @property
    def by_force(self) -> bool:
        """Whether its targets are forces."""
        return any(target.by_force for target in self.targets)

    @property
    def amplitude(self) -> float:
        """The greatest distance of a target from zero."""
        return max((abs(target.value) for target in self.targets), default=0.0)

    @property
    def rate(self) -> float:
        """The greatest rate, in mm/s."""
        return max((target.rate for target in self.targets), default=0.0)

    def items(self) -> list[Item]:
        """Return the stage as items of a plan."""
        if self.repeat is not None:
            body = [item for one in self.pattern for item in one]
            return [replace(self.repeat, length=len(body)), *body]
        return [item for n in range(self.count) for item in self.pattern[n % len(self.pattern)]]

    def moved(self, scale: float = 1.0, rate: float | None = None) -> "Stage":
        """Return the same stage with its targets scaled about zero, or at another rate."""

        def changed(item: Move) -> Move:
            if not isinstance(item, Target):
                return item
            return replace(item, value=round(item.value * scale, 9), rate=rate or item.rate)

        return replace(self, pattern=tuple(tuple(map(changed, one)) for one in self.pattern))


def stages_of(items: Sequence[Item], first: int) -> list[Stage]:
    """Group items into stages. A cycle begins in the direction ``first``, +1 or −1."""
    stages: list[Stage] = []
    plain: list[Move] = []
    at = 0
    while at < len(items):
        item, at = items[at], at + 1
        if not isinstance(item, Repeat):
            plain.append(item)
            continue
        body = [part for part in items[at : at + item.length] if not isinstance(part, Repeat)]
        stages += [*_grouped(plain, first), _open_ended(item, body)]
        plain, at = [], at + item.length
    return [*stages, *_grouped(plain, first)]


def turned_at(stages: Sequence[Stage], position: float) -> list[Stage]:
    """Move the next target to ``position``, so that the present excursion reverses there."""
    head, *later = stages
    move, *others = _split_at_targets(head.pattern[0])
    turn = replace(head.targets[0], value=position, by_force=False)
    made = [Stage("turn", ((turn, *move[1:]),))]
    if others:
        made.append(Stage("peaks", (sum(others, ()),)))
    if head.repeat is not None or head.count > 1:
        made.append(replace(head, pattern=head.pattern[1:] + head.pattern[:1]))
        made[-1] = replace(made[-1], count=max(head.count - 1, 1))
    return [*made, *later]


def _open_ended(repeat: Repeat, body: Sequence[Move]) -> Stage:
    moves = _split_at_targets(body)
    pairs = [out + back for out, back in zip(moves[::2], moves[1::2], strict=False)]
    if len(moves) % 2 or len({_tips(pair) for pair in pairs}) != 1 or len(_tips(pairs[0])) != 2:
        return Stage("peaks", (tuple(body),), repeat=repeat)
    return Stage("cycles", tuple(pairs), repeat=repeat)


def _grouped(items: Sequence[Move], first: int) -> Iterator[Stage]:
    for _step, own in groupby(items, lambda item: item.step):
        loose: list[Move] = []
        for tips, equal in groupby(_paired(_split_at_targets(list(own)), first), _tips):
            passes = list(equal)
            cyclic = len(tips) == 2 and (len(passes) > 1 or tips[0].value == -tips[1].value)
            if tips and not cyclic:
                loose += (item for one in passes for item in one)
                continue
            if loose:
                yield Stage("peaks", (tuple(loose),))
                loose = []
            if cyclic:
                yield Stage("cycles", _period(passes), len(passes))
            else:
                yield from (Stage("stand", (one,)) for one in passes)
        if loose:
            yield Stage("peaks", (tuple(loose),))


def _split_at_targets(items: Sequence[Move]) -> list[Pass]:
    """Group each target with the pauses and dwells after it. Leading ones stand alone."""
    moves: list[Pass] = []
    for item in items:
        if isinstance(item, Target | Hybrid) or not moves or not isinstance(moves[-1][0], Target):
            moves.append((item,))
        else:
            moves[-1] += (item,)
    return moves


def _paired(moves: Sequence[Pass], first: int) -> Iterator[Pass]:
    at = 0
    while at < len(moves):
        both = sum(moves[at : at + 2], ())
        tips = _tips(both)
        is_cycle = len(tips) == 2 and first * (tips[0].value - tips[1].value) > 0
        yield both if is_cycle else moves[at]
        at += 2 if is_cycle else 1


def _tips(items: Pass) -> tuple[Target, ...]:
    return tuple(item for item in items if isinstance(item, Target))


def _period(passes: Sequence[Pass]) -> tuple[Pass, ...]:
    """The shortest run of passes that gives them all when it is repeated."""
    length = next(n for n in range(1, len(passes) + 1) if passes[n:] == passes[:-n])
    return tuple(passes[:length])
