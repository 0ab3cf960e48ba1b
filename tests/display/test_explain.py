"""A readable proof says what its certificate proves, in every format, and never runs a name as code."""

import html
import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy.abc import x

import exactfra as ef
from exactfra import examples
from exactfra.certificate import Chain, Infeasibility, Value
from exactfra.display import FORMATS, bundle, explain
from exactfra.display.proof import identities
from exactfra.display.render import latex
from exactfra.problem import Labels, Snap, Source
from exactfra.reduction.fra import minimal_face
from exactfra.reduction.fra_ce import singularity_degree
from exactfra.wording.numerals import bounds

HOSTILE = "<script>$_{"


def flat(certificate):
    return " ".join(explain(certificate).split())


def on_screen(shown):
    return " ".join(bundle(shown)["text/plain"].split())


@cache
def example_3_7():
    """The paper's two steps, in the basis (1, x, y, x², xy, y²)."""
    stepper = ef.Stepper(examples.example_3_7())
    stepper.propose({(0, 3, 3): 1, (0, 5, 5): 1})
    stepper.propose({(0, 1, 1): 1, (0, 2, 2): 1, (0, 0, 3): 1, (0, 0, 5): 1})
    return stepper.finish()


def named(name):
    """X₂₂ = 0 and X₁₁ = 1, with this name wherever a file can put one."""
    labels = Labels((name, name), (name, name), ((name, name), (name,)))
    rows = [{(0, 1, 1): 1}, {(0, 0, 0): 1}]
    source = Source(name, notices=(name,))
    chain = Chain(ef.Problem([ef.PSD(2), ef.Nonnegative(1)], rows, [0, 1], source=source, labels=labels))
    chain.add({0: 1}, name)
    return chain.stop(name)


def weak():
    chain = Chain(examples.weakly_infeasible())
    chain.add({0: 1}, "")
    chain.add({1: -1}, "")
    # diag(0, 1) forces W₂₂ = 0 and so W₁₂ = 0; then the solution with X₁₂ = 1 forces κ = 0.
    directions = chain.directions([({(0, 1, 1): 1}, 0), ({(0, 0, 1): 1}, 1)], chain.problem.whole_face)
    return replace(chain.stop(), infeasibility=Infeasibility("weak", directions))


def gap_value():
    chain = Chain(examples.duality_gap())
    chain.add({0: 1}, "")
    certificate = chain.minimal({(0, 0, 0): 1, (0, 2, 2): 1})
    return replace(certificate, value=Value("optimal", 1, 1, certificate.point, chain.dual_point({1: 1})))


def unbounded():
    chain = Chain(ef.Problem([ef.Nonnegative(1)], [], [], {(0, 0, 0): -1}))
    directions = chain.directions([({(0, 0, 0): 1}, 0)], chain.face)
    return replace(chain.minimal({(0, 0, 0): 1}), value=Value("unbounded", directions=directions))


def test_the_proof_of_example_3_7_names_the_monomials_that_die():
    text = flat(example_3_7())
    assert "0 outside the rows (1, x, y, xy)" in text and "0 outside the rows (1, xy)" in text
    assert "E₁₀ + E₁₄" in text and "⟨W, X⟩ = X₄₄ + X₆₆ = 0" in text and "F₂ is the minimal face" in text
    assert "1 6 → 4 x², y² 2 4 → 2 x, y" in on_screen(example_3_7())


@pytest.mark.parametrize("format", FORMATS)
def test_a_saved_certificate_gives_the_same_proof(format, tmp_path):
    path = example_3_7().save(tmp_path / "proof.json")
    assert explain(path, format=format) == explain(example_3_7(), format=format)


def test_a_forged_certificate_is_never_explained(tmp_path):
    forged = replace(example_3_7(), steps=example_3_7().steps[1:])
    for given_as in (forged, forged.save(tmp_path / "forged.json")):
        with pytest.raises(ef.RefusedError, match="dual membership|next face"):
            explain(given_as)
    assert "Rejected by the checker" in bundle(forged)["text/plain"]


def test_bad_arguments_are_refused_with_the_way_out(tmp_path):
    with pytest.raises(ef.InputError, match="text, markdown, latex, latex-fragment, html"):
        explain(example_3_7(), format="pdf")
    with pytest.raises(ef.InputError, match="certify"):
        explain(examples.duality_gap())
    with pytest.raises(ef.InputError, match="missing.json"):
        explain(tmp_path / "missing.json")


