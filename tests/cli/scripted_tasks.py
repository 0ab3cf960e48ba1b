"""Tasks that behave in known ways, in a module that a worker can import."""

import os
import signal
from dataclasses import replace

from flint import fmpz

from exactfra import PSD, InputError, Problem
from exactfra.certificate import Chain
from exactfra.errors import UndecidedError
from exactfra.value.optimal import optimal_value

#: X₁₁ = X₂₂ = X₃₃ = 0 and X₄₄ = 1. Each of the first three rows exposes a face; the minimal one has rank 1.
DIAGONAL = Problem([PSD(4)], A=[{(0, i, i): 1} for i in range(4)], b=[0, 0, 0, 1])


def two_steps_then(problem, ending):
    """The two steps are made before the clock starts, so that no time limit can come too soon for them."""
    chain = Chain(problem)
    steps = [chain.add({row: 1}, "by hand") for row in range(2)]

    def events():
        yield from steps
        yield from ending(chain)

    return events()


def finish(chain):
    yield chain.add({2: 1}, "by hand")
    yield chain.minimal({(0, 3, 3): 1})


def tell_process(chain):
    yield chain.stop(f"{os.getpid()} {os.environ.get('OMP_NUM_THREADS')}")


def long_call(chain):
    """One call into FLINT that no signal handler can interrupt, and that outlasts any test."""
    fmpz((2**521 - 1) * (2**607 - 1)).factor()
    yield from finish(chain)


def finish_then_long_call(chain):
    yield from finish(chain)
    yield from long_call(chain)


def bounds_then(problem, ending):
    """The bounds are made before the clock starts. The search for the exact value is the `ending`."""
    *_, certificate = optimal_value(problem, exact=None)

    def events():
        yield certificate
        yield from ending(None)

    return events()


def die(chain):
    os.kill(os.getpid(), signal.SIGKILL)


def chatter(chain):
    print("noise from a library", flush=True)
    yield from finish(chain)


def exhaust_memory(chain):
    raise MemoryError


def divide_by_zero(chain):
    return 1 / 0


def give_up(chain):
    raise UndecidedError("no rational vector was found")


def blame_input(chain):
    raise InputError("this cannot be used")


def press_ctrl_c(chain):
    raise KeyboardInterrupt


def forge_step(chain):
    step = chain.propose({2: 1}, "forged")
    chain.steps.append(replace(step, y={3: 1}))
    yield chain.steps[-1]
    yield chain.minimal({(0, 3, 3): 1})


def forge_point(chain):
    """The point diag(0, 0, 0, 1) is on the boundary of the face of rank 2."""
    yield replace(chain.stop(), status="minimal", reason=None, point=chain.point({(0, 3, 3): 1}))


def forge_degree(chain):
    *_, certificate = finish(chain)
    yield certificate
    yield replace(certificate, singularity_degree=3)


def start_again(chain):
    yield Chain(chain.problem).add({0: 1, 1: 1, 2: 1}, "all at once")
    raise UndecidedError("no point was found")
