"""Print, as requirements for pip, the lowest versions that pyproject.toml allows a user to run with."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["cvxpy"], *extras["plot"]):
    name, floor = requirement.split(">=")
    print(f"{name}=={floor}")
