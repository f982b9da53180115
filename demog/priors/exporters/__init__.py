"""One small exporter for each target tool."""

from demog.errors import InputError, suggestion
from demog.priors.exporters import cmsy, jabba, openmse, spict, ss3
from demog.priors.exporters.common import SHAPES, Request, header

EXPORTERS = {
    "jabba": ("JABBA", jabba.lines),
    "spict": ("SPiCT", spict.lines),
    "ss3": ("Stock Synthesis 3.30", ss3.lines),
    "cmsy": ("CMSY++", cmsy.lines),
    "openmse": ("openMSE", openmse.lines),
}
__all__ = ["EXPORTERS", "Request", "export"]


def export(to: str, request: Request) -> str:
    if to not in EXPORTERS:
        raise InputError(f"unknown tool '{to}'. {suggestion(to, EXPORTERS)}")
    if request.shape not in SHAPES:
        raise InputError(f"unknown shape '{request.shape}'. {suggestion(request.shape, SHAPES)}")
    if request.r_from not in ("rmax", "fmsy") or (request.r_from == "fmsy" and request.shape != "pella"):
        raise InputError("--r-from is rmax, or with --shape pella, fmsy.")
    tool, lines = EXPORTERS[to]
    return "\n".join([*header(tool, request.made_by), "", *lines(request)]) + "\n"
