"""However a search ends, what comes back is a certificate that the checker accepts."""

import math
import os
import subprocess
import sys
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import pytest
import scripted_tasks as script
from scripted_tasks import DIAGONAL, two_steps_then

from exactfra import PSD, InputError, Problem, certify, certify_all, solve
from exactfra.checker import check_text
from exactfra.running.jobs import run
from exactfra.running.record import Job
from exactfra.running.supervision import supervise
from exactfra.running.worker import Decoder, Encoder

here_and_in_a_worker = pytest.mark.parametrize("limit", [None, math.inf])


@pytest.fixture(autouse=True)
def no_debugging(monkeypatch):
    monkeypatch.delenv("EXACTFRA_DEBUG", raising=False)


def ended_by(ending, limit=None, **options):
    certificate = run(two_steps_then, DIAGONAL, time_limit=limit, ending=ending, **options)
    assert check_text(certificate.to_json()).rank == certificate.rank
    assert certificate.problem is DIAGONAL
    return certificate


@here_and_in_a_worker
def test_progress_sees_each_step_of_the_result(limit):
    seen = []
    certificate = ended_by(script.finish, limit, progress=seen.append)
    assert certificate.status == "minimal"
    assert [step.rank for step in seen] == [3, 2, 1]
    assert list(certificate.steps) == seen


def test_a_worker_gives_the_same_certificate_whatever_a_library_prints():
    assert ended_by(script.chatter, math.inf).to_json() == ended_by(script.finish).to_json()


def test_the_time_limit_holds_inside_one_long_call_and_keeps_the_steps():
    certificate = ended_by(script.long_call, 1)
    assert (certificate.status, certificate.rank) == ("partial", 2)
    assert "time limit of 1 s" in certificate.reason


def test_a_conclusion_reached_before_the_limit_stands_and_the_value_is_partial():
    job = Job(two_steps_then, DIAGONAL, {"ending": script.finish_then_long_call}, valued=True)
    certificate = supervise(job, 1).certificate
    assert (certificate.status, certificate.rank, certificate.value.status) == ("minimal", 1, "partial")
    assert "time limit" in certificate.value.reason
    assert check_text(certificate.to_json()).status == "partial"


def test_a_time_limit_in_the_search_for_the_exact_value_keeps_the_bounds_and_says_so():
    root_two = Problem([PSD(2)], A=[{(0, 0, 1): 1}], b=[1], c={(0, 0, 0): 1, (0, 1, 1): 2}, form="inequality")
    job = Job(script.bounds_then, root_two, {"ending": script.long_call}, valued=True)
    certificate = supervise(job, 0.5).certificate
    value = certificate.value
    assert (value.status, value.exact) == ("bounded", None) and value.lower**2 < 2 < value.upper**2
    assert (
        value.reason == "the bounds are proved, but not the exact value: the time limit of 0.5 s was reached"
    )
    assert check_text(certificate.to_json()).valid


@here_and_in_a_worker
@pytest.mark.parametrize(
    ("ending", "reason"),
    [
        (script.exhaust_memory, "out of memory"),
        (script.divide_by_zero, "ZeroDivisionError"),
        (script.give_up, "no rational vector was found"),
        (script.forge_step, "step 3: orthogonality"),
        (script.forge_point, "interior"),
    ],
)
def test_a_failure_leaves_the_accepted_steps_and_the_reason(ending, reason, limit):
    certificate = ended_by(ending, limit)
    assert (certificate.status, certificate.rank) == ("partial", 2)
    assert reason in certificate.reason


def test_a_rejected_extra_claim_leaves_the_certificate_before_it():
    certificate = ended_by(script.forge_degree)
    assert (certificate.status, certificate.singularity_degree) == ("minimal", None)


def test_a_chain_that_starts_again_replaces_the_first():
    certificate = ended_by(script.start_again)
    assert [step.reason for step in certificate.steps] == ["all at once"]


def test_a_dead_worker_leaves_its_steps_and_is_replaced():
    certificate = ended_by(script.die, math.inf)
    assert certificate.rank == 2 and "signal 9" in certificate.reason
    assert ended_by(script.finish, math.inf).status == "minimal"


def test_ctrl_c_leaves_the_steps_so_far():
    certificate = ended_by(script.press_ctrl_c)
    assert (certificate.status, certificate.rank, certificate.reason) == ("partial", 2, "interrupted")


