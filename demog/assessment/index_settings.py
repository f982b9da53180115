"""The indices that a species file holds or describes."""

import numpy as np

from demog.assessment.index_likelihood import DEFAULT_TIMING, IndexLikelihood
from demog.assessment.index_table import Series, key_of, read_indices
from demog.errors import InputError, suggestion
from demog.species.draws import Draws
from demog.species.model import Species
from demog.species.selectivity import has_shape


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


def is_anecdote(species: Species, name: str) -> bool:
    return species.values.get(f"indices.{name}.relative_to_unfished", False)


def index_notes(species: Species, indices: list[IndexLikelihood], weighed: bool) -> list[str]:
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
