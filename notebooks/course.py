"""Marks the exercises. No answer is stored here: each verdict comes from the library."""

from textwrap import fill

import exactfra as ef


def attempt(problem, *vectors, rank=None):
    """Take a step by each vector. They must reach a face of this rank, or else prove infeasibility."""
    stepper = ef.Stepper(problem)
    for position, w in enumerate(vectors, 1):
        try:
            stepper.propose(w)
        except (ef.RefusedError, ef.InputError) as error:
            print(fill(f"Not yet. Vector {position} is refused ({error}).", 80))
            return
    verdict = stepper.certificate().check()
    reached = "infeasibility" if verdict.status == "infeasible" else f"a face of rank {verdict.rank}"
    wanted = "infeasibility" if rank is None else f"a face of rank {rank}"
    if verdict.valid and reached == wanted:
        print(f"Right. The checker accepts your proof of {reached}.")
    else:
        print(fill(f"Not yet. Your steps are valid, but they prove {reached}, and the goal is {wanted}.", 80))


def compare(answer, certified):
    """Compare a prediction with what the library has proved, without giving that away."""
    if answer == certified:
        print(f"Right. The library proves {certified}.")
    else:
        print(f"Not yet. The library proves something other than {answer}.")


def describe(certificate):
    """The verdict of a certificate in a few words."""
    if certificate.status != "minimal":
        return certificate.status
    return "strictly feasible" if certificate.rank == certificate.full_rank else "feasible, but not strictly"


def judge(problem, goal):
    """Certify a problem that the answer has built, and compare its verdict with the goal."""
    verdict = describe(ef.certify(problem))
    print(f"{'Right' if verdict == goal else 'Not yet'}. The library proves that this problem is {verdict}.")
