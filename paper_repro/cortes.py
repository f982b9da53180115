"""Cortés (2020): Table 2, and the range of the six deterministic estimates."""

from collections.abc import Iterator

import demog
from paper_repro.comparison import Row, published


def rows() -> Iterator[Row]:
    paper = published("cortes")
    species = demog.load_species("porbeagle", "cortes2020")
    summary = demog.simulate(species).summary
    for quantity, cell in paper["table2"].items():
        for statistic, value in zip(("mean", "lower", "upper"), cell["values"], strict=True):
            yield Row(
                "cortes",
                "Table 2",
                f"{quantity} {statistic}",
                value,
                getattr(summary[quantity], statistic),
                cell.get("tolerance") or cell["relative_tolerance"] * value,
                cell.get("why", ""),
                "" if statistic == "mean" else paper["limits_remark"],
            )
    rates = [r for r in demog.rmax(species).rmax.values() if r is not None]
    span = paper["range"]
    for end, computed in (("lowest", min(rates)), ("highest", max(rates))):
        yield Row("cortes", "Deterministic range", f"rmax {end}", span[end], computed, span["tolerance"], span["why"])
