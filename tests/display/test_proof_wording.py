"""Results are told in the user's own terms, with every symbol defined and no more said than was proved."""

import random
import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
import sympy
from sympy import Eq, I, Matrix
from sympy.abc import t, x, y, z

import exactfra as ef
from exactfra import examples
from exactfra.cones import all_coordinates
from exactfra.display import FORMATS, bundle
from exactfra.display.render import latex
from exactfra.wording.wrapping import wrapped


def squeezed(text):
    return " ".join(text.split())


def proof(result):
    return squeezed(ef.explain(result))


def views(certificate):
    """What `print`, Jupyter and `explain` give."""
    return [squeezed(str(certificate)), squeezed(bundle(certificate)["text/plain"]), proof(certificate)]


@cache
def correlations():
    return ef.solve(ef.model([Matrix([[1, x, y], [x, 1, z], [y, z, 1]]), Eq(x, 1)], minimize=y + z))


def least(matrix):
    return ef.solve(ef.model([Matrix(matrix)], minimize=t), exact=True)


def test_the_hidden_equation_comes_before_the_ranks():
    printed, shown, argued = views(correlations())
    assert "y = z at every feasible point" in printed
    assert shown.index("y = z") < shown.index("rank") and "tied" not in shown
    assert argued.index("Every feasible point has y = z") < argued.index("has rank 2")
    assert "that says that x = 1 and y = z" in argued


def test_a_problem_is_shown_as_written_and_its_internal_form_is_folded():
    problem = correlations().problem
    assert "Minimise y + z" in str(problem) and "[ x  1  z ] ⪰ 0" in str(problem)
    open_part, folded = bundle(problem)["text/html"].split("<details>")
    assert "Internal form" in folded and "inequality form" not in open_part


def test_the_value_reads_as_a_person_writes_it():
    printed, shown, argued = views(ef.solve(examples.pentagon(), exact=True))
    assert "√5 ≈ 2.2360679775, attained" in printed and "√5 ≈ 2.2360679775, attained" in shown
    assert "is √5 ≈ 2.2360679775. It is attained" in argued and "So f ≤ √5 at every feasible point" in argued


def test_an_exact_value_is_shown_to_the_digits_asked_for():
    assert "√5 ≈ 2.2360679774997896964091736687" in str(ef.solve(examples.pentagon(), digits=30))


def test_a_value_without_radicals_is_defined_once_by_its_polynomial():
    """The determinant is t³ + t² − 4t − 2."""
    for view in views(least([[t, 1, 0], [1, t - 1, 1], [0, 1, t + 2]])):
        assert view.count("root of x³ + x² − 4x − 2") == 1
        assert view.index("θ") == view.index("θ ≈ 1.8136065026")


def test_the_one_real_root_needs_no_interval_and_leaves_the_users_x_alone():
    plastic = sympy.CRootOf(x**3 - x - 1, 0)
    assert "θ ≈ 1.3247179572 is the real root of x³ − x − 1" in proof(ef.certify(ef.model([t >= plastic])))
    assert "is the real root of ξ³ − ξ − 1" in proof(ef.certify(ef.model([x >= plastic])))


def test_a_value_that_is_not_attained_is_argued_from_both_ends():
    printed, shown, argued = views(least([[t, 1], [1, x]]))
    assert "0, not attained" in printed and "0, not attained" in shown
    order = ["So f ≥ 0", "Theorem 3.6", "Hence v ≤ 0", "an optimal S would lie", "no S is optimal"]
    places = [argued.index(phrase) for phrase in order]
    assert places == sorted(places)


def test_no_symbol_of_a_proof_is_one_of_the_users():
    K, L, S, W, f, kappa = sympy.symbols("K L S W f kappa")
    problem = ef.model([Matrix([[K, S], [S, 0]]), W >= L, L >= W, f <= kappa], maximize=S)
    argued = proof(ef.solve(problem)) + proof(ef.certify(problem, singularity_degree=True))
    assert not re.search(r"Let [KLSW] |[SW]⁽|Maximise f =|−κ ≤ 0 on|constant −κ", argued)
    assert "L = W and S = 0" in argued and "hold with equality" in argued


