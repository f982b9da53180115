"""Write the equations of the methods page again, from ``demog.equations``. Run it after changing one."""

import re
from pathlib import Path

import demog
from demog.biology.mortality import ESTIMATORS

PAGE = Path(__file__).with_name("methods.md")
BLOCK = re.compile(r"(<!-- equations: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)


def _symbols(explanations: list) -> str:
    found = {name: meaning for one in explanations for name, meaning in one.symbols.items()}
    return "Here " + "; ".join(f"$`{name}`$ is {meaning}" for name, meaning in found.items()) + ".\n"


def equations(names: str) -> str:
    if names == "estimators":
        found = [demog.explain(name, latex=True) for name in ESTIMATORS]
        rows = (
            f"| `{one.method}` | {'<br>'.join(f'$`{x}`$' for x in one.equations)} | {one.source} |\n" for one in found
        )
        return "| Name | Equation | Source |\n|---|---|---|\n" + "".join(rows) + "\n" + _symbols(found)
    found = [demog.explain(name, latex=True) for name in names.split()]
    blocks = (
        f"**{one.name}.** {one.assumptions} {one.source}.\n\n```math\n" + " \\qquad ".join(one.equations) + "\n```\n\n"
        for one in found
    )
    return "".join(blocks) + _symbols(found)


def page() -> str:
    return BLOCK.sub(lambda block: block[1] + equations(block[2]) + block[3], PAGE.read_text(encoding="utf-8"))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
