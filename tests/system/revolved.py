"""Manufactured solutions for a body of revolution. Their sources come from the equations in Cartesian space, which know
nothing of an axis."""

import sympy as sp

x, y, z, t = sp.symbols("x y z t")
AXES, SQUARE = (x, y, z), y**2 + z**2
GAMMA, PRANDTL = sp.Rational(7, 5), sp.Rational(18, 25)


def vector(axial, radial, swirl):
    """The last two are per radius."""
    return sp.Matrix([axial, radial * y - swirl * z, radial * z + swirl * y])


def divergence(flux):
    return sum(sp.diff(flux[d], AXES[d]) for d in range(3))


def settings(viscosity=0, magnetic=False):
    phase = sp.pi * (x - t)
    rho, p = 2 + sp.sin(phase + SQUARE) / 4, 3 + sp.cos(phase) * sp.cos(SQUARE) / 2
    v = vector(sp.cos(phase - SQUARE) / 4, sp.sin(phase) * sp.cos(SQUARE) / 5, sp.cos(phase + SQUARE) / 3)
    potential = vector(0, 0, sp.sin(phase + SQUARE) / 10)
    curl = sp.Matrix(
        [
            sp.diff(potential[(d + 2) % 3], AXES[(d + 1) % 3]) - sp.diff(potential[(d + 1) % 3], AXES[(d + 2) % 3])
            for d in range(3)
        ]
    )
    B = (curl + vector(sp.Rational(1, 2), 0, sp.cos(phase - SQUARE) / 4)) * int(magnetic)
    gradient, total = v.jacobian(AXES), p + B.dot(B) / 2
    stress = viscosity * (gradient + gradient.T - 2 * gradient.trace() / 3 * sp.eye(3))
    heat = viscosity * GAMMA / (GAMMA - 1) / PRANDTL * sp.Matrix([p / rho]).jacobian(AXES).T
    energy = p / (GAMMA - 1) + rho * v.dot(v) / 2 + B.dot(B) / 2
    momentum_flux = rho * v * v.T - B * B.T + total * sp.eye(3) - stress
    balances = {"rho": (rho, rho * v), "E": (energy, (energy + total) * v - v.dot(B) * B - stress * v - heat)}
    state = {"rho": rho, "p": p}
    for d, axis in enumerate("xyz"):
        balances[f"m_{axis}"], state[f"v_{axis}"] = (rho * v[d], momentum_flux[d, :]), v[d]
        if magnetic:
            balances[f"B_{axis}"], state[f"B_{axis}"] = (B[d], B[d] * v - v[d] * B), B[d]
    formulas = {f"Initial condition/{name}": value for name, value in state.items()}
    formulas.update({f"Source/{name}": sp.diff(u, t) + divergence(flux) for name, (u, flux) in balances.items()})
    parts, values = sp.cse([value.subs(z, 0) for value in formulas.values()], sp.numbered_symbols("q"))
    texts = {**dict(zip(formulas, values)), "Definitions": "; ".join(f"{name} = {value}" for name, value in parts)}
    return {
        **{key: str(text).replace("**", "^") for key, text in texts.items()},
        "Equations/System": "mhd" if magnetic else "euler",
        "Equations/Viscosity": viscosity,
        "Initial condition/Exact": "true",
    }
