"""O'Boyle et al. (1996): Brander's replacement mortality, and the lifespan behind its M."""

from collections.abc import Iterator

import numpy as np

import demog
from demog.biology.growth import GROWTH_MODELS
from paper_repro.comparison import Row, published


def rows() -> Iterator[Row]:
    paper = published("oboyle")

    def limit(name: str, age: int, pups: int) -> float:
        sections = {
            "maturity": {"age": age},
            "fecundity": {"litter_size": pups},
            "mortality": {"m": paper["juvenile_z"]},
            "lifespan": {"max_age": 30, "plus_group": True},
        }
        return demog.fishing_limits(demog.load_species({"format": 1, **sections}), 1).limits[name].estimate

    for age, pups, z in paper["table"]:
        yield Row(
            "oboyle", "Replacement Z", f"t_m {age}, E {pups}", z, limit("brander_z", age, pups), paper["tolerance"]
        )
    yield Row(
        "oboyle",
        "Text",
        "room for F, t_m 8, E 2",
        paper["room_for_fishing"],
        limit("brander_f", 8, 2),
        paper["tolerance"],
    )
    life = paper["lifespan"]
    taylor = GROWTH_MODELS["von_bertalanffy"].age(np.array(0.95), np.array(1.0), life["k"], life["t0"])
    yield Row("oboyle", "Text", "age at 95% of Linf", life["published"], float(taylor), 0.05, life["why"])
    species = demog.load_species({"format": 1, "lifespan": {"max_age": life["published"]}})
    hoenig = float(demog.estimate_mortality(species).mortality["hoenig"])
    yield Row("oboyle", "Text", "Hoenig M at 28.5 years", life["hoenig"], hoenig, paper["tolerance"])
