"""The exact solution of the Riemann problem, after Toro's book, chapter 4. A side is (rho, v, p), which may go on with
its gamma and its stiffness. A stiffened gas is an ideal one whose pressure is counted from minus its stiffness."""

import numpy as np

GAMMA = 1.4


def velocity_change(p_star, rho, _, p, gamma=GAMMA, stiffness=0):
    p_star, p = p_star + stiffness, p + stiffness
    if p_star > p:
        return (p_star - p) * np.sqrt(2 / ((gamma + 1) * rho) / (p_star + (gamma - 1) / (gamma + 1) * p))
    return 2 * np.sqrt(gamma * p / rho) / (gamma - 1) * ((p_star / p) ** ((gamma - 1) / (2 * gamma)) - 1)


def star(left, right):
    """The velocity and the pressure at the contact."""
    low, high = 1e-100, 1e100
    for _ in range(100):
        p = np.sqrt(low * high)
        too_high = velocity_change(p, *left) + velocity_change(p, *right) + right[1] - left[1] > 0
        low, high = (low, p) if too_high else (p, high)
    return (left[1] + right[1] + velocity_change(p, *right) - velocity_change(p, *left)) / 2, p


def left_density(speeds, v_star, p_star, rho, v, p, gamma=GAMMA, stiffness=0):
    """The density on the left of the contact, at x/t = speeds."""
    c, ratio = np.sqrt(gamma * (p + stiffness) / rho), (p_star + stiffness) / (p + stiffness)
    if ratio > 1:
        shock = v - c * np.sqrt((gamma + 1) / (2 * gamma) * ratio + (gamma - 1) / (2 * gamma))
        mu = (gamma - 1) / (gamma + 1)
        return np.where(speeds < shock, rho, rho * (ratio + mu) / (mu * ratio + 1))
    in_fan = np.clip(speeds, v - c, v_star - c * ratio ** ((gamma - 1) / (2 * gamma)))
    return rho * np.maximum((2 + (gamma - 1) * (v - in_fan) / c) / (gamma + 1), 0) ** (2 / (gamma - 1))


def density(speeds, left, right):
    v, p = star(left, right)
    mirrored = (right[0], -right[1], *right[2:])
    return np.where(speeds < v, left_density(speeds, v, p, *left), left_density(-speeds, -v, p, *mirrored))
