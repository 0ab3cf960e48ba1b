"""Whatever the checker accepts about a problem is true of it, wherever the proof was taken from."""

import json
from itertools import product
from random import Random

import pytest
from forging import borrow, damage, edit, judged
from known_values import WRITINGS, family

from exactfra.checker import check_text, report
from exactfra.reduction.fra_ce import singularity_degree
from exactfra.value.optimal import optimal_value

FORGERIES = 400


@pytest.fixture(scope="module", params=product(WRITINGS, ("equality", "inequality")), ids="-".join)
def proofs(request):
    """True certificates, each with what is known of its problem."""
    kind, form = request.param
    members = family(kind, form, sign=-1 if kind == "rotated" else 1)
    tasks = optimal_value, singularity_degree
    return [(known, list(task(known.problem()))[-1].to_json()) for known in members for task in tasks]


def test_the_true_certificates_decide_what_is_known(proofs):
    for known, text in proofs:
        verdict = check_text(text)
        assert verdict and verdict.status != "partial", known
        known.confirm(verdict)


def test_a_proof_holds_for_another_problem_only_if_its_claims_do(proofs):
    accepted = 0
    for (known, own), (_, other) in Random(0).sample(list(product(proofs, proofs)), FORGERIES):
        if verdict := check_text(json.dumps(json.loads(other) | {"problem": json.loads(own)["problem"]})):
            known.confirm(verdict)
            accepted += 1
    assert 0 < accepted < FORGERIES / 2


def test_edited_and_spliced_proofs_prove_nothing_false(proofs):
    random, accepted = Random(0), 0
    for _ in range(FORGERIES):
        known, text = random.choice(proofs)
        data = json.loads(text)
        for _ in range(random.randint(0, 2)):
            borrow(random, data, json.loads(random.choice(proofs)[1]))
        for _ in range(random.randint(0, 2)):
            edit(random, data)
        if verdict := judged(data):
            known.confirm(verdict)
            accepted += data != json.loads(text)
    assert accepted > FORGERIES / 50  # so the edits do reach the mathematics


def test_a_value_of_the_wrong_type_gets_a_verdict(proofs):
    random = Random(0)
    for _ in range(FORGERIES // 3):
        data = json.loads(random.choice(proofs)[1])
        damage(random, data)
        verdict = check_text(json.dumps(data))
        assert verdict or verdict.check
        assert report("proof.json", verdict).isascii()
