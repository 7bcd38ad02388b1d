"""A manufactured solution of the Navier-Stokes equations, whose source is derived here by the chain rule."""

GAMMA, PRANDTL, MU = 1.4, 0.72, 0.02


class Wave:
    """A function of the phase s = pi (x + y - t): the formulas of it and of its derivative."""

    def __init__(self, value, slope="0"):
        self.value, self.slope = f"({value})", f"({slope})"

    def __add__(self, other):
        return Wave(f"{self.value}+{other.value}", f"{self.slope}+{other.slope}")

    def __mul__(self, other):
        return Wave(f"{self.value}*{other.value}", f"{self.slope}*{other.value}+{self.value}*{other.slope}")

    def __rmul__(self, number):
        return Wave(f"{number}*{self.value}", f"{number}*{self.slope}")


def settings(varying_viscosity=False):
    sine, cosine = Wave("S", "C"), Wave("C", "-S")
    rho, theta, v = Wave(2) + 0.2 * sine, Wave(1) + 0.1 * cosine, [Wave(0.3) + 0.2 * sine, Wave(0.1) + 0.1 * cosine]
    # Along x and y alike.
    d_theta, d_v = "(-0.1*pi)" * sine, ["0.2*pi" * cosine, "(-0.1*pi)" * sine]
    mu = MU * theta * theta if varying_viscosity else Wave(MU)
    p = rho * theta
    energy = 1 / (GAMMA - 1) * p + 0.5 * rho * (v[0] * v[0] + v[1] * v[1])
    # Each is summed over the two directions.
    speed, divergence = v[0] + v[1], d_v[0] + d_v[1]
    stress = [mu * (2 * d_v[i] + 1 / 3 * divergence) for i in range(2)]
    heat = 2 * GAMMA / (GAMMA - 1) / PRANDTL * mu * d_theta
    balances = {
        "rho": (rho, rho * speed),
        "m_x": (rho * v[0], rho * v[0] * speed + p + -1 * stress[0]),
        "m_y": (rho * v[1], rho * v[1] * speed + p + -1 * stress[1]),
        "E": (energy, (energy + p) * speed + -1 * (v[0] * stress[0] + v[1] * stress[1] + heat)),
    }
    return {
        "Definitions": "S = sin(pi*(x + y - t)); C = cos(pi*(x + y - t))",
        "Equations/System": "euler",
        "Equations/Gas constant": 0.5,
        "Equations/Viscosity": f"{MU}*(T/2)^2" if varying_viscosity else MU,
        "Initial condition/Exact": "true",
        **{f"Initial condition/{name}": wave.value for name, wave in zip(("rho", "v_x", "v_y", "p"), (rho, *v, p))},
        **{f"Source/{name}": f"pi*({flux.slope} - {u.slope})" for name, (u, flux) in balances.items()},
    }
