"""Write this folder anew: each example's problem, certificate and readable proof, and the index.

python proofs/regenerate.py               # search again
python proofs/regenerate.py --text-only   # keep the certificates, and rewrite the text from them
"""

import argparse
import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import exactfra as ef
from exactfra import examples
from exactfra.files import write_atomically
from exactfra.wording import value_words

FOLDER = Path(__file__).resolve().parent


def shortest(problem: ef.Problem) -> ef.Certificate:
    return ef.certify(problem, singularity_degree=True)


def exactly(problem: ef.Problem) -> ef.Certificate:
    return ef.solve(problem, exact=True)


def finer_chain(problem: ef.Problem) -> ef.Certificate:
    stepper = ef.Stepper(problem)
    for y in ({"y⁴": 1}, {"y²": 1, "x⁴": 1}):
        stepper.propose(y=y)
    return stepper.finish()


def to_the_letter(problem: ef.Problem) -> ef.Certificate:
    return ef.algorithm_2_2(problem, vectors=shortest(problem).steps).certificate


#: The problem files, and how each is made.
PROBLEMS: dict[str, Callable[[], ef.Problem]] = {
    "example-2-11.json": examples.example_2_11,
    "example-3-7.json": examples.example_3_7,
    "degenerate-lp.json": examples.degenerate_lp,
    "socp-origin.json": examples.socp_origin,
    "socp-ray.json": examples.socp_ray,
    "socp-whole.json": examples.socp_whole,
    "socp-chain.json": examples.socp_chain,
    "ill-posed-3.json": lambda: examples.ill_posed(3),
    "ill-posed.dat-s": lambda: examples.ill_posed(10),
    "ill-posed-reduced.dat-s": lambda: ef.reduce(ef.read("ill-posed.dat-s")).problem,
    "duality-gap.json": examples.duality_gap,
    "weakly-infeasible.json": examples.weakly_infeasible,
    "strongly-infeasible.json": examples.strongly_infeasible,
    "long-chain.json": examples.long_chain,
    "pendulum.json": examples.pendulum,
    "pentagon.json": examples.pentagon,
}


@dataclass(frozen=True)
class Proof:
    """One line of the index. The files are named after the problem's, with `variant` added."""

    place: str
    subject: str
    problem: str
    prove: Callable[[ef.Problem], ef.Certificate] = shortest
    variant: str = ""

    @property
    def stem(self) -> str:
        return self.problem.partition(".")[0] + self.variant


PROOFS = [
    Proof("Example 2.11", "a cone that is not nice", "example-2-11.json"),
    Proof("Example 3.7, (18)", "FRA-CE", "example-3-7.json"),
    Proof("Example 3.7", "the finer chain", "example-3-7.json", finer_chain, "-finer"),
    Proof("Example 3.7, (22)", "Algorithm 2.2 as printed", "example-3-7.json", to_the_letter, "-literal"),
    Proof("Theorem 4.3", "a linear program", "degenerate-lp.json"),
    Proof("Theorem 4.4 (i)", "w inside the cone", "socp-origin.json"),
    Proof("Theorem 4.4 (ii)", "w on its boundary", "socp-ray.json"),
    Proof("Theorem 4.4 (iii)", "no w but 0", "socp-whole.json"),
    Proof("Corollary 4.5", "three second-order cones", "socp-chain.json"),
    Proof("Lemma 4.6, Theorem 4.7", "FRA-CE on (28) at r = 3", "ill-posed-3.json"),
    Proof("(28), Theorem 3.6", "r = 10, with the solution (O, F₀, O)", "ill-posed.dat-s", ef.solve),
    Proof("(29)", "the reduced problem of (28)", "ill-posed-reduced.dat-s", ef.solve),
    Proof("classic", "a duality gap: the primal", "duality-gap.json", ef.solve),
    Proof("classic", "a duality gap: the dual", "duality-gap.json", lambda p: ef.solve(p.dual()), "-dual"),
    Proof("classic", "weak infeasibility", "weakly-infeasible.json", ef.solve),
    Proof("classic", "strong infeasibility", "strongly-infeasible.json", ef.solve),
    Proof("classic", "the longest chain in order 5", "long-chain.json"),
    Proof("classic", "the inverted pendulum has no Lyapunov function", "pendulum.json", ef.solve),
    Proof("classic", "the Lovász number of the pentagon", "pentagon.json", exactly),
]

INDEX = """\
# Proofs

The examples of Waki and Muramatsu, *Facial Reduction Algorithms for Conic Optimization Problems* (2009),
and a few classics. Each readable proof is generated from its certificate. [docs/paper.md](../docs/paper.md)
shows how to rerun the algorithms, and lists the paper's misprints.

    exactfra check proofs/ill-posed.cert.json --problem proofs/ill-posed.dat-s
    python proofs/regenerate.py    # writes this folder anew; --text-only keeps the certificates

| in the paper | subject | what the checker confirms | files |
| --- | --- | --- | --- |
"""


def texts() -> dict[str, str]:
    """The readable proofs and the index, by file name, from the stored certificates."""
    written, index = {}, INDEX
    for proof in PROOFS:
        certificate, text = f"{proof.stem}.cert.json", f"{proof.stem}.md"
        checked = ef.load(FOLDER / certificate)
        written[text] = ef.explain(checked, format="markdown")
        files = f"[problem]({proof.problem}), [certificate]({certificate}), [proof]({text})"
        index += f"| {proof.place} | {proof.subject} | {claims(checked)} | {files} |\n"
    return written | {"README.md": index}


def claims(certificate: ef.Certificate) -> str:
    steps = f" in {len(certificate.steps)} step{'s' * (len(certificate.steps) != 1)}"
    steps += ", the fewest possible" * bool(certificate.singularity_degree)
    if certificate.status == "infeasible":
        kind = f"{certificate.infeasibility.kind}ly " if certificate.infeasibility else ""
        return f"{kind}infeasible{steps}"
    face = f"rank {certificate.full_rank} → {certificate.rank}{steps}"
    value = f"; value {value_words(certificate.value)}" if certificate.value else ""
    return (face if certificate.steps else "strictly feasible") + value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--text-only", action="store_true", help="keep the problems and the certificates")
    if not parser.parse_args().text_only:
        with contextlib.chdir(FOLDER):  # so that no certificate records a path
            for name, build in PROBLEMS.items():
                ef.write(build(), name)
            for proof in PROOFS:
                proof.prove(ef.read(proof.problem)).save(f"{proof.stem}.cert.json")
    for name, text in texts().items():
        write_atomically(FOLDER / name, text)


if __name__ == "__main__":
    main()