def test_weak_and_strong_infeasibility_come_with_their_arguments():
    text = flat(weak())
    assert "is weakly infeasible" in text and "But −2 < 0" in text
    assert "⟨Z, D⟩ = −κ < 0" in text and "This is a contradiction" in text
    chain = Chain(examples.strongly_infeasible())
    chain.add({0: 1, 1: -1}, "")
    assert "a positive distance apart" in flat(replace(chain.stop(), infeasibility=Infeasibility("strong")))


def test_a_value_comes_with_both_of_its_points():
    text = flat(gap_value())
    assert "f = 1 + ⟨W, X⟩ on L" in text and "So f ≥ 1 at every feasible point" in text
    assert "has f = 1. So v = 1, and it is attained" in text
    assert "lowers f by 1, and takes a feasible point to a feasible point" in flat(unbounded())


def test_the_singularity_degree_comes_with_its_directions():
    *_, certificate = singularity_degree(examples.long_chain(4))
    text = flat(certificate)
    assert "The singularity degree is 3" in text and "no chain is shorter than ours" in text
    assert text.count("does the most that a step can") == 2


def test_a_partial_certificate_claims_no_minimal_face():
    text = flat(Chain(examples.duality_gap()).stop("time limit"))
    assert "The search stopped (time limit), and no more is claimed" in text and "minimal face" not in text


def test_the_notice_of_round_off_gives_way_to_a_caveat():
    def proof(second):
        return flat(ef.certify(ef.model(A=[[1], [1]], b=[0.1 + 0.2, second], cones=[ef.Nonnegative(1)])))

    doubtful, safe = proof(0.3), proof(1)
    assert "Round-off may have decided" in doubtful and "look like round-off" not in doubtful
    assert "Round-off may have decided" not in safe and "look like round-off" in safe


def test_the_proof_says_how_the_data_were_changed():
    source = Source(relax_integers=True, snap=Snap(Fraction(1, 10**12), 3, Fraction(1, 10**16)))
    text = flat(Chain(replace(examples.duality_gap(), source=source)).stop())
    assert "Snapping moved 3 numbers of the data, by at most 10⁻¹⁶" in text
    assert "Integer restrictions were dropped" in text


def test_a_long_chain_keeps_its_ends_and_counts_the_rest():
    text = flat(minimal_face(examples.long_chain(71)))
    assert "Step 70" in text and "Steps 41 to 50." in text and "Step 45" not in text


