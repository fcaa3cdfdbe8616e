"""Print what one extra of pyproject.toml requires, less sweepcov itself."""

import re
import sys
import tomllib
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]


def requirements(extra):
    for requirement in PROJECT["optional-dependencies"][extra]:
        if own := re.fullmatch(r"sweepcov\[(.*)\]", requirement):
            for other in own[1].split(","):
                yield from requirements(other)
        else:
            yield requirement


print(*PROJECT["dependencies"], *requirements(sys.argv[1]), sep="\n")
