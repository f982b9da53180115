"""All that the population model needs to know of a stock, for each draw."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from demog.arrays import Array, Numeric
from demog.caching import cached_property
from demog.population.recruitment import Recruitment


def per_draw(value: Numeric) -> Array:
    """One value per draw, shaped to broadcast against sexes and ages."""
    return np.asarray(value).reshape(-1, 1, 1)


def total(numbers: Array, each: Array, plus_factor: Array | None = None) -> Array:
    """The sum of ``numbers x each`` over sexes and ages. ``plus_factor`` scales the last age's part."""
    plain = np.einsum("dsa,dsa->d", numbers, each)
    if plus_factor is None:
        return plain
    return plain + (numbers[..., -1] * each[..., -1] * (plus_factor - 1)).sum(axis=1)


def with_ages(numbers: Array, ages: int) -> Array:
    """The same fish in this many age classes: the oldest are pooled, or empty classes added."""
    kept = np.pad(numbers[..., :ages], [(0, 0), (0, 0), (0, max(ages - numbers.shape[-1], 0))])
    kept[..., -1] += numbers[..., ages:].sum(axis=-1)
    return kept


@dataclass(frozen=True, eq=False)
class Stock:
    """Arrays at age are ``(draws, sexes, ages)``, females first. With one sex, that class holds both.

    Numbers are relative: the unfished stock has one newborn a year, after density dependence. ``mortality`` at age 0
    is that at low density. ``eggs`` and ``spawners`` (breeding females) are per animal, and ``weight`` is in kg.
    ``present`` is 0 past a draw's last age. ``plus_growth`` takes the plus group's mean age, and gives its eggs and
    weight relative to those of the last age.
    """

    mortality: Array
    sex_ratio: Array
    eggs: Array
    spawners: Array
    weight: Array | None
    present: Array
    selectivity: Mapping[str, Array]
    shares: Mapping[str, Array]
    alpha: Array
    recruitment: Recruitment
    plus_group: bool
    timing: Array | None = None
    plus_growth: Callable[[Array], tuple[Array, Array]] | None = None

    def __len__(self) -> int:
        return len(self.mortality)

    @cached_property
    def survival(self) -> Array:
        return np.exp(-self.mortality)

    @cached_property
    def vulnerability(self) -> Array:
        """The selectivity that F multiplies: each fleet's, weighted by its share."""
        first, *rest = (per_draw(self.shares[name]) * curve for name, curve in self.selectivity.items())
        return sum(rest, first)

    @cached_property
    def surviving_eggs(self) -> Array:
        """Eggs per animal alive at the start of the year, if none is fished before it spawns."""
        return self.eggs if self.timing is None else self.eggs * np.exp(-self.mortality * per_draw(self.timing))

    @cached_property
    def catchable_weight(self) -> dict[str, Array]:
        """For each fleet, the kg that it could take at mid-year per animal alive at the start."""
        assert self.weight is not None
        return {name: curve * self.weight * np.sqrt(self.survival) for name, curve in self.selectivity.items()}

    def plus_factors(self, state: "State") -> tuple[Array, Array] | tuple[None, None]:
        """The plus group's eggs and weight, relative to those of the last age."""
        if self.plus_growth is None or state.plus_age is None:
            return None, None
        if not state.plus_factors:
            state.plus_factors.append(self.plus_growth(state.plus_age))
        return state.plus_factors[0]

    def settled(self, survival: Array) -> "State":
        """The numbers per newborn under a constant survival (Porch et al. 2004, equations 1 and 7)."""
        numbers = np.empty_like(survival, dtype=np.result_type(survival, self.sex_ratio))
        numbers[..., 0] = self.sex_ratio
        for age in range(1, numbers.shape[-1]):
            np.multiply(numbers[..., age - 1], survival[..., age - 1], out=numbers[..., age])
        if not self.plus_group:
            return State(numbers)
        stays = survival[..., -1]
        numbers[..., -1] /= 1 - stays
        return State(numbers, numbers.shape[-1] - 1 + stays / (1 - stays) if self.plus_growth else None)

    @cached_property
    def unfished(self) -> "State":
        return self.settled(self.survival)

    @cached_property
    def unfished_eggs(self) -> Array:
        return total(self.unfished.numbers, self.surviving_eggs, self.plus_factors(self.unfished)[0])

    @property
    def unfished_spawners(self) -> Array:
        return total(self.unfished.numbers, self.spawners)

    @property
    def unfished_biomass(self) -> Array:
        """In kg."""
        assert self.weight is not None
        return total(self.unfished.numbers, self.weight)

    @cached_property
    def recruits_per_newborn(self) -> Array:
        """Unfished survival to age 1, which is what a recruit means."""
        return (self.sex_ratio * self.survival[..., 0]).sum(axis=1)


@dataclass(frozen=True, eq=False)
class State:
    """Numbers at the start of a year, and the mean age of the plus group if that is followed."""

    numbers: Array
    plus_age: Array | None = None
    plus_factors: list[tuple[Array, Array]] = field(default_factory=list)  # kept once they are worked out

    def copy(self, kind: type = float) -> "State":
        return State(self.numbers.astype(kind), self.plus_age)
