"""How the time of a whole ``demog batch`` process grows with its rows."""

import tempfile
from pathlib import Path

import numpy as np
from timing import DEMOG, process_time, report


def seconds(rows: int, folder: str) -> float:
    rng = np.random.default_rng(1)
    first = rng.integers(2, 20, rows)
    columns = first, first + rng.integers(5, 50, rows), rng.uniform(0.5, 20, rows), rng.uniform(0.03, 0.4, rows)
    lines = (
        f"Species {i},{a},{w},{m:.2f},{mortality:.3f}\n"
        for i, (a, w, m, mortality) in enumerate(zip(*columns, strict=True))
    )
    path = Path(folder, "in.csv")
    path.write_text("species,age_first_breeding,max_age,female_fecundity,M\n" + "".join(lines))
    return process_time(DEMOG, "batch", str(path), "-o", str(path.with_name("out.csv")), repeats=5)


with tempfile.TemporaryDirectory() as scratch:
    few, many, most = (seconds(rows, scratch) for rows in (10, 10_000, 100_000))
report("10,000 rows, time over 10 rows", many / few, high=3)
report("100,000 rows, time over 10,000, after start-up", (most - few) / (many - few), high=13)