@given(st.integers(-(10**30), 10**30), st.integers(1, 10**30), st.integers(0, 40))
def test_shortened_bounds_stay_true_and_stay_apart(top, bottom, digits):
    def read(text):
        head, power = re.fullmatch(r"(.*?)(?:·?10([⁻⁰¹²³⁴-⁹]+))?", text.replace("−", "-")).groups()
        exponent = int((power or "⁰").translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")))
        return Fraction({"": "1", "-": "-1"}.get(head, head)) * Fraction(10) ** exponent

    lower = Fraction(top, bottom)
    upper = lower + (abs(lower) or 1) * Fraction(1, 10**digits)
    shown = [read(text) for text in bounds(lower, upper)]
    assert shown[0] <= lower and upper <= shown[1] and shown[1] - shown[0] <= 2 * (upper - lower)


def test_a_hostile_name_stays_text_in_every_format():
    certificate = named(HOSTILE)
    assert f"{HOSTILE}, primal side" in explain(certificate)
    assert r"&lt;script&gt;\$\_{" in explain(certificate, format="markdown")
    assert not re.search(r"<script|(?<![\\$])\$(?!\$)", explain(certificate, format="markdown"))
    shown = [certificate, certificate.problem, certificate.steps[0]]
    for page in [explain(certificate, format="html"), *(bundle(item)["text/html"] for item in shown)]:
        body = page.split("<body>")[-1]
        assert "<script" not in page and HOSTILE in html.unescape(re.sub("<[^>]*>", "", body))
        assert body.count("$") == body.count("<span>$</span>")


@given(st.text())
def test_no_name_adds_a_tag_a_command_or_a_control_character(name):
    certificate = named("a" + name)
    tags = set(re.findall(r"</?(\w+)", explain(certificate, format="html")))
    assert tags <= set(re.findall(r"</?(\w+)", explain(named("a"), format="html")))
    assert all(c.isprintable() or c == "\n" for c in explain(certificate))
    source = explain(certificate, format="latex")
    assert source.isascii() and source.count("{") == source.count("}") and source.count("$") % 2 == 0


def test_the_html_page_needs_no_network():
    assert not re.search(r"https?:|src=|href=|url\(|@import|<script", explain(example_3_7(), format="html"))


@cache
def every_kind_of_proof():
    plain = [minimal_face(getattr(examples, name)()) for name in examples.names()]
    *_, degree = singularity_degree(examples.example_2_11())
    mixed = [ef.RotatedSecondOrder(3), ef.Free(1), ef.Zero(1)]
    tiny = ef.Problem(mixed, [{(0, 0, 0): Fraction(2**70, 3**90)}], [0])
    awkward = [named(HOSTILE), named("\\input{x} 50% #1 é 语 ^~[*"), minimal_face(tiny)]
    irrational = [ef.solve(examples.pentagon(), exact=True), ef.solve(examples.pendulum())]
    identities = [ef.sum_of_squares(x**4 + 1), ef.lower_bound(x, inequalities=[2 - x**2], exact=True)]
    others = [ef.diagnose(examples.duality_gap()), *irrational, *identities]
    return [*plain, degree, weak(), gap_value(), unbounded(), *others, *awkward]


def test_our_own_mathematics_all_has_a_latex_form():
    for certificate in every_kind_of_proof()[:-2]:
        source = explain(certificate, format="latex")
        assert source.isascii() and "U+" not in source
    assert latex.formula("X⁽²⁾₁₀,₁₂ ∈ F₁*") == r"X^{(2)}_{10,12} \in  F_{1}^{*}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_proofs_compile_within_the_margins(tmp_path):
    sources = [explain(certificate, format="latex") for certificate in every_kind_of_proof()]
    sources.append(explain(ef.lower_bound((x - Fraction(3**90, 7**50)) ** 2, exact=True), format="latex"))
    preamble, _ = sources[0].split("\\begin{document}")
    bodies = [re.split(r"\\(?:begin|end)\{document\}", source)[1] for source in sources]
    (tmp_path / "all.tex").write_text(preamble + "\\begin{document}" + "".join(bodies) + "\\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0 and "Overfull" not in run.stdout, run.stdout[-2000:]


def test_a_row_that_dies_without_becoming_zero_is_said_to_be_tied():
    """X₁₁ − 2X₁₂ + X₂₂ = 0 makes the two rows equal."""
    equal_rows = ef.Problem([ef.PSD(2)], [{(0, 0, 0): 1, (0, 0, 1): -1, (0, 1, 1): 1}], [0])
    assert "tied to the rows that live, not 0" in on_screen(ef.certify(equal_rows))
    assert "tied" not in on_screen(ef.certify(examples.long_chain(3)))


def test_membership_of_a_rotated_cone_is_not_called_membership_of_the_plain_one():
    problem = ef.Problem([ef.RotatedSecondOrder(3)], [{(0, 1, 1): 1}], [0])
    certificate = ef.certify(problem)
    assert "it lies in the rotated second-order cone" in on_screen(certificate.steps[0])
    assert "on the boundary of the rotated second-order cone" in flat(certificate)


def test_the_degree_zero_needs_no_induction():
    text = flat(ef.certify(examples.socp_whole(), singularity_degree=True))
    assert "no step is needed" in text and "induction" not in text


def test_a_reason_for_dual_membership_names_the_blocks_that_it_holds_for():
    """The second w of (28) is semidefinite in block 2, and indefinite in blocks 1 and 3."""
    text = on_screen(ef.certify(examples.ill_posed(2), singularity_degree=True).steps[1])
    assert "on the rows that still live (blocks 1, 3); W ⪰ 0 (block 2)." in text


def test_a_long_irrational_number_gets_a_letter(monkeypatch):
    """The least of x⁴ + x³ − x is a cubic number, at the root of 4x³ + 3x² − 1."""
    result = ef.lower_bound(x**4 + x**3 - x, exact=True)
    monkeypatch.setattr(identities, "_LONGEST_IN_PLACE", 0)
    proof = flat(result)
    assert "x⁴ + x³ − x ≥ −β₁ ≈" in proof and "is the real root of 4ξ³ + 3ξ² − 1" in proof
    assert "In it β₁ = " in proof and "Throughout, θ" in proof
    monkeypatch.setattr(identities, "_LONGEST_LEGEND", 0)
    assert "lie in a field of degree 3" in flat(result) and "θ" not in flat(result)
