"""One function for each command."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from ..api import checking, loading, searching, using, verifying
from ..designing.effort import LONG, SHORT
from ..files import designs
from ..files.text import to_json, writable, write
from ..kinds import kind_of
from ..kinds.summary import shape
from ..model import generate as shapes
from ..model.errors import InputError, LimitsError, log
from ..model.instance import Instance
from ..model.phrases import listing
from ..model.problem import Problem
from ..studies.classical import compare
from ..studies.tradeoff import picture_format
from . import output
from .arguments import effort_of, given, instance_of, pool_numbers, question_of, warn
from .output import Reply
from .saving import deliver


def design(args: Namespace) -> Reply:
    question = question_of(args)
    effort = effort_of(args, kind_of(question).seconds)
    problem = loading.as_problem(instance_of(args), question)
    return deliver(args, searching.make_design(problem, effort, args.matrix, args.rows, args.encoding), effort)


def bound(args: Namespace) -> Reply:
    question = question_of(args)
    effort = effort_of(args, SHORT)
    found = searching.find_bound(loading.as_problem(instance_of(args), question), effort)
    reply = deliver(args, found, effort)
    if args.to and found.proofs:
        log.warning("wrote %s", listing(using.export(found, args.to, format="dimacs"), 4))
    elif args.to:
        log.warning("this bound has a short certificate, so there is no CNF or DRAT proof to write")
    return reply


def verify(args: Namespace) -> Reply:
    options = question_of(args).to_dict() | given(args, ("rows", "encoding", "time_limit", "seed", "workers"))
    instance = instance_of(args)
    warn(instance.notes)
    found = verifying.verify(instance, args.matrix, **options)
    data: dict[str, Any] = {"separates": found.separates, "tests": found.tests}
    if not found.separates:
        data |= {"reason": found.reason, "collision": found.collision}
    if found.fsep_tests is not None:
        data |= {"fsep_tests": found.fsep_tests, "lower_bound": found.lower_bound}
    return Reply(data, output.verification(found, args.cover_free), 0 if found.separates else 1)


def check(args: Namespace) -> Reply:
    loaded = designs.read_claims(args.design)
    verdict = checking.check(loaded, workers=args.workers)
    return Reply(asdict(verdict), output.verdict(verdict, loaded), 0 if verdict.valid else 1)


def decode(args: Namespace) -> Reply:
    if (args.results is None) == (args.positive is None):
        raise InputError("give either a results sheet or --positive (with 'none' if no pool is positive)")
    if (args.results and args.unknown) or (not args.results and args.ct_cutoff is not None):
        raise InputError("--unknown goes with --positive, and --ct-cutoff with a results sheet")
    loaded = loading.load_design(args.design)
    if args.results:
        results = using.read_results(loaded, args.results, ct_cutoff=args.ct_cutoff, encoding=args.encoding)
    else:
        positive = pool_numbers(args.positive, "--positive")
        results = using.PoolResults(positive, pool_numbers(args.unknown or "none", "--unknown"))
    found = using.decode(loaded, results.positive, unknown=results.unknown)
    return Reply(asdict(found) | asdict(results), output.diagnosis(found, results, loaded), 0 if found.explained else 1)


def tradeoff(args: Namespace) -> Reply:
    if args.target_errors is not None and args.target_tests is not None:
        raise InputError("give --target-errors or --target-tests, not both")
    if args.plot:
        picture_format(args.plot)
        writable(args.plot)
    question = question_of(args)
    effort = effort_of(args, LONG)
    instance = instance_of(args)
    if args.compare and (question.errors or question.max_pool or question.max_splits):
        raise InputError("--compare together with a lab's limits is not supported")
    warn(instance.notes)
    problem = Problem(instance, question)
    # These cannot be cut short, so they come first and the search gets the time that is left.
    comparisons = compare(instance, effort.seed) if args.compare and instance.kind != "sets" else None
    found = searching.find_tradeoff(problem, effort)
    if args.plot:
        found.plot(args.plot)
    data: dict[str, Any] = asdict(found) | {"frontier": list(map(asdict, found.frontier))}
    if comparisons:
        data["comparisons"] = comparisons
    code = 0
    if given(args, ("target_errors", "target_tests")):
        try:
            mix = found.mix(errors=args.target_errors, tests=args.target_tests)
            data["mix"] = [{"share": share, **asdict(point)} for share, point in mix]
        except LimitsError as error:
            data["error"] = str(error)
            code = 1
    return Reply(data, output.tradeoff(data), code)


def simulate(args: Namespace) -> Reply:
    loaded = loading.load_design(args.design)
    options = given(args, ("trials", "seed", "scale"))
    if args.rate is not None:
        if not loaded.instance.rate or args.scale is not None:
            raise InputError("--rate needs a design made with --rate, and excludes --scale, which works for any graph")
        options["scale"] = args.rate / loaded.instance.rate
    if args.matrix:
        loaded = using.with_matrix(loaded, args.matrix, args.rows)
    elif args.rows:
        log.warning("--rows goes with --matrix, and is not used")
    quality = using.simulate(loaded, **options)
    return Reply(quality, output.simulation(loaded, quality, options.get("scale")))


def export(args: Namespace) -> Reply:
    written = using.export(args.design, args.to, format=args.format, plate=args.plate, volume=args.volume)
    return Reply({"files": written}, "\n".join(written))


def info(args: Namespace) -> Reply:
    instance = instance_of(args)
    if args.json:
        warn(instance.notes)
    family = Problem(instance).family
    formations = instance.levels or []
    data = {
        "people": instance.people,
        "kind": instance.kind,
        "notes": instance.notes,
        "edges": len(instance.edges) if instance.kind == "edges" else None,
        "tree": Instance(instance.people, "formations", formations=formations).is_tree if formations else None,
        "atoms": family and len(family.atoms),
        "candidate_sets": family and len(family.sets),
        "formations": instance.listed(formations) or None,
    }
    return Reply(data, output.info(data, shape(instance)))


def generate(args: Namespace) -> Reply:
    tree = given(args, ("levels", "delta"))
    classical = given(args, ("people", "size"))
    if args.shape == "split" and "levels" in tree and not classical and not args.up_to:
        data = shapes.split_tree(**tree)
    elif args.shape == "subsets" and len(classical) == 2 and not tree:
        data = shapes.subsets(**classical, up_to=args.up_to)
    elif args.shape in ("path", "cycle", "wheel") and list(classical) == ["people"] and not (tree or args.up_to):
        data = shapes.neighbours(args.shape, args.people)
    else:
        raise InputError(
            "split takes --levels and --delta; subsets takes --people, --size and --up-to; "
            "path, cycle and wheel take --people"
        )
    if args.output:
        write(args.output, to_json(data))
    return Reply(data, f"Saved in {args.output}." if args.output else to_json(data).rstrip())
