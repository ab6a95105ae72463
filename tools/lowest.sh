#!/usr/bin/env bash
# Run the tests with each of fsep's own dependencies at the lowest version that pyproject.toml allows.
set -euo pipefail
cd "$(dirname "$0")/.."

venv=$(mktemp -d)
trap 'rm -rf "$venv"' EXIT
python3 -m venv "$venv"
python3 - > "$venv/lowest.txt" <<'PYTHON'
import tomllib

with open("pyproject.toml", "rb") as stream:
    project = tomllib.load(stream)["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    print(requirement.replace(">=", "==", 1))
PYTHON
"$venv/bin/pip" install -q -r "$venv/lowest.txt" -e ".[test]"
"$venv/bin/pytest" -q "$@"