def test_the_proof_of_example_2_11_defines_its_weight_and_states_each_face():
    argued = proof(ef.certify(examples.example_2_11(), singularity_degree=True))
    assert argued.index("λ₁") == argued.index("λ₁) as a further unknown") and "y₂" not in argued
    assert re.search(r"the face F₁ of K [^.]*\. That face [^.]*the ray through \(1, 0, 1\)", argued)
    assert list(dict.fromkeys(re.findall("G[₀-₉]", argued))) == ["G₁", "G₂"]


def test_the_ranks_of_a_sum_with_rays_are_called_those_of_the_lifted_problem():
    for view in views(ef.certify(examples.example_2_11(), singularity_degree=True)):
        assert "singularity degree of the lifted problem is 2" in view
        assert re.search("face of the lifted problem has rank 1|The lifted problem is feasible, but", view)


def test_weak_infeasibility_of_a_lifted_problem_is_not_claimed_for_the_sum():
    """(1, 1, 1) lies in the closure of this sum, and not in the sum."""
    cone = ef.SecondOrder(3, rays=({(0, 0): -1, (2, 2): -1},))
    certificate = ef.solve(ef.Problem([cone], [{(0, i, i): 1} for i in range(3)], [1, 1, 1]))
    assert certificate.infeasibility.kind == "weak"
    for view in views(certificate):
        assert "lifted problem" in view and not re.search("(: |The problem is |- )[Ww]eakly", view)


def test_a_hermitian_problem_is_complex_throughout():
    matrix = Matrix([[1, I, x + I * y], [-I, 1, z + I * t], [x - I * y, z - I * t, 1]])
    certificate = ef.solve(ef.model([matrix], maximize=x + y), exact=True)
    for view in views(certificate):
        assert "(1, i, 0) in" in view and "rank 2" in view and "of 6" not in view
    assert "[ x − iy z − it 1 ]" in proof(certificate) and "uu* ⪰ 0" in proof(certificate)
    rows = re.findall(r"\[ (.*) \]", ef.explain(certificate) + bundle(certificate.steps[0])["text/plain"])
    assert max(len(re.split("  +", row.strip())) for row in rows) == 3


def test_a_caveat_stands_beside_the_verdict():
    certificate = ef.certify(ef.model([Matrix([[1, 2**0.5], [2**0.5, x]]), x <= 2]))
    (caveat,) = certificate.caveats
    for view in views(certificate):
        assert view.lower().index("infeasible") < view.index(caveat)
    assert proof(certificate).index(caveat) < proof(certificate).index("Proof.")


def test_nothing_is_stated_of_a_rejected_certificate():
    forged = replace(correlations(), steps=())
    for view in (str(forged), bundle(forged)["text/plain"]):
        assert "ejected by the checker" in view and "attained" not in view and "feasible:" not in view
    with pytest.raises(ef.RefusedError):
        forged.facts()


def test_a_diagnosis_ends_in_its_gap():
    argued = proof(ef.diagnose(examples.duality_gap()))
    assert "infimum of f, is 1" in argued and "supremum of f′, is 0" in argued
    assert "The duality gap v − v′ is 1" in argued


def test_an_identity_is_written_as_on_paper_and_is_true():
    argued = proof(ef.sum_of_squares(x**4 + y**4 - 4 * x * y + 2))
    identity = re.search(r"verifies the identity (.*?)\. Each", argued)[1]
    assert identity.startswith("x⁴ + y⁴ − 4xy + 2 = ") and "*" not in argued
    python = identity.translate(str.maketrans({"−": "-", "²": "**2", "⁴": "**4"}))
    left, right = (sympy.parse_expr(side, transformations="all") for side in python.split("="))
    assert sympy.expand(left - right) == 0


