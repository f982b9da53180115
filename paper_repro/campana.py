"""Campana et al. (2002): Paloheimo Z (Table 6), Petersen rates (Table 7) and the life table under F (Table 9)."""

from collections.abc import Iterator
from typing import Any

import demog
from paper_repro.comparison import PUBLISHED, Row, published


def _life_table(table: dict[str, Any]) -> Iterator[Row]:
    def row(quantity: str, value: float, computed: float | None, why: str = "") -> Row:
        return Row("campana", "Table 9", quantity, value, computed, table["tolerance"], why)

    long_lived = demog.load_species(
        "porbeagle", "campana2002", {"mortality.at_age": [0.2, 0.1], "lifespan.max_age": 45}
    )
    yield row(
        "r, F 0, mature M 0.1", table["unfished_low_m"], demog.life_table(long_lived).summary["r"], table["why_low_m"]
    )
    species = demog.load_species("porbeagle", "campana2002", {"fleets.all_ages": {"min_age": 0, "share": 0}})
    yield row("r, F 0, mature M 0.2", table["unfished"], demog.life_table(species).summary["r"])
    limits = {
        fleet: demog.fishing_limits(species, 1, f=[*map(float, table["r"])], fleet=fleet) for fleet in table["fleets"]
    }
    for f, values in table["r"].items():
        for fleet, r in zip(table["fleets"], values, strict=True):
            yield row(f"r, F {f}, {fleet}", float(r), limits[fleet].at_f[f]["r"])
    for name, why in (("f_replacement", table["why_replacement"]), ("f_msy", "")):
        yield row(name, table[name], limits["combined"].limits[name].estimate, why)


def rows() -> Iterator[Row]:
    paper = published("campana")
    for area, first, last, year, z in paper["table6"]["rows"]:
        estimates = demog.paloheimo(PUBLISHED / "campana-catch-at-age.csv", ages=[(first, last)]).estimates
        computed = next(one["z"] for one in estimates if (one["area"], one["year"]) == (area, year))
        yield Row("campana", "Table 6", f"Z, {area} {first}-{last}, {year}", z, computed, paper["table6"]["tolerance"])
    tags = demog.petersen(PUBLISHED / "campana-tags.csv", selectivity="porbeagle").data().records()
    for rate, one in zip(paper["table7"]["rates"], tags, strict=True):
        quantity = f"u, {one['year_tagged']} to {one['year_recaptured']}"
        yield Row("campana", "Table 7", quantity, rate, one["exploitation_rate"], paper["table7"]["tolerance"])
    yield from _life_table(paper["table9"])
