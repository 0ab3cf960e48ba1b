"""An estimate of the least eigenvalue of a large symmetric matrix, for the length of a step."""

import numpy as np

from .batch import Array

# So many steps find an extreme eigenvalue to about a hundredth of the width of the spectrum.
STEPS = 24
# A shorter new direction than this, beside the image that it came from, is round-off.
EXHAUSTED = 1e-10


def least_eigenvalue(matrix: Array) -> float:
    """The least Ritz value of a Krylov space. It errs upwards."""
    basis, images = np.zeros((2, STEPS, len(matrix)))
    # A fixed start keeps runs repeatable. Its entries follow no pattern that a problem could share.
    direction, count = np.sin(np.arange(1, len(matrix) + 1) ** 2), 0
    while count < STEPS:
        basis[count] = direction / np.linalg.norm(direction)
        image = images[count] = matrix @ basis[count]
        count += 1
        direction = image - (basis[:count] @ image) @ basis[:count]
        direction -= (basis[:count] @ direction) @ basis[:count]
        if not direction @ direction > EXHAUSTED**2 * (image @ image):
            break
    return float(np.linalg.eigvalsh(basis[:count] @ images[:count].T)[0])
