"""Checks that span several values: impossible combinations, and implausible central values."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from demog.biology.mortality import ESTIMATORS
from demog.errors import InputError, MissingInputError, suggestion
from demog.species.draws import Draws
from demog.species.model import Species
from demog.species.selectivity import selectivity
from demog.species.vitals import Males, Vitals

_USUAL_CONDITION = (1e-4, 0.1)  # grams per cubic centimetre of length, from eels to discs


def setting_problems(species: Species) -> list[str]:
    """Names and switches that are wrong, or that do not go together."""
    found = (problem for sex in (Vitals, Males) for problem in _setting_problems(sex(Draws(species))))
    return list(dict.fromkeys(found))


def _setting_problems(vitals: Vitals) -> list[str]:
    problems = []
    growth, mortality = vitals.section("growth"), vitals.section("mortality")
    model = growth.setting("model", "von_bertalanffy")
    wrong, right = ("inflection_age", "t0") if model == "von_bertalanffy" else ("t0", "inflection_age")
    if wrong in growth:
        problems.append(f"{growth.path}.{wrong}: {model} growth takes {right} or l0 instead.")
    names = mortality.setting("estimators", [])
    for name in names:
        if name not in ESTIMATORS:
            problems.append(f"{mortality.path}.estimators: '{name}' is not known. {suggestion(name, ESTIMATORS)}")
    if len(set(names)) < len(names):
        problems.append(f"{mortality.path}.estimators: one is named twice. Use weights to favour it.")
    if "weights" in mortality and len(mortality.setting("weights")) != len(names):
        problems.append(f"{mortality.path}.weights: give one weight for each name in estimators.")
    if "weights" in mortality and mortality.setting("combine") not in ("mean", "random"):
        problems.append(f'{mortality.path}.weights: weights need combine = "mean" or "random".')
    recruitment = vitals.section("recruitment")
    if "asymptote" in recruitment and recruitment.setting("model") == "ricker":
        problems.append("recruitment.asymptote: Ricker recruitment has none. Give unfished_recruits instead.")
    if "alpha" in recruitment or "steepness" in recruitment:
        if "age0_survival" in mortality:
            problems.append(f"{mortality.path}.age0_survival: a stated alpha or steepness sets this. Remove one.")
        if vitals.counts_age0_twice:
            problems.append("recruitment.count_age0_twice: this cannot change a stated alpha. Remove one.")
    return problems


def impossible(species: Species) -> list[str]:
    """What is impossible at the central values, found by working out all that the file has inputs for."""
    vitals, males = Vitals(Draws(species)), Males(Draws(species))
    problems = setting_problems(species)
    steps: list[Callable[[], object]] = [
        lambda: species.correlation,
        lambda: vitals.t0,
        lambda: vitals.maturity_at(np.ones((1, 1))),
        lambda: vitals.first_breeding,
        lambda: vitals.stated_alpha,
    ]
    if not problems:
        steps += [lambda: vitals.mortality, lambda: vitals.schedule, lambda: males.t0, lambda: males.mortality]
        fleets = (vitals.section(path) for path in species.sections if path.startswith(("fleets.", "indices.")))
        steps += [partial(selectivity, fleet, vitals) for fleet in fleets]
    for step in steps:
        try:
            with suppress(MissingInputError), np.errstate(all="ignore"):
                step()
        except InputError as error:
            problems.append(str(error))
    return list(dict.fromkeys(problems))


def implausible(species: Species) -> list[str]:
    doubts = []
    for key, quantity in species.quantities.items():
        low, high = quantity.domain.usual
        if not low <= quantity.central <= high and not key.endswith("at_age[0]"):
            usual = f"{low:g} to {high:g} {quantity.domain.unit}".strip()
            doubts.append(f"{key}: {quantity.central:g} is outside the usual {usual}. Check the value and its unit.")
    vitals = Vitals(Draws(species))
    with suppress(MissingInputError):
        linf = vitals.section("growth")["linf"]
        grams, centimetres = vitals.weight_of(linf, "g").item(), linf.item() * vitals.centimetres
        if not _USUAL_CONDITION[0] <= grams / centimetres**3 <= _USUAL_CONDITION[1]:
            doubts.append(f"weight: a fish of {centimetres:g} cm would weigh {grams / 1000:.3g} kg. Check the units.")
    with suppress(MissingInputError):
        if vitals.first_breeding.item() < 1:
            doubts.append("maturity: first breeding is before age 1, but the life table breeds once a year from age 1.")
    return doubts
