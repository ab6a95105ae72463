#!/usr/bin/env bash
# Make the environment in which the tests replay the robots' files. It is apart because opentrons needs numpy 1.
set -euo pipefail
cd "$(dirname "$0")/.."

python3 -m venv .venv/robots
# opentrons 8 simulates both the Flex and the OT-2; 10 refuses the OT-2. robotools 1.16 fails to import with numpy 1.
.venv/robots/bin/pip install -q kithairon==0.4.1 robotools==1.15.0 opentrons==8.8.2 "pydantic<2.12" "polars<3"
