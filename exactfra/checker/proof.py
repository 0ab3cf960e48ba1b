"""The claims of a certificate (sections 4 to 8), checked in the order of the file."""

from typing import Any

from .face import Face
from .field import problem_field, proof_field
from .problem import Problem, check_labels, check_source
from .steps import check_point, check_step, follow, present
from .syntax import at, fields, require, typed
from .value import check_value
from .verdict import Verdict


def verify(data: Any, log: list[tuple[str, ...]]) -> Verdict:
    """Check a certificate or raise ``Invalid``. ``log`` receives the checks that each step has passed."""
    version = typed(data, dict, "this").get("version")
    fields(
        data,
        "source labels singularity_degree infeasibility value caveats",
        format=("exactfra-certificate",),
        version=(1, 2),
        field=dict if version == 2 and type(data.get("field")) is dict else ("Q",),
        problem=dict,
        source=dict,
        labels=dict,
        steps=list,
        conclusion=dict,
        singularity_degree=int,
        infeasibility=dict,
        value=dict,
        **({"caveats": list} if version == 2 else {}),
    )
    problem = read_problem(data)
    if "source" in data:
        with at("source"):
            check_source(data["source"], version)
    if "labels" in data:
        with at("labels"):
            check_labels(data["labels"], data["problem"])

    face, steps, strict, greedy = problem.whole(), data["steps"], False, True
    for k, step in enumerate(steps, 1):
        with at(f"step {k}"):
            before = face.rank
            strict = check_step(problem, face, step, log)
            require(k == len(steps) or not strict, "sign", "only the last step may be strict")
            greedy = greedy and (strict or "maximal" in step and face.rank < before)
    with at("conclusion"):
        status = check_conclusion(problem, face, data["conclusion"], strict)
    verdict = Verdict(
        True,
        status=status,
        face_status=status,
        rank=face.rank,
        full_rank=problem.rank,
        steps=len(steps),
        singularity_degree=data.get("singularity_degree"),
        log=tuple(log),
        caveats=tuple(typed(caveat, str, "a caveat") for caveat in data.get("caveats", ())),
    )
    if "singularity_degree" in data:
        claim = "singularity_degree"
        require(data[claim] == len(steps), claim, f"it must be the number of steps, {len(steps)}")
        require(status != "partial", claim, "the chain is partial")
        require(greedy, claim, "each step must be proved maximal and lower the rank")
    if "infeasibility" in data:
        with at("infeasibility"):
            check_infeasibility(problem, data["infeasibility"], verdict)
            verdict = verdict._replace(infeasibility=data["infeasibility"]["kind"])
    if "value" in data:
        with at("value"):
            verdict = check_value(problem, face, data["value"], verdict)
    return verdict


def read_problem(data: dict[str, Any]) -> Problem:
    """The problem, with its numbers carried into the field of the proof."""
    with at("problem"):
        stated = problem_field(data["problem"])
    with at("field"):
        field = proof_field(data["field"], stated)
    with at("problem"):
        problem = Problem(data["problem"], data["version"], stated)
    problem.field = field  # all that it reads from now on belongs to the proof
    return problem


def check_conclusion(problem: Problem, face: Face, conclusion: Any, strict: bool) -> str:
    statuses = "minimal", "infeasible", "partial"
    fields(conclusion, "point reason", status=statuses, rank=int, point=dict, reason=str)
    status, rank = conclusion["status"], conclusion["rank"]
    require((status == "infeasible") == strict, "status", "infeasible means that the last step is strict")
    present(conclusion, "point", status == "minimal", "the status is minimal")
    present(conclusion, "reason", status == "partial", "the status is partial")
    require(rank == face.rank, "rank", f"the last face has rank {face.rank}, not {rank}")
    if status == "minimal":
        check_point(problem, face, conclusion["point"], interior=True)
    return status


def check_infeasibility(problem: Problem, claim: Any, verdict: Verdict) -> None:
    fields(claim, "directions", kind=("strong", "weak"), directions=list)
    present(claim, "directions", claim["kind"] == "weak", "the kind is weak", "syntax")
    require(verdict.face_status == "infeasible", "infeasibility", "the status is not infeasible")
    if claim["kind"] == "weak":
        follow(problem, problem.whole(), claim["directions"], "infeasibility")
    else:
        require(verdict.steps == 1, "infeasibility", "strong infeasibility needs exactly one step")
