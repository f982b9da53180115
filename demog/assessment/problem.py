"""From a species and its data to the model that is fitted."""

import datetime
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from demog.assessment.assumptions import completed
from demog.assessment.dynamics import RECRUITMENT, Dynamics, Era
from demog.assessment.index_likelihood import DEFAULT_TIMING, IndexLikelihood
from demog.assessment.index_table import Series, key_of, read_indices
from demog.assessment.length_likelihood import LengthLikelihood
from demog.assessment.posterior import Likelihood, Posterior
from demog.assessment.tag_likelihood import TagLikelihood
from demog.assessment.tag_table import read_tags
from demog.errors import InputError, require_count, suggestion
from demog.population.catches import Catches, read_catches
from demog.species.draws import Draws
from demog.species.model import Species
from demog.species.selectivity import has_shape
from demog.tables.headers import Field, Vocabulary
from demog.tables.read import Reading, TableLike, read_table

_MAX_YEARS = 300
_MAX_PARAMETERS = 400
_EFFORT = Vocabulary(Field("year", "yr"), Field("effort", "hooks days population"))


@dataclass(frozen=True)
class Data:
    """The tables that a user gives to a fit."""

    index: "TableLike | None" = None
    index_se: "TableLike | None" = None
    catch: "TableLike | None" = None
    effort: "TableLike | None" = None
    lengths: "TableLike | None" = None
    tags: "TableLike | None" = None


@dataclass(frozen=True, eq=False)
class Problem:
    """``read`` names the keys of the species file that set the problem up."""

    posterior: Posterior
    indices: list[IndexLikelihood]
    lengths: LengthLikelihood | None
    tags: TagLikelihood | None
    read: set[str]
    notes: list[str]


def own_series(species: Species) -> dict[str, Series]:
    """The indices whose values the species file gives, by their names in it."""
    found = {}
    for name in species.named("indices"):
        path, values = f"indices.{name}", species.values
        if f"{path}.fleet" in values and (fleet := values[f"{path}.fleet"]) not in species.named("fleets"):
            raise InputError(
                f"{species.origin}: {path}.fleet: there is no fleet '{fleet}'. "
                f"{suggestion(fleet, species.named('fleets'))}"
            )
        if f"{path}.file" in values:
            file = species.folder / values[f"{path}.file"]
            every = read_indices(file)
            named = [one for one in every if key_of(one.name) == key_of(name) or len(every) == 1]
            if not named:
                raise InputError(f"{file}: there is no index '{name}'. {suggestion(name, (one.name for one in every))}")
            found[name] = named[0]
        elif f"{path}.years" in values:
            years, levels = np.array(values[f"{path}.years"]), np.array(values[f"{path}.values"])
            if len(set(years)) != len(years) or len(years) != len(levels):
                raise InputError(f"{species.origin}: {path}: give one value for each year, and each year once.")
            found[name] = Series(name, years, levels, None, np.full(len(years), f"{species.origin}: {path}.years"))
    return found


def _is_anecdote(species: Species, name: str) -> bool:
    return species.values.get(f"indices.{name}.relative_to_unfished", False)


def _years(
    species: Species,
    catches: Catches | None,
    given: list[tuple[int, str]],
    own: list[int],
    first: int | None,
    last: int | None,
) -> tuple[int, int]:
    """The model's first and last years. ``given`` has each year of the user's data, with its place."""
    seen = [year for year, _ in given] + own
    eras = [species.values.get(f"eras.{name}.first_year", 9999) for name in species.named("eras")]
    if catches is not None:
        if first is not None or last is not None:
            raise InputError("the catches set the model's years. Leave out --first-year and --last-year.")
        first, last, cure = int(catches.years[0]), int(catches.years[-1]), "Add catches for it, or remove it."
    else:
        first = species.values.get("assessment.first_year", min(eras or seen, default=None)) if first is None else first
        if last is None:
            past = [year for year in seen if year <= datetime.date.today().year + 1]
            last = max([*past, species.values.get("assessment.last_year", first or 0)])
        cure = "Correct it, or move --first-year (when the stock was unfished) or --last-year."
        if first is None or (not seen and last <= first):
            raise InputError(f"{species.origin}: there is nothing to fit. Give an index with --index FILE.")
    for year, place in given:
        if not first <= year <= last:
            raise InputError(f"{place}: {year} is outside the model, which runs from {first} to {last}. {cure}")
    require_count("The number of years from --first-year to --last-year", last - first + 1, 2, _MAX_YEARS)
    return first, last


