"""The source papers' tables, computed again through the public library and set beside the published values."""

from importlib import import_module

from demog.errors import InputError, suggestion
from paper_repro.comparison import Comparison

PAPERS = {
    "cortes": "Cortés (2020)",
    "oboyle": "O'Boyle et al. (1996)",
    "campana": "Campana et al. (2002)",
    "gibson": "Gibson and Campana (2005)",
    "porch": "Porch et al. (2004)",
}


def reproduce(paper: str | None = None) -> Comparison:
    """Compare one paper, or all of them."""
    if paper is not None and paper.lower() not in PAPERS:
        raise InputError(f"unknown paper '{paper}'. {suggestion(paper, PAPERS)}")
    chosen = [paper.lower()] if paper else list(PAPERS)
    rows = [row for name in chosen for row in import_module(f"paper_repro.{name}").rows()]
    return Comparison(name="Published against computed", rows=tuple(rows), titles=PAPERS)
