"""The steady flow past a cylinder at Mach 3, by finite volumes that share nothing with the program."""

import numpy as np

STREAM = np.array([1.4, 3, 0, 1])[:, None, None]


def conserved(w):
    return np.array([w[0], w[0] * w[1], w[0] * w[2], w[3] / 0.4 + w[0] * (w[1] ** 2 + w[2] ** 2) / 2])


def primitive(u):
    return np.array([u[0], u[1] / u[0], u[2] / u[0], 0.4 * (u[3] - (u[1] ** 2 + u[2] ** 2) / (2 * u[0]))])


def mirrored(w, normal):
    across = 2 * (w[1] * normal.real + w[2] * normal.imag) / normal.conj()
    return np.array([w[0], w[1] - across.real, w[2] - across.imag, w[3]])


def net_flux(w, normals):
    """Rusanov's flux with minmod slopes along the first index of cells, which has two ghosts at each end."""
    a, b = np.diff(w, axis=1)[:, :-1], np.diff(w, axis=1)[:, 1:]
    slope = np.where(a * b > 0, np.where(abs(a) < abs(b), a, b), 0)
    sides = (w[:, 1:-1] + slope / 2)[:, :-1], (w[:, 1:-1] - slope / 2)[:, 1:]
    flux, speed = 0, 0
    for s in sides:
        v = s[1] * normals.real + s[2] * normals.imag
        flux = flux + conserved(s) * v + s[3] * np.array([0 * v, normals.real, normals.imag, v])
        speed = np.maximum(speed, abs(v) + abs(normals) * np.sqrt(1.4 * s[3] / s[0]))
    return np.diff(flux - speed * (conserved(sides[1]) - conserved(sides[0])), axis=1) / 2, speed[1:]


def stand_off(n):
    """On n x n cells above the axis. Points and normals are complex numbers."""
    angle, share = np.linspace(0, np.pi / 2, n + 1), np.linspace(0, 1, n + 1)[:, None]
    z = -(1 + 1.13 * share) * np.cos(angle) + 1j * (1 + 3 * share) * np.sin(angle)
    outward, around = 1j * np.diff(z, axis=1), -1j * np.diff(z, axis=0).T

    def change(u):
        w = primitive(u)
        t = w.swapaxes(1, 2)
        radial, a = net_flux(np.hstack([mirrored(w[:, 1::-1], outward[0]), w, STREAM + 0 * w[:, :2]]), outward)
        angular, b = net_flux(np.hstack([mirrored(t[:, 1::-1], around[0]), t, t[:, [-1, -1]]]), around)
        return -0.7 * (radial + angular.swapaxes(1, 2)) / (a + b.T)

    u = conserved(STREAM + np.zeros((4, n, n)))
    for _ in range(70 * n):
        u = u + change(u + change(u) / 2)
    # The pressure falls outwards through the shock.
    p = primitive(u)[3, ::-1, 0]
    i = np.argmax(p > (1 + 31 / 3) / 2)
    return 1.13 / n * (n + 0.5 - i - ((1 + 31 / 3) / 2 - p[i - 1]) / (p[i] - p[i - 1]))