def _eras(species: Species, first: int, last: int, effort: "TableLike | None", reading: Reading) -> list[Era]:
    starts = {f"eras.{name}": species.values.get(f"eras.{name}.first_year") for name in species.named("eras")}
    if None in starts.values() or len(set(starts.values())) < len(starts):
        raise InputError(f"{species.origin}: eras: give each era its own first_year.")
    paths = sorted(starts, key=lambda path: starts[path] or 0)
    edges = np.clip([first, *(starts[path] for path in paths[1:]), last + 1], first, last + 1) - first
    if effort is None and "assessment.effort_file" in species.values:
        effort, reading = species.folder / species.values["assessment.effort_file"], {}
    by_year = {}
    if effort is not None:
        sheet = read_table(effort, _EFFORT, **reading)
        years, order = sheet.sequence("year")
        by_year = dict(zip((years - first).tolist(), sheet.amounts("effort")[order].tolist(), strict=True))
    eras = []
    for path, span in zip(paths, map(range, edges[:-1], edges[1:]), strict=True):
        if span and f"{path}.multiple" in species.values:
            low, high = (year - first for year in species.values[f"{path}.of_years"])
            if not 0 <= low <= high < span.start:
                raise InputError(
                    f"{species.origin}: {path}.of_years must be a first and a last year, "
                    f"from {first} on and before the era."
                )
            eras.append(Era(path, span, range(low, high + 1)))
        elif span:
            own = np.array([by_year.get(i, np.nan) for i in span])
            eras.append(Era(path, span, None, own / own.mean() if own.mean() > 0 else None))
    if by_year and all(era.effort is None for era in eras):
        spans = "; ".join(f"{first + era.years[0]} to {first + era.years[-1]}" for era in eras if era.reference is None)
        raise InputError(f"{sheet.origin}: the effort covers no whole era ({spans}). Give every year of one.")
    return eras


def _dynamics(
    species: Species, first: int, last: int, catches: Catches | None, effort: "TableLike | None", reading: Reading
) -> Dynamics:
    if catches is not None and effort is not None:
        raise InputError("with --catch, the catches set the fishing. Leave out --effort.")
    eras = [] if catches else _eras(species, first, last, effort, reading)
    sigmas = {era.path: species.quantities.get(f"{era.path}.sigma") for era in eras}
    shocks = {era.path: len(era.years) for era in eras if (sigma := sigmas[era.path]) and sigma.central}
    if (since := max(species.values.get("assessment.recruitment_from", last + 1), first)) <= last:
        shocks[RECRUITMENT] = last - since + 1
    return Dynamics(first, last, eras, catches, shocks)


def _index_notes(species: Species, indices: list[IndexLikelihood], weighed: bool) -> list[str]:
    fitted, draws = {one.path for one in indices}, Draws(species)
    empty = [
        name
        for name in species.named("indices")
        if not {f"indices.{name}.file", f"indices.{name}.years"} & species.values.keys()
    ]
    notes = []
    if absent := [name for name in empty if f"indices.{name}" not in fitted]:
        notes.append(
            f"The indices {', '.join(absent)} are not included, as the species file has no values for them. "
            "If you have them, give --index FILE with columns of those names."
        )
    for one in indices:
        reasons = species.values.get(f"{one.path}.assumed", {})
        if one.series.name in species.named("indices") and (why := reasons.get("file") or reasons.get("values")):
            notes.append(f"The values of {one.series.name} are assumed. {why}")
    lacking: dict[str, list[str]] = {}
    for one in indices:
        section = draws.section(one.path)
        guesses = ["is in weight" if weighed else "is in numbers"] * ("units" not in section) + [
            f"is taken {DEFAULT_TIMING:g} into the year"
        ] * ("timing" not in section)
        guesses += ["has the fishery's selectivity"] * (not has_shape(section) and "fleet" not in section)
        if guesses and section.setting("units") != "spawners":
            lacking.setdefault(", ".join(guesses), []).append(one.path.removeprefix("indices."))
    notes += [
        f"Assumed, unless [indices.NAME] says otherwise: {'each of ' * (len(names) > 1)}{', '.join(names)} {what}."
        for what, names in lacking.items()
    ]
    return notes


