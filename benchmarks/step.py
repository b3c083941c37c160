"""One quaternion RK4 step against MuJoCo's RK4 step of the same body. Needs the `bench` extra."""

import math
import timeit

import mujoco

from viewer.dynamics import Body, Integrator, Start
from viewer.dynamics.model import Model
from viewer.dynamics.step import start_state, step

WORLD = """<mujoco><option timestep="0.01" integrator="RK4" gravity="0 0 0"/><worldbody><body>
<joint type="ball"/><inertial pos="0 0 0" mass="1" diaginertia="0.6 1 1.5"/></body></worldbody></mujoco>"""
RATES_DEG_S, TORQUE, CALLS = (10.0, 20.0, 30.0), (0.0, 0.0, 0.0), 2000


def main() -> None:
    world = mujoco.MjModel.from_xml_string(WORLD)
    data = mujoco.MjData(world)
    data.qvel[:] = [math.radians(rate) for rate in RATES_DEG_S]
    model = Model(
        Body(damping=(0, 0, 0)), Integrator(method="quaternion", scheme="rk4"), Start(rates_deg_s=RATES_DEG_S)
    )
    state = step(model, start_state(model), TORQUE, 0.01, 0.01)
    scheme, method, accelerate = model.pieces["A"]
    mujoco.mj_step(world, data)
    assert math.dist(data.qpos, state.q_WB) < 1e-7, "the two are not stepping the same body"

    contenders = {
        "MuJoCo": lambda: mujoco.mj_step(world, data),
        "RK4 and upkeep": lambda: method.upkeep(
            scheme(accelerate, method, state.rates_rad_s, state.carried, TORQUE, 0.01)[1]
        ),
        "with checks and A and B angles": lambda: step(model, state, TORQUE, 0.01, 0.02),
    }
    rounds = [[timeit.timeit(work, number=CALLS) for work in contenders.values()] for _ in range(30)]
    best_us = [1e6 * min(times) / CALLS for times in zip(*rounds, strict=True)]
    for name, time_us in zip(contenders, best_us, strict=True):
        print(f"{name:32}{time_us:6.1f} us  {time_us / best_us[0]:.2f} x")


if __name__ == "__main__":
    main()
