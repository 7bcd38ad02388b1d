"""Polynomials on the reference cell [0, 1]^dim, given at a tensor grid of nodes whose first direction runs fastest."""

from typing import Optional

import numpy as np

from .common import Array


def gauss_lobatto(n: int) -> Array:
    inner = np.polynomial.legendre.Legendre.basis(n - 1).deriv().roots()  # type: ignore
    return (np.concatenate([[-1.0], np.sort(inner.real), [1.0]]) + 1) / 2


def basis(nodes: Array, x: Array) -> Array:
    """Lagrange's polynomials, by point and node."""
    gaps = x[None, :] - nodes[:, None]
    values = np.ones((len(nodes), len(x)))
    for p, q in np.argwhere(~np.eye(len(nodes), dtype=bool)):
        values[p] *= gaps[q] / (nodes[p] - nodes[q])
    return values.T


def derivative_matrix(nodes: Array) -> Array:
    gaps = nodes[:, None] - nodes[None, :] + np.eye(len(nodes))
    products = gaps.prod(axis=1)
    matrix: Array = products[:, None] / (products[None, :] * gaps)
    matrix[np.diag_indices(len(nodes))] -= matrix.sum(axis=1)
    return matrix


def weights(nodes: Array, reference: Array, along: Optional[int] = None) -> Array:
    """What takes a cell's nodal values to those at reference points, or to a derivative there: by point and node."""
    result = np.ones((len(reference), 1))
    for d in range(reference.shape[1]):
        factor = basis(nodes, reference[:, d])
        if d == along:
            factor = factor @ derivative_matrix(nodes)
        result = (factor[:, :, None] * result[:, None, :]).reshape(len(reference), -1)
    return result


def evaluate(nodal: Array, by_node: Array) -> Array:
    """From values by point, node and column, and their `weights`, to values by point and column."""
    values: Array = np.matmul(by_node[:, None, :], nodal)[:, 0]
    return values


def apply(matrix: Array, values: Array, dim: int) -> Array:
    """Applies a matrix along each direction of values by cell, node and column."""
    (n_new, n_old), n_cells, n_columns = matrix.shape, len(values), values.shape[-1]
    for d in range(dim):
        values = np.matmul(matrix, values.reshape(-1, n_old, n_new**d * n_columns))
    return values.reshape(n_cells, n_new**dim, n_columns)


def regrid(values: Array, dim: int, old: Array, new: Array) -> Array:
    """Takes values by cell, node and column from one grid of nodes to another."""
    return apply(basis(old, new), values, dim)
