"""How often the fit's 80% interval for depletion holds the truth.

Each data set comes from the tests' own simulator, with its parameters drawn from the priors, so a sound fit covers 80%.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from timing import report

import demog

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import simulator

SETS, YEARS = 200, 25
PRIORS = {
    "mortality.m": {"dist": "lognormal", "median": 0.2, "sdlog": 0.2},
    "recruitment.alpha": {"dist": "lognormal", "median": 4, "sdlog": 0.5, "shift": 1},
    "assessment.extra_sd": {"dist": "uniform", "min": 0.1, "max": 0.4},
    "eras.all": {
        "first_year": simulator.FIRST_YEAR,
        "f": {"dist": "uniform", "min": 0.02, "max": 0.3},
        "sigma": 0.3,
        "autocorrelation": 0.5,
    },
}


def one_set(seed: int) -> tuple[bool, bool]:
    rng, deviations = np.random.default_rng(seed), [0.0]
    for _ in range(YEARS):
        deviations.append(0.5 * deviations[-1] + rng.normal(0, 0.3))
    f = rng.uniform(0.02, 0.3) * np.exp(deviations[1:])
    stock = simulator.simulate(f=f, m=0.2 * rng.lognormal(0, 0.2), alpha=1 + 4 * rng.lognormal(0, 0.5))
    warnings.simplefilter("ignore", demog.FitWarning)
    species = demog.load_species(simulator.SPECIES, overrides=PRIORS)
    fit = demog.fit(species, 800, index=simulator.index(stock, rng, rng.uniform(0.1, 0.4)), seed=seed)
    depletion = fit.estimates["depletion"]
    return depletion["lower80"] < stock["depletion"][-1] < depletion["upper80"], fit.converged


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        covered, converged = np.mean(list(pool.map(one_set, range(SETS))), axis=0)
    error = 2 * (0.8 * 0.2 / SETS) ** 0.5
    report(
        f"Coverage of the 80% interval in {SETS} data sets",
        covered,
        low=round(0.8 - error, 3),
        high=round(0.8 + error, 3),
    )
    report("Share of the fits that converged", converged)
