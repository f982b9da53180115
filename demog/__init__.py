"""Life-history demography and data-limited fisheries methods.

The names below are the public interface. Each is imported on first use, so that ``import demog`` stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from demog.errors import (
    DemogError,
    DemogWarning,
    DrawWarning,
    EstimatorWarning,
    ExportWarning,
    FitWarning,
    ImplausibleValueWarning,
    InputError,
    MissingInputError,
    TableWarning,
)
from demog.version import __version__

if TYPE_CHECKING:
    from demog.assessment.fitting import fit
    from demog.assessment.paloheimo import paloheimo
    from demog.assessment.petersen import petersen
    from demog.assessment.saved import load_fit
    from demog.batch.running import run_batch
    from demog.equations.explanation import explain
    from demog.lifehistory.inputs import describe
    from demog.lifehistory.lifetable import life_table
    from demog.lifehistory.mortality import estimate_mortality
    from demog.lifehistory.own_table import analyse_life_table
    from demog.lifehistory.rmax import rmax
    from demog.montecarlo.sensitivity import sensitivity
    from demog.montecarlo.simulation import simulate
    from demog.plots import plot
    from demog.population.limits import fishing_limits
    from demog.priors.fitting import fit_priors
    from demog.readiness import check_species
    from demog.recovery.projection import project
    from demog.report.page import write_report
    from demog.results import Result
    from demog.species.catalogue import list_species
    from demog.species.load import load_species
    from demog.species.model import Species

_HOMES = {
    "Result": "results",
    "Species": "species.model",
    "analyse_life_table": "lifehistory.own_table",
    "check_species": "readiness",
    "describe": "lifehistory.inputs",
    "estimate_mortality": "lifehistory.mortality",
    "explain": "equations.explanation",
    "fishing_limits": "population.limits",
    "fit": "assessment.fitting",
    "fit_priors": "priors.fitting",
    "life_table": "lifehistory.lifetable",
    "list_species": "species.catalogue",
    "load_fit": "assessment.saved",
    "load_species": "species.load",
    "paloheimo": "assessment.paloheimo",
    "petersen": "assessment.petersen",
    "plot": "plots",
    "project": "recovery.projection",
    "rmax": "lifehistory.rmax",
    "run_batch": "batch.running",
    "sensitivity": "montecarlo.sensitivity",
    "simulate": "montecarlo.simulation",
    "write_report": "report.page",
}

__all__ = [
    "DemogError",
    "DemogWarning",
    "DrawWarning",
    "EstimatorWarning",
    "ExportWarning",
    "FitWarning",
    "ImplausibleValueWarning",
    "InputError",
    "MissingInputError",
    "Result",
    "Species",
    "TableWarning",
    "__version__",
    "analyse_life_table",
    "check_species",
    "describe",
    "estimate_mortality",
    "explain",
    "fishing_limits",
    "fit",
    "fit_priors",
    "life_table",
    "list_species",
    "load_fit",
    "load_species",
    "paloheimo",
    "petersen",
    "plot",
    "project",
    "rmax",
    "run_batch",
    "sensitivity",
    "simulate",
    "write_report",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'demog' has no attribute '{name}'")
        return getattr(import_module(f"demog.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
