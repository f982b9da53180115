"""Length compositions of the catch, with the robust normal likelihood of Gibson and Campana (2005)."""

from dataclasses import dataclass
from typing import Self, Unpack

import numpy as np

from demog.arrays import Array
from demog.assessment.dynamics import History
from demog.errors import InputError
from demog.population.fishery import Fishery
from demog.species.curves import CENTIMETRES
from demog.species.model import Species
from demog.tables.headers import Field, Vocabulary, squeeze
from demog.tables.read import Reading, TableLike, read_table

_COLUMNS = Vocabulary(
    Field("year", "yr"),
    Field("length", "len size bin fl tl fork_length total_length midpoint", "cm"),
    Field("count", "n number numbers frequency freq"),
    Field("fleet", "fishery gear"),
    Field("sex", "gender"),
)
_SEXES = {"f": 0, "female": 0, "females": 0, "m": 1, "male": 1, "males": 1}
_BOTH = ("", "u", "both", "all", "combined", "unknown", "na")
MAX_SAMPLE = 3000  # so that a few large samples do not rule the fit
_MAX_BINS = 300


@dataclass(frozen=True, eq=False)
class LengthLikelihood:
    """A sample is a year, a fleet and a sex, where ``None`` means all. ``lengths`` are midpoints in cm."""

    lengths: Array
    samples: list[tuple[int, str | None, int | None]]
    counts: Array
    places: list[str]

    @classmethod
    def read(cls, species: Species, table: TableLike, **reading: Unpack[Reading]) -> Self:
        sheet = read_table(table, _COLUMNS, **reading)
        years, counts = sheet.whole_numbers("year"), sheet.amounts("count")
        lengths, bins = np.unique(sheet.amounts("length"), return_inverse=True)
        if not 3 <= len(lengths) <= _MAX_BINS:
            raise InputError(
                f"{sheet.origin}: there are {len(lengths)} lengths. Group them into 3 to {_MAX_BINS} classes."
            )
        fleets, sexes = (
            [squeeze(cell) for cell in sheet.text(name)] if name in sheet else [""] * len(sheet)
            for name in ("fleet", "sex")
        )
        known = {squeeze(name): name for name in species.named("fleets")}
        sheet.refuse(
            "fleet",
            ~np.isin(fleets, ["", *known]),
            f"is no fleet of the species file ({', '.join(known.values()) or 'it has none'}).",
        )
        sheet.refuse(
            "sex", ~np.isin(sexes, [*_SEXES, *_BOTH]), "is not known. Write F or M, or leave it blank for both."
        )
        if linf := species.quantities.get("growth.linf"):
            largest = linf.central * CENTIMETRES[species.values["growth.unit"]]
            if not 0.02 * largest < (mean := counts @ lengths[bins] / max(counts.sum(), 1)) < 1.2 * largest:
                raise InputError(
                    f"{sheet.origin}: the mean length is {mean:.3g} cm, but linf is {largest:g} cm. Give the lengths "
                    "in cm, or their unit in the header, as in length (mm)."
                )
        keys = list(zip(years.tolist(), map(known.get, fleets), map(_SEXES.get, sexes), strict=True))
        first = {key: row for row, key in reversed(list(enumerate(keys)))}
        numbers = {key: i for i, key in enumerate(dict.fromkeys(keys))}
        sample = np.array([numbers[key] for key in keys])
        sheet.refuse_repeats("length", sample, bins)
        grid = np.zeros((len(numbers), len(lengths)))
        grid[sample, bins] = counts
        sheet.refuse(
            "count", grid.sum(axis=1)[sample] < 2, "is of a sample of fewer than 2 fish. Give counts, not shares."
        )
        return cls(
            lengths, list(numbers), grid, [f"{sheet.origin}, {sheet.place(first[key], 'year')}" for key in numbers]
        )

    @property
    def observed(self) -> Array:
        return self.counts / self.counts.sum(axis=1, keepdims=True)

    def _length_at_age(self, fishery: Fishery) -> Array:
        """``(draws, sexes x ages, lengths)``, or one draw for all if growth is fixed."""
        by_sex = []
        for sex in fishery.sexes:
            growth = sex.section("growth")
            sd = growth["length_sd"] + (growth["length_sd_slope"] if "length_sd_slope" in growth else 0) * sex.length
            by_sex.append(np.stack([sex.length, sd]) * sex.centimetres)
        moments = np.concatenate(by_sex, axis=-1)[..., None]
        mean, sd = moments[:, :1] if (moments == moments[:, :1]).all() else moments
        return np.gradient(self.lengths) / sd * np.exp(-(((self.lengths - mean) / sd) ** 2) / 2)

    def expected(self, history: History) -> Array:
        """Proportions, ``(draws, samples, lengths)``."""
        stock, sexes = history.fishery.stock, np.arange(len(history.fishery.sexes))[:, None]
        at_age = []
        for year, fleet, sex in self.samples:
            taken = history[year].start.numbers * (stock.vulnerability if fleet is None else stock.selectivity[fleet])
            at_age.append((taken if sex is None or len(sexes) == 1 else taken * (sexes == sex)).reshape(len(stock), -1))
        at_length = np.stack(at_age, axis=1) @ self._length_at_age(history.fishery)
        return at_length / (at_length.sum(axis=-1, keepdims=True) + 1e-300)

    def __call__(self, history: History) -> Array:
        expected, size = self.expected(history), np.minimum(self.counts.sum(axis=1, keepdims=True), MAX_SAMPLE)
        variance = (expected * (1 - expected) + 0.1 / len(self.lengths)) / size
        robust = np.log(np.exp(-((self.observed - expected) ** 2) / (2 * variance)) + 0.01)
        return (robust - np.log(variance) / 2).sum(axis=(1, 2))
