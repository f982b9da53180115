"""Gibson and Campana (2005): reference points (Table 9)."""

from collections.abc import Iterator
from typing import Any

import demog
from paper_repro.comparison import Row, published

MODELS = (1, 2, 3, 4)


def _reference_points(table: dict[str, Any]) -> Iterator[Row]:
    species = [demog.load_species("porbeagle", f"gibson{model}") for model in MODELS]
    limits = [demog.fishing_limits(one, 1, spr=(0.35, 0.45)).limits for one in species]
    for name in ("SPRF0", "unfished_spawners", "spawners_msy", "f_msy", "f_collapse", "f_spr35", "f_spr45"):
        for i, (model, value) in enumerate(zip(MODELS, table[name], strict=True)):
            if name == "SPRF0":
                computed = demog.life_table(species[i]).summary["net_reproductive_rate"] / table["alpha"][i]
            else:
                computed = limits[i][name].estimate
            tolerance = table["tolerance"].get(name, table["tolerance"]["f"]) * (value if "spawners" in name else 1)
            why = table["why"].get(f"{name} {model}", "")
            yield Row("gibson", "Table 9", f"{name}, Model {model}", float(value), computed, tolerance, why)


def rows() -> Iterator[Row]:
    yield from _reference_points(published("gibson")["table9"])
