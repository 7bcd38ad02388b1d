"""The exact solution of the Riemann problem for an ideal gas, after Toro's book, chapter 4."""

import numpy as np

GAMMA = 1.4


def velocity_change(p, rho_k, p_k):
    if p > p_k:
        return (p - p_k) * np.sqrt(2 / ((GAMMA + 1) * rho_k) / (p + (GAMMA - 1) / (GAMMA + 1) * p_k))
    return 2 * np.sqrt(GAMMA * p_k / rho_k) / (GAMMA - 1) * ((p / p_k) ** ((GAMMA - 1) / (2 * GAMMA)) - 1)


def left_density(speeds, rho, v, p, v_star, p_star):
    """The density on the left of the contact, at x/t = speeds."""
    c, ratio = np.sqrt(GAMMA * p / rho), p_star / p
    if ratio > 1:
        shock = v - c * np.sqrt((GAMMA + 1) / (2 * GAMMA) * ratio + (GAMMA - 1) / (2 * GAMMA))
        mu = (GAMMA - 1) / (GAMMA + 1)
        return np.where(speeds < shock, rho, rho * (ratio + mu) / (mu * ratio + 1))
    in_fan = np.clip(speeds, v - c, v_star - c * ratio ** ((GAMMA - 1) / (2 * GAMMA)))
    return rho * np.maximum((2 + (GAMMA - 1) * (v - in_fan) / c) / (GAMMA + 1), 0) ** (2 / (GAMMA - 1))


def density(speeds, left, right):
    (rho_l, v_l, p_l), (rho_r, v_r, p_r) = left, right
    low, high = 1e-100, 1e100
    for _ in range(100):
        p = np.sqrt(low * high)
        too_high = velocity_change(p, rho_l, p_l) + velocity_change(p, rho_r, p_r) + v_r - v_l > 0
        low, high = (low, p) if too_high else (p, high)
    v = (v_l + v_r + velocity_change(p, rho_r, p_r) - velocity_change(p, rho_l, p_l)) / 2
    return np.where(speeds < v, left_density(speeds, *left, v, p), left_density(-speeds, rho_r, -v_r, p_r, -v, p))