def test_a_polynomial_without_squares_gets_its_gram_problem_and_a_corollary():
    argued = proof(ef.sum_of_squares(x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1))
    assert argued.index("its Gram matrix") < argued.index("Corollary. The polynomial is not a sum of squares")


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("(1 + √5)/2", r"\tfrac{1+\sqrt{5}}{2}"),
        ("1 − (2/3)y₂", r"1-\tfrac{2}{3}y_{2}"),
        ("((5 − √5)/2)E₂", r"\tfrac{5-\sqrt{5}}{2}E_{2}"),
        ("(1, −3√109/10)", r"(1,-\tfrac{3\sqrt{109}}{10})"),
        ("√(2 + √2)/2", r"\tfrac{\sqrt{2+\sqrt{2}}}{2}"),
        ("(θ² − 4θ)/2 + 3θ²/4", r"\tfrac{\theta^{2}-4\theta}{2}+\tfrac{3\theta^{2}}{4}"),
        ("(x − 1/2)²", r"(x-\tfrac{1}{2})^{2}"),
        ("(1/2)²", r"(\tfrac{1}{2})^{2}"),
        ("diag(1/2)", r"\mathop{\mathrm{diag}}(\tfrac{1}{2})"),
    ],
)
def test_fractions_and_roots_keep_their_meaning_in_latex(ours, theirs):
    assert latex.formula(ours).replace(" ", "") == theirs


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_fragment_compiles_inside_a_paper_with_the_preamble_that_it_names(tmp_path):
    fragment = ef.explain(correlations(), format="latex-fragment")
    assert r"\begin{theorem}" in fragment and r"\begin{proof}" in fragment and r"\section" not in fragment
    preamble = "".join(re.findall(r"^%   (.*\n)", fragment, re.MULTILINE))
    (tmp_path / "part.tex").write_text(fragment)
    paper = r"\documentclass{article}" + preamble + r"\begin{document}\input{part}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]


def test_markdown_finds_no_emphasis_within_a_formula():
    page = ef.explain(ef.certify(examples.example_2_11()), format="markdown")
    formulas = "".join(page.split("$$")[1::2])
    assert formulas.count("_") == formulas.count(" _ ") > 0 and "*" not in formulas


def test_a_matrix_keeps_its_brackets_without_styles_and_sets_no_colour_of_its_own():
    page = bundle(correlations().problem)["text/html"]
    assert "⎡ 1 x y ⎤" in squeezed(re.sub("<[^>]*>", "", page).replace("&ensp;", " "))
    assert set(re.findall(r"(?<![-\w])color:(\w+)", page)) == {"inherit"}


def test_a_line_is_not_broken_inside_a_short_vector_or_equation():
    for padding in range(60, 80):
        text = wrapped("a" * padding + " has (1, −1, 0) and y = z")
        assert "(1, −1, 0)" in text and "y = z" in text


def random_problem(seed):
    generator = random.Random(seed)
    kinds = [ef.PSD(3), ef.Hermitian(2), ef.SecondOrder(3), ef.RotatedSecondOrder(3), ef.Nonnegative(2)]
    kinds += [ef.Free(1), ef.Zero(1), ef.PSD(2, rays=({(0, 1): 1},))]
    cones = generator.choices(kinds, k=generator.randint(1, 2))
    keys = list(all_coordinates(cones))

    def vector():
        return {key: generator.choice([1, 1, -1, 2, Fraction(1, 2)]) for key in generator.choices(keys, k=2)}

    rows = [vector() for _ in range(generator.randint(1, 3))]
    right = [generator.choice([0, 0, 1, -1]) for _ in rows]
    return ef.Problem(cones, rows, right, vector(), form=generator.choice(["equality", "inequality"]))


@pytest.mark.parametrize("seed", range(40))
def test_any_result_is_written_in_every_format_and_fits_a_terminal(seed):
    problem = random_problem(seed)
    certificate = ef.solve(problem) if seed % 2 else ef.certify(problem, singularity_degree=True)
    pages = {format: ef.explain(certificate, format=format) for format in FORMATS}
    shown = [bundle(item)["text/plain"] for item in (certificate, certificate.face, *certificate.steps)]
    for text in (pages["text"], str(certificate), str(problem), *shown):
        assert max(map(len, text.splitlines())) <= 80
    assert all(c.isprintable() or c == "\n" for page in pages.values() for c in page)
    assert pages["latex"].isascii() and "U+" not in pages["latex"]
