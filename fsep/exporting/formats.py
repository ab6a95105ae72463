"""The names of the formats. They are needed at start-up, and the code that writes them is not."""

BENCH = ("pools", "people", "matrix", "poolpy", "plates", "worklist", "results", "xlsx", "html")  # Together, "all".
ROBOT_NAMES = {"opentrons": "Opentrons Flex", "opentrons-ot2": "Opentrons OT-2", "tecan": "Tecan", "echo": "Echo"}
FORMATS = ("all", *BENCH, *ROBOT_NAMES, "dimacs")
