"""Total mortality from catch at age and effort: ``Z = ln(CPUE of an age group / CPUE of its cohorts a year later)``."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from demog.errors import InputError
from demog.results import Result
from demog.species.quantities import MAX_AGE
from demog.tables.headers import Field, Vocabulary, squeeze
from demog.tables.read import Reading, TableLike, read_table
from demog.tables.sheet import Sheet
from demog.tables.table import Table

_COLUMNS = Vocabulary(
    Field("year", "yr"),
    Field("age", "ages age_class", "years"),
    Field("catch", "number numbers n catch_at_age catch_number caa count", never="t mt tonnes tons kg lb lbs weight"),
    Field("effort", "hooks number_of_hooks sets days_fished"),
    Field("area", "region fleet fishery group stock"),
)
#: CPUE by area, then by year and age.
Cpue = dict[str, dict[tuple[int, int], float]]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Paloheimo(Result):
    """Each estimate has ``area``, ``first_age``, ``last_age``, ``year`` (the earlier of the two), ``z`` and ``f``."""

    estimates: Sequence[Mapping[str, Any]]
    mean_z: float

    def data(self) -> Table:
        return Table.from_records("Paloheimo Z", self.estimates)

    def content(self) -> dict[str, Any]:
        return {"estimates": self.estimates, "mean_z": self.mean_z}

    def tables(self) -> list[Table]:
        rows = [
            (e["area"], f"{e['first_age']}-{e['last_age']}", f"{e['year']} to {e['year'] + 1}", e["z"], e["f"])
            for e in self.estimates
        ]
        table = Table.from_rows("", ["area", "ages in the first year", "years", "Z", "F = Z - M"], rows)
        shown = {name: cells for name, cells in table.columns.items() if name == "Z" or any(cells)}
        return [Table(f"Total mortality per year, with a mean of {self.mean_z:.3f}", shown)]


def _numbered(sheet: Sheet, what: str) -> dict[int, int]:
    """The columns of a wide table, by the age or year in their headers. A plus group is no cohort."""
    found: dict[int, int] = {}
    for i in sheet.series:
        if number := re.fullmatch(r"[^\d+]*(\d{1,4})", sheet.header(i)):
            if int(number[1]) in found:
                raise InputError(f"{sheet.origin}: two columns are for {what} {number[1]}. Keep one.")
            found[int(number[1])] = i
    if not found:
        sheet.require("catch" if "year" in sheet and "age" in sheet else what)
    return found


def _records(sheet: Sheet) -> Iterator[tuple[Any, ...]]:
    """Row, year, age, catch and effort, from the long layout or from either wide one."""
    rows = np.arange(len(sheet))
    if "age" in sheet:
        cells = sheet.text("age")
        is_effort = np.array([_COLUMNS.match(cell) is _COLUMNS.fields["effort"] for cell in cells])
        skipped = is_effort | np.array([cell.endswith("+") or squeeze(cell) in ("sum", "total") for cell in cells])
        cells[:] = ["0" if skip else cell for skip, cell in zip(skipped, cells, strict=True)]
        ages, rows = sheet.whole_numbers("age", 0, MAX_AGE), rows[~skipped]
    if "year" not in sheet:
        sheet.require("age", "year")
        if is_effort.sum() != 1 or "area" in sheet:
            raise InputError(
                f"{sheet.origin}: with a column for each year, give one area, and one row with 'effort' as its age."
            )
        for year, column in _numbered(sheet, "year").items():
            catch = sheet.amounts(column, blanks=True)
            sheet.refuse(column, is_effort & ~(catch > 0), "is an effort, and must be above 0.")
            yield from ((row, year, ages[row], catch[row], catch[is_effort][0]) for row in rows)
        return
    years, effort = sheet.whole_numbers("year"), sheet.amounts("effort")
    sheet.refuse("effort", effort == 0, "must be above 0. Remove the years without fishing.")
    if "age" in sheet:
        catch = sheet.amounts("catch", blanks=True)
        yield from ((row, years[row], ages[row], catch[row], effort[row]) for row in rows)
    else:
        for age, column in _numbered(sheet, "age").items():
            catch = sheet.amounts(column, blanks=True)
            yield from ((row, years[row], age, catch[row], effort[row]) for row in rows)


def _cpue(sheet: Sheet) -> Cpue:
    cpue: Cpue = {}
    for row, year, age, catch, effort in _records(sheet):
        area = cpue.setdefault(str(sheet.text("area")[row]) if "area" in sheet else "", {})
        if (year, age) in area:
            raise InputError(
                f"{sheet.origin}, row {sheet.row_numbers[row]}: age {age} in {year} is given twice. Keep one, "
                "or add a column area."
            )
        area[int(year), int(age)] = float(catch / effort)
    return cpue


def _recruited(cpue: Mapping[tuple[int, int], float]) -> tuple[int, int]:
    """From the age with the highest CPUE to the last that can be followed for a year."""
    by_age: dict[int, float] = {}
    for (_, age), value in cpue.items():
        by_age[age] = by_age.get(age, 0.0) + np.nan_to_num(value)
    return min(max(by_age, key=by_age.__getitem__), max(by_age) - 1), max(by_age) - 1


def paloheimo(
    table: TableLike, *, ages: Sequence[tuple[int, int]] = (), m: float | None = None, **reading: Unpack[Reading]
) -> Paloheimo:
    """Z between each two successive years, for each group of ``ages`` (first and last). With ``m``, also F."""
    for group in ages:
        if np.shape(group) != (2,) or not 0 <= group[0] <= group[1] <= MAX_AGE:
            raise InputError(
                f"ages {group}: give each group's first age and then its last, as --ages 3-5 or [(3, 5)] do."
            )
    if m is not None and not 0 <= m < math.inf:
        raise InputError(f"--m must be 0 or more, not {m:g}.")
    sheet = read_table(table, _COLUMNS, **reading)
    estimates: list[dict[str, Any]] = []
    gaps = []
    for area, cpue in _cpue(sheet).items():
        years = {year for year, _ in cpue}
        for first, last in ages or [_recruited(cpue)]:
            for year in sorted(year for year in years if year + 1 in years):
                now, later = (
                    sum(cpue.get((year + k, a + k), math.nan) for a in range(first, last + 1)) for k in (0, 1)
                )
                z = math.log(now / later) if now > 0 and later > 0 else math.nan
                cells = ((year + k, age + k) for k in (0, 1) for age in range(first, last + 1))
                gaps += [
                    f"age {age} in {when}" for when, age in cells if math.isnan(z) and not cpue.get((when, age), 0) > 0
                ][:1]
                span = {"area": area or None, "first_age": first, "last_age": last, "year": year}
                estimates.append({**span, "z": z, "f": None if m is None else z - m})
    found = [one["z"] for one in estimates if not math.isnan(one["z"])]
    if not found:
        cure = (
            f"There is no catch at {gaps[0]}: fill it in, or choose other --ages."
            if gaps
            else "Give two successive years."
        )
        raise InputError(f"{sheet.origin}: no age group can be followed into the next year. {cure}")
    notes = ["Z assumes that catchability is the same in both years, and at all of these ages."]
    if not ages:
        notes.append("Ages from the peak of the catch are assumed to be fully selected. Choose others with --ages.")
    if len(found) < len(estimates):
        notes.append(f"An estimate is missing for want of a catch at each of: {'; '.join(gaps)}.")
    if min(found) < (m or 0):
        notes.append(
            f"A Z below {'M' if m else 0} means that these ages were not fully selected, or that catchability rose."
        )
    return Paloheimo(
        estimates=estimates,
        mean_z=float(np.mean(found)),
        name=Path(sheet.origin).name,
        options={"ages": list(ages), "m": m},
        notes=tuple(notes),
    )
