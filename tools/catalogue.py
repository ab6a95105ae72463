"""List the catalogue in instances/catalogue, or write one entry as a design file for `fsep check`."""

import argparse
import base64
import json
from pathlib import Path
from typing import Any

import fsep
from fsep.model import generate
from fsep.model.problem import Problem
from fsep.model.question import Question

FOLDER = Path(__file__).resolve().parent.parent / "instances" / "catalogue"
SHAPES = {"subsets": generate.subsets, "split": generate.split_tree, "neighbours": generate.neighbours}


def entries() -> dict[str, dict[str, Any]]:
    return {entry["name"]: entry for path in sorted(FOLDER.glob("*.json")) for entry in json.loads(path.read_text())}


def instance_of(entry: dict[str, Any]) -> dict[str, Any]:
    ((shape, arguments),) = entry["instance"].items()
    return SHAPES[shape](**arguments)


def design_of(entry: dict[str, Any]) -> fsep.Design:
    """As the entry states it. Nothing is verified here."""
    problem = Problem(fsep.load_instance(instance_of(entry)), Question(**entry["options"]))
    masks = [int(pool, 16) for pool in entry["pools"]]
    certificate = entry["certificate"] or fsep.bound(problem.instance, time_limit=0, **entry["options"]).certificate
    proofs = certificate.get("proof", {}).get("inline", [])
    return fsep.Design(
        problem=problem,
        rows=[tuple(i for i in range(mask.bit_length()) if mask >> i & 1) for mask in masks],
        lower_bound=entry["lower_bound"],
        certificate={key: value for key, value in certificate.items() if key != "proof"},
        proofs=[lambda proof=proof: base64.b64decode(proof) for proof in proofs],
        reason=f"by the {certificate['rule']} rule",
        expected_errors=problem.sampling_errors,
        engine="catalogue",
    )


def main() -> None:
    known = entries()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", choices=known, metavar="NAME", help="an entry; without one, list them all")
    parser.add_argument("-o", "--output", default="design.json")
    args = parser.parse_args()
    if args.name:
        design_of(known[args.name]).save(args.output)
        print(f"Saved in {args.output}.")
    else:
        for name, entry in known.items():
            print(f"{name}: {entry['tests']} tests, {entry['claim']}")


if __name__ == "__main__":
    main()
