"""The elastic crane as four masses on the motor's shaft, and its exact stop.

Until the brake wheel stops the machine is linear: M a + C v + K x = F. Positions count from the
steady motion's static deflections, and are positive when lowering.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq

import dynsim
from benchmarks.measuring import CASES

WHEEL = 1
FILE = CASES / "crane-elastic.toml"


def scenario(overrides: dict[str, Any] | None = None) -> Any:
    return dynsim.load_scenario(FILE, {"stop.settle_time": "0 s", **(overrides or {})})


@dataclass
class Crane:
    inertias: list[float]  # rotor, wheel, drum, load
    stiffnesses: list[float]  # between neighbours
    dampings: list[float]
    torques: list[float]
    speed: float

    @classmethod
    def of(cls, parts: Any) -> "Crane":
        gear = 1 / parts.gearbox.ratio
        arm = gear * parts.drum.diameter / 2 / parts.rope.reeving
        links = (parts.coupling, 1.0), (parts.gearbox, gear), (parts.rope, arm)
        wheel = parts.coupling.inertia + parts.gearbox.inertia
        return cls(
            [parts.motor.inertia, wheel, parts.drum.inertia * gear**2, parts.load.mass * arm**2],
            [link.stiffness * ratio**2 for link, ratio in links],
            [link.damping * ratio**2 for link, ratio in links],
            # The rotor, let go by the motor, is pulled on by the springs' static load.
            [parts.load.mass * parts.gravity * arm, -parts.brakes["service"].torque, 0.0, 0.0],
            parts.stop.motor_speed,
        )

    @property
    def start(self) -> list[float]:
        return [0.0] * 4 + [self.speed] * 4

    @staticmethod
    def matrix(links: list[float]) -> Any:
        stretch = np.diff(np.eye(4), axis=0)
        return stretch.T @ np.diag(links) @ stretch

    def exact_state(self, state: Any, time: float) -> Any:
        system = np.zeros((9, 9))
        system[:4, 4:8] = np.eye(4)
        forces = [-self.matrix(self.stiffnesses), -self.matrix(self.dampings), self.torques]
        system[4:8] = np.column_stack(forces) / np.array(self.inertias)[:, None]
        return (expm(system * time) @ [*state, 1.0])[:8]

    def time_to_stop(self, state: Any, earliest: float, latest: float) -> float:
        """When the wheel stops, after `state`, by the matrix exponential."""
        return brentq(lambda t: self.exact_state(state, t)[4 + WHEEL], earliest, latest, xtol=1e-15)

    def braking_time(self) -> float:
        step, time = 1e-3, 0.0
        while self.exact_state(self.start, time + step)[4 + WHEEL] > 0:
            time += step
        return self.time_to_stop(self.start, time, time + step)