def test_ctrl_c_ends_a_worker_inside_a_long_call():
    def interrupt(step):
        if step.rank == 2:
            raise KeyboardInterrupt

    certificate = ended_by(script.long_call, math.inf, progress=interrupt)
    assert (certificate.rank, certificate.reason) == (2, "interrupted")


@here_and_in_a_worker
def test_bad_input_is_raised_and_is_no_reason(limit):
    with pytest.raises(InputError, match="this cannot be used"):
        ended_by(script.blame_input, limit)


def test_debugging_raises_the_unexpected(monkeypatch):
    monkeypatch.setenv("EXACTFRA_DEBUG", "1")
    with pytest.raises(ZeroDivisionError):
        ended_by(script.divide_by_zero)


def test_one_worker_serves_many_jobs_and_outlives_the_thread_that_hired_it():
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(ended_by, script.tell_process, math.inf).result().reason
    assert ended_by(script.tell_process, math.inf).reason == first
    assert int(first.split()[0]) != os.getpid() == int(ended_by(script.tell_process).reason.split()[0])


def in_fresh_python(code, **variables):
    kept = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    prelude = f"import sys; sys.path[:] = {sys.path!r}\nfrom scripted_tasks import *\n"
    prelude += "from exactfra.running.supervision import Job, supervise\n"
    command = [sys.executable, "-c", prelude + code]
    return subprocess.run(command, env=kept | variables, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(("variables", "threads"), [({}, "1"), ({"OMP_NUM_THREADS": "3"}, "3")])
def test_parallel_workers_get_one_thread_unless_the_user_chose(variables, threads):
    job = "Job(two_steps_then, DIAGONAL, {'ending': tell_process})"
    done = in_fresh_python(f"print(supervise({job}, 99, one_thread=True).certificate.reason)", **variables)
    assert done.stdout.split()[1] == threads


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker first finishes its call")
def test_a_worker_inside_a_long_call_dies_with_its_parent():
    # When debugging, the worker shares standard error, which closes only if both processes have ended.
    done = in_fresh_python(
        "job = Job(two_steps_then, DIAGONAL, {'ending': long_call})\n"
        "supervise(job, 999, lambda step: step.rank == 2 and os._exit(7))",
        EXACTFRA_DEBUG="1",
    )
    assert (done.returncode, done.stderr) == (7, "")


INFEASIBLE = Problem([PSD(1)], A=[{(0, 0, 0): 1}], b=[-1])


@pytest.mark.parametrize("limit", [None, 100])
@pytest.mark.parametrize(
    "executor", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, get_context("spawn"))]
)
def test_any_executor_gives_the_certificates_in_order(executor, limit):
    with executor() as pool:
        certificates = certify_all([DIAGONAL, INFEASIBLE, DIAGONAL], executor=pool, time_limit=limit)
    assert [certificate.status for certificate in certificates] == ["minimal", "infeasible", "minimal"]
    assert certificates[2].rank == 1 and certificates[1].problem == INFEASIBLE


def test_ctrl_c_abandons_the_problems_not_yet_begun(monkeypatch):
    def search(problem):
        return two_steps_then(problem, script.press_ctrl_c)

    monkeypatch.setattr("exactfra.reduction.fra.facial_reduction", search)
    assert [(c.rank, c.reason) for c in certify_all([DIAGONAL] * 2)] == [
        (2, "interrupted"),
        (4, "interrupted"),
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: certify("problem.dat-s"), "exactfra.read"),
        (lambda: certify(DIAGONAL, time_limit=0), "positive number"),
        (lambda: certify(DIAGONAL, time_limit=math.nan), "positive number"),
        (lambda: certify(DIAGONAL, time_limit="5"), "positive number"),
        (lambda: solve(DIAGONAL, digits=2.5), "integer"),
        (lambda: certify_all(DIAGONAL), "use certify"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_long_fraction_crosses_the_pipe_unchanged():
    problem, long = DIAGONAL, Fraction(-(3**4000), 2**5000)
    message = [long, Fraction(1, 3)]
    assert Decoder(problem).decode(Encoder(problem).encode(message)) == message


def test_a_decoder_and_its_messages_are_freed_without_a_collection():
    decoder = Decoder(DIAGONAL)
    assert decoder.decode(Encoder(DIAGONAL).encode([DIAGONAL]))[0] is DIAGONAL
    reference = weakref.ref(decoder)
    del decoder
    assert reference() is None
