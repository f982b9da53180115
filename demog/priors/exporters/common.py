"""What the exporters share: safe comments, and the production model's ``r``."""

import textwrap
import unicodedata
import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from demog.errors import ExportWarning, InputError
from demog.priors.families import Prior
from demog.priors.pella import pella_shape
from demog.priors.pool import Pool
from demog.results import Result
from demog.tables.table import one_line

SHAPES = ("schaefer", "pella")


@dataclass(frozen=True)
class Request:
    priors: Mapping[str, Prior]
    pool: Pool
    made_by: Result
    shape: str
    beta: float
    nsim: int

    def require_schaefer(self, why: str) -> None:
        if self.shape != "schaefer":
            raise InputError(f"{why} Leave out --shape.")


def comment(text: str) -> list[str]:
    """Comment lines in ASCII, for R and for Stock Synthesis. No text can break out of them."""
    letters = (char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    safe = one_line("".join(letters)).encode("ascii", "replace").decode()
    return [f"# {line}" for line in textwrap.wrap(safe, 78, break_on_hyphens=False)]


def caution(text: str) -> list[str]:
    """Warn now, and leave the warning in the export for whoever reads it later."""
    warnings.warn(text, ExportWarning, stacklevel=5)
    return comment(f"Warning: {text}")


def number(value: float) -> str:
    return f"{value:.6g}"


def header(tool: str, result: Result) -> list[str]:
    scenario, draws = result.scenario or "base", result.options["n"]
    made = f"Scenario {scenario}, seed {result.seed}, {draws} draws, demog {result.version}."
    return [line for text in (f"{result.name}: priors for {tool}.", made, *result.notes) for line in comment(text)]


@dataclass(frozen=True)
class Production:
    """A lognormal prior on the target's ``r``, the shape ``m`` that goes with it, and a comment on how."""

    median: float
    sdlog: float
    m: float
    inflection: float
    how: list[str]


def production(request: Request) -> Production:
    median, sdlog = (request.priors["rmax"].parameters[key] for key in ("median", "sdlog"))
    if request.shape == "schaefer":
        return Production(median, sdlog, 2.0, 0.5, comment("Schaefer model (m = 2), in which r is r_max."))
    inflection = request.priors["inflection_point"].median if "inflection_point" in request.priors else 0.0
    if inflection <= np.exp(-1):
        raise InputError(
            "the inflection point Bmsy/K is at or below 0.368, so m <= 1. Such a Pella-Tomlinson curve has no finite "
            "growth rate at low density, and r_max cannot be converted. Use --shape schaefer."
        )
    m = float(pella_shape(np.array([inflection]))[0])
    how = (
        f"Pella-Tomlinson model with m fixed at {m:.4g} (Bmsy/K {inflection:.4g}, the median inflection point). Its r "
        f"is not r_max: r = (m - 1) x r_max, so that growth at low density is r_max (median {median:.4g}). "
        "Do not change m without converting r again."
    )
    return Production((m - 1) * median, sdlog, m, inflection, comment(how))