def _unfished_note(species: Species, first: int, given: bool, has_catches: bool) -> str:
    if has_catches:
        return f"The stock is taken to have been unfished in {first}, the first year of the catches."
    if given or "assessment.first_year" in species.values or species.named("eras"):
        return f"The stock is taken to have been unfished in {first}."
    return (
        f"The stock is ASSUMED to have been unfished in {first}, the first year of the data. If fishing began earlier, "
        "it is more depleted than shown: give --first-year."
    )


def assemble(
    species: Species, data: Data, first_year: int | None, last_year: int | None, **reading: Unpack[Reading]
) -> Problem:
    """A user's indices take the place of the file's own, except for its anecdotes of depletion."""
    if data.index_se is not None and data.index is None:
        raise InputError("--index-se gives the errors of --index. Give both.")
    own, names = own_series(species), {key_of(name): name for name in species.named("indices")}
    given = [] if data.index is None else read_indices(data.index, data.index_se, **reading)
    series = {names.get(key_of(one.name), key_of(one.name)): one for one in given}
    own = {name: one for name, one in own.items() if name not in series and (not given or _is_anecdote(species, name))}
    uses_catch = data.catch is not None or (
        "catch.file" in species.values and not species.named("eras") and data.effort is None
    )
    catches = read_catches(species, data.catch, **reading) if uses_catch else None
    lengths = None if data.lengths is None else LengthLikelihood.read(species, data.lengths, **reading)
    tags = None if data.tags is None else read_tags(data.tags, **reading)
    dated = [pair for one in given for pair in zip(one.years.tolist(), one.places, strict=True)]
    dated += (
        [(year, place) for (year, *_), place in zip(lengths.samples, lengths.places, strict=True)] if lengths else []
    )
    if tags:
        places = [f"{tags.sheet.origin}, row {number}" for number in tags.sheet.row_numbers]
        dated += zip(
            [*tags.year_tagged.tolist(), *(tags.year_tagged + tags.interval).tolist()], places * 2, strict=True
        )
    if not dated and not own and "assessment.first_year" not in species.values:
        raise InputError(f"{species.origin}: there is nothing to fit. Give an index with --index FILE.")
    first, last = _years(
        species, catches, dated, [int(year) for one in own.values() for year in one.years], first_year, last_year
    )
    notes = list(catches.notes) if catches else []
    for name, one in own.items():
        inside = one.within(first, last)
        usable = len(inside.years) and not (_is_anecdote(species, name) and one.years.min() < first)
        series |= {name: inside} if usable else {}
        if len(inside.years) < len(one.years):
            notes.append(
                f"The file's index {name} has years outside the model, so {'they are' if usable else 'it is'} left out."
            )
    notes.append(_unfished_note(species, first, first_year is not None, catches is not None))
    species = completed(species, first, catches, tags is not None)
    indices = [IndexLikelihood(one, f"indices.{name}") for name, one in series.items()]
    tag_part = TagLikelihood(tags) if tags else None
    parts: list[Likelihood] = [*indices, *([lengths] if lengths else []), *([tag_part] if tag_part else [])]
    posterior = Posterior(species, _dynamics(species, first, last, catches, data.effort, reading), parts)
    if not 1 <= posterior.size <= _MAX_PARAMETERS:
        raise InputError(
            f"{species.origin}: a fit takes 1 to {_MAX_PARAMETERS} parameters, not {posterior.size}. "
            "Give or remove distributions."
        )
    history = posterior.evaluate(np.zeros((1, posterior.size)))[1]
    for index in indices:
        if not (index.variance(history) > 0).all():
            raise InputError(
                f"the index '{index.series.name}' has no error in some years. Give it one, "
                "or let assessment.extra_sd apply."
            )
    read = {f"indices.{name}.{key}" for name in own.keys() & series.keys() for key in ("file", "values")}
    read |= {f"assessment.{key}" for key in ("first_year", "last_year", "recruitment_from", "effort_file")}
    return Problem(
        posterior,
        indices,
        lengths,
        tag_part,
        read,
        notes + _index_notes(species, indices, not history.fishery.weight_needs),
    )
