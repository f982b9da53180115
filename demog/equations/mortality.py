"""The estimators of natural mortality."""

import sympy as sp
from sympy import exp, log

from demog.biology.mortality import ESTIMATORS
from demog.equations.statement import Method, equal, symbol
from demog.equations.symbols import M

K = symbol("K", "the von Bertalanffy growth coefficient, per year")
Linf = symbol("L_inf", "asymptotic length in cm")
t0 = symbol("t_0", "the age at zero length", real=True)
t_max = symbol("t_max", "lifespan in years")
t_mat = symbol("t_mat", "age at 50% maturity")
C = symbol("C", "mean water temperature in degrees C")
L = symbol("L", "length in cm at the start of the age")
W = symbol("W", "wet weight in grams at the start of the age")
t = symbol("t", "age in years", real=True)
t_M = symbol("t_M", "the age at which senescence begins", real=True)
g = symbol(
    "g", "the share of asymptotic length that is still to grow, or its expansion to second order after t_M", real=True
)

FORMULAS = {
    "jensen_k": 1.5 * K,
    "jensen_maturity": 1.65 / t_mat,
    "then_tmax": 4.899 * t_max**-0.916,
    "then_growth": 4.118 * K**0.73 * Linf**-0.33,
    "hoenig": exp(1.44 - 0.982 * log(t_max), evaluate=False),
    "hoenig_fish": exp(1.46 - 1.01 * log(t_max), evaluate=False),
    "hewitt_hoenig": 4.22 / t_max,
    "hamel_cope": 5.4 / t_max,
    "pauly": sp.UnevaluatedExpr(10) ** -0.0066 * Linf**-0.279 * K**0.6543 * C**0.4634,
    "alverson_carney": 3 * K / (exp(0.38 * K * t_max) - 1),
    "rikhter_efanov": 1.521 * t_mat**-0.72 - 0.155,
    "frisk_k": exp(0.42 * log(K) - 0.83, evaluate=False),
    "frisk_maturity": 1 / (0.44 * t_mat + 1.87),
    "dureuil": exp(1.583 - 1.087 * log(t_max), evaluate=False),
    "lorenzen": 3 * W**-0.288,
    "lorenzen_ocean": 3.69 * W**-0.305,
    "lorenzen_2022": exp(0.28 - 1.3 * log(L / Linf) + 1.08 * log(K), evaluate=False),
    "peterson_wroblewski": 1.92 * W**-0.25,
    "peterson_wroblewski_dry": 1.92 * sp.UnevaluatedExpr(0.2 * W) ** -0.25,
    "gislason": exp(0.55 - 1.61 * log(L) + 1.44 * log(Linf) + log(K), evaluate=False),
    "charnov": K * sp.UnevaluatedExpr(L / Linf) ** -1.5,
    "chen_watanabe": K / (1 - g),
}
_OLD = exp(-K * (t_M - t0)) * (1 - K * (t - t_M) + K**2 * (t - t_M) ** 2 / 2)
_STEPS = {
    "chen_watanabe": (
        equal(g, sp.Piecewise((exp(-K * (t - t0)), t <= t_M), (_OLD, True))),
        equal(t_M, t0 - log(1 - exp(K * t0)) / K),
    )
}
_LIMITS = {
    "chen_watanabe": "It needs t0 < 0, and in old age it has a pole and then turns negative.",
    "rikhter_efanov": "It is negative above a maturity of about 24 years.",
    "hamel_cope": "This is the median of a lognormal with sdlog 0.31.",
    "peterson_wroblewski": "The original is in dry weight, but ICCAT shark assessments pass wet weight.",
    "peterson_wroblewski_dry": "Dry weight is taken as 0.2 of wet.",
    "dureuil": "It is for elasmobranchs.",
}
METHODS = {
    name: Method(
        f"The mortality estimator {name}",
        (equal(M, formula), *_STEPS.get(name, ())),
        f"A relation found across species, which any one may miss widely. {_LIMITS.get(name, '')}".strip(),
        ESTIMATORS[name].source,
    )
    for name, formula in FORMULAS.items()
}
