"""Whatever the checker accepts about a problem is true of it, wherever the proof was taken from."""

import json
from itertools import product
from random import Random

import pytest
from disguising import disguised
from forging import borrow, conjugate, damage, edit, judged, transplanted
from known_values import IRRATIONAL, RATIONAL, family

import exactfra as ef
from exactfra.certificate.decoding import decode
from exactfra.checker import check_text, report
from exactfra.reduction.fra_ce import singularity_degree
from exactfra.value.optimal import optimal_value

FORGERIES, DISGUISES = 300, 12
FAMILIES = {
    f"{kind}-{form}-{name}": family(kind, form, sign, corners)
    for form in ("equality", "inequality")
    for kind, sign, name, corners in [
        ("psd", 1, "rational", RATIONAL),
        ("soc", 1, "rational", RATIONAL),
        ("rotated", -1, "irrational", IRRATIONAL),
        ("hermitian", -1, "irrational", IRRATIONAL),
    ]
}


@pytest.fixture(scope="module", params=FAMILIES)
def proofs(request):
    """True certificates, each with what is known of its problem."""
    members = FAMILIES[request.param]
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
        if verdict := judged(transplanted(json.loads(other), json.loads(own)["problem"])):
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
        if "field" in data["problem"] and random.random() < 0.2:
            conjugate(data)
        if verdict := judged(data):
            known.confirm(verdict)
            accepted += data != json.loads(text)
    assert accepted > FORGERIES / 50  # so the edits do reach the mathematics


def test_the_library_reads_a_disguised_proof_as_the_checker_does(proofs):
    random, accepted = Random(0), 0
    for known, text in random.sample(proofs, DISGUISES):
        content = json.dumps(disguised(random, json.loads(text)))
        if verdict := check_text(content):
            known.confirm(verdict)
            original, loaded = decode(text), decode(content)
            known.confirm(loaded.check())
            assert loaded.check() and loaded.problem == original.problem
            assert (str(loaded), loaded.equations()) == (str(original), original.equations())
            assert loaded.point is None or loaded.values() == original.values()
            assert "Theorem" in ef.explain(loaded)
            accepted += 1
    assert accepted > DISGUISES / 2


def test_a_value_of_the_wrong_type_gets_a_verdict(proofs):
    random = Random(0)
    for _ in range(FORGERIES // 3):
        data = json.loads(random.choice(proofs)[1])
        damage(random, data)
        verdict = check_text(json.dumps(data))
        assert verdict or verdict.check
        assert report("proof.json", verdict).isascii()
