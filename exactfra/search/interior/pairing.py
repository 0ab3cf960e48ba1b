"""What the sparse rows of one large semidefinite block give the Schur complement."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .batch import Array
from .complement import DENSE_ADVANTAGE, Complement, Mixing

# Rough costs, in multiplications inside BLAS: of one gathered entry, and of one pass of a Python loop.
GATHER_COST, LOOP_COST = 100, 400_000
# The most doubles in one temporary array, and so many as stay in the processor's cache.
CHUNK, CACHED = 1 << 21, 1 << 16
# A narrower strip would spend its time in Python.
LEAST_STRIP = 32
# Long rows are paired with the rows up to the end of their band, so more bands waste fewer products.
BAND_ROWS = 128
# If fewer of the rows are short, it is quicker to treat all as long.
LEAST_SHORT_SHARE = 0.3


class BlockRows:
    """The rows that touch one PSD block.

    Entries on which the rows are proportional act as one, like the equal entries of a moment matrix. If
    there are fewer such classes than rows, the classes are paired, and the rows are mixed from them.
    """

    def __init__(self, rows: sparse.csr_array, order: int) -> None:
        touching = np.flatnonzero(np.diff(rows.indptr))
        mix, classes = _classes(rows)
        if classes.shape[0] >= len(touching):
            mix, classes = sparse.eye_array(rows.shape[0], format="csc")[:, touching], rows[touching]
        self._pairing = _Pairing(classes, order)
        self._mixing = Mixing(mix[:, self._pairing.numbers].tocsr())

    def add_to(self, total: Complement, metric: Array) -> None:
        """Add ⟨Aₖ, metric · Aₗ · metric⟩."""
        total.add_mixed(self._mixing, self._pairing.products(metric))


def _classes(rows: sparse.csr_array) -> tuple[sparse.csc_array, sparse.csr_array]:
    """Two factors of the rows. The first has their distinct columns, and the second one entry in each."""
    columns = rows.tocsc()
    places = np.flatnonzero(np.diff(columns.indptr))
    columns = columns[:, places]
    leading = columns.data[columns.indptr[:-1]]
    leading[leading == 0] = 1  # an entry may have underflowed
    columns.data /= np.repeat(leading, np.diff(columns.indptr))
    # A column with one entry is known by its row. Most are such, and need no loop.
    single = (np.diff(columns.indptr) == 1) & (columns.data[columns.indptr[:-1]] == 1)
    labels = columns.indices[columns.indptr[:-1]].astype(np.int64)
    known: dict[tuple[bytes, bytes], int] = {}
    labels[~single] = [
        known.setdefault(
            (columns.indices[start:end].tobytes(), columns.data[start:end].tobytes()), -1 - len(known)
        )
        for start, end in zip(columns.indptr[:-1][~single].tolist(), columns.indptr[1:][~single].tolist())
    ]
    _, first, numbers = np.unique(labels, return_index=True, return_inverse=True)
    numbers, first = np.argsort(np.argsort(first))[numbers], np.sort(first)  # in the order of their places
    classes = sparse.csr_array(
        (leading / leading[first][numbers], (numbers, places)), (len(first), rows.shape[1])
    )
    return columns[:, first] @ sparse.diags_array(leading[first]), classes


class _Strip(NamedTuple):
    """Some columns of a matrix. Each of the `parts` is some rows that touch them, and half their entries."""

    span: slice
    parts: list[tuple[Array, Any]]

    @staticmethod
    def of(matrix: sparse.csc_array, span: slice) -> "_Strip":
        part = matrix[:, span].tocsr()
        rows = np.flatnonzero(np.diff(part.indptr))
        step = CHUNK // matrix.shape[0] + 1  # one entry may be in all rows
        groups = np.split(rows, range(step, len(rows), step))
        return _Strip(span, [(group, _quickest(part[group] / 2)) for group in groups])


class _Pairing:
    """Short rows are paired entry by entry, long ones as matrices. `numbers` is their order."""

    def __init__(self, rows: sparse.csr_array, order: int) -> None:
        i, j = np.divmod(np.arange(order * order), order)
        upper = (rows @ sparse.diags_array(np.where(i < j, 2.0, i == j))).tocsr()
        upper.eliminate_zeros()
        self._places, count = np.unique(upper.indices), rows.shape[0]
        is_dense = upper.nnz * DENSE_ADVANTAGE > count * len(self._places)
        self.numbers, short = _by_length(rows, upper, order)
        if not is_dense and short < LEAST_SHORT_SHARE * count:
            # An image is needed only as far down as the rows before it reach, which this order keeps low.
            reach = np.zeros(count, dtype=upper.indices.dtype)
            np.maximum.at(reach, np.repeat(np.arange(count), np.diff(upper.indptr)), upper.indices)
            self.numbers, short = np.argsort(reach, kind="stable"), 0
        rows, upper, self._short = rows[self.numbers], upper[self.numbers], short
        self._rows = rows
        places = np.unique(upper[:short].indices)
        pairs, self._i, self._j = upper[:short][:, places].tocsc(), i[places], j[places]
        # Where few rows share an entry, a strip of entries meets few rows, so it may be narrow.
        room = CACHED if pairs.nnz <= 2 * len(places) else CHUNK
        step = max(room // max(len(places), 1), LEAST_STRIP)
        self._strips = [_Strip.of(pairs, slice(start, start + step)) for start in range(0, len(places), step)]
        self._pairs = _quickest(pairs.tocsr())
        spans = (slice(rows.indptr[r], rows.indptr[r + 1]) for r in range(short, count))
        self._images = [_congruence(rows.indices[span], rows.data[span], order) for span in spans]
        self._dense: Array | None = None
        self._bands: list[sparse.csr_array] = []
        if is_dense:
            self._dense = upper[:, self._places].toarray()
        else:
            step = max(BAND_ROWS, count // 8)
            bands = (upper[: start + step] for start in range(short, count, step))
            self._bands = [band[:, : (band.indices.max(initial=0) // order + 1) * order] for band in bands]

    def products(self, metric: Array) -> Array:
        if self._bands and np.array_equal(metric, np.eye(len(metric))):  # where every path starts
            plain: Array = (self._rows @ self._rows.T).toarray()
            return plain
        local = np.zeros((len(self.numbers),) * 2)
        self._pair_short(metric, local)
        if self._dense is None:
            self._pair_long(metric, local)
        else:
            self._pair_dense(metric, local, self._dense)
        return local

    def _pair_short(self, metric: Array, local: Array) -> None:
        i, j = self._i, self._j
        for span, parts in self._strips:
            left, right = metric.take(i[span], axis=1), metric.take(j[span], axis=1)
            kernel = left.take(i, axis=0)
            kernel *= right.take(j, axis=0)
            kernel += left.take(j, axis=0) * right.take(i, axis=0)
            paired = (self._pairs @ kernel).T
            for rows, part in parts:
                local[rows, : self._short] += part @ paired

    def _pair_long(self, metric: Array, local: Array) -> None:
        """One image at a time, which then stays in the processor's cache."""
        start = self._short
        for band in self._bands:
            end, height = band.shape[0], band.shape[1] // len(metric)
            for r in range(start, end):
                local[r, :end] = band @ self._images[r - self._short](metric, height).ravel()
            local[:start, start:end] = local[start:end, :start].T
            start = end

    def _pair_dense(self, metric: Array, local: Array, upper: Array) -> None:
        short, step = self._short, max(CHUNK // 4 // max(len(self._places), 1), 1)
        for start in range(short, len(local), step):
            maps = self._images[start - short :][:step]
            images = [image(metric, len(metric)).ravel()[self._places] for image in maps]
            end = start + len(images)
            local[start:end, :end] = np.stack(images) @ upper[:end].T
            local[:start, start:end] = local[start:end, :start].T


def _by_length(rows: sparse.csr_array, upper: sparse.csr_array, order: int) -> tuple[Array, int]:
    """The rows from the shortest on, and how many of them are short if the estimated cost is to be least."""
    lengths = np.diff(rows.indptr)
    numbers = np.argsort(lengths, kind="stable")
    upper = upper[numbers]
    _, first = np.unique(upper.indices, return_index=True)
    used = np.searchsorted(np.sort(first), upper.indptr)
    as_matrix = LOOP_COST + order**2 * (5 + np.minimum(lengths[numbers], order)) + 20 * upper.indptr[1:]
    rest = np.append(np.cumsum(as_matrix[::-1])[::-1], 0)
    return numbers, int(np.argmin(GATHER_COST * used * (used + upper.indptr / 4) + rest))


def _congruence(places: Array, values: Array, order: int) -> Callable[[Array, int], Array]:
    """The map from W to so many first rows of WAW, for the symmetric matrix A with these entries."""
    i, j = np.divmod(places, order)
    count = len(i)
    if len(set(i.tolist())) < count:
        support, inverse = np.unique(i, return_inverse=True)
        piece = _quickest(sparse.csr_array((values, (inverse, j)), (len(support), order)))
        return lambda metric, height: metric[support, :height].T @ (piece @ metric)
    both, weights = np.concatenate([i, j]), None if (values == 1).all() else values[:, None]

    def of_single_entries(metric: Array, height: int) -> Array:
        lines = metric.take(both, axis=0)
        if weights is not None:
            lines[count:] *= weights
        image: Array = lines[:count, :height].T @ lines[count:]
        return image

    return of_single_entries


def _quickest(matrix: sparse.csr_array) -> Any:
    """Dense or sparse, whichever multiplies faster."""
    return matrix.toarray() if matrix.nnz * DENSE_ADVANTAGE > matrix.shape[0] * matrix.shape[1] else matrix
