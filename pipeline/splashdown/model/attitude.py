"""The vehicle as a rigid body: what turns it, and what resists."""

from dataclasses import dataclass

Span = tuple[float, float]
"""At a stage's ignition and at its burnout. In between, it is linear in the mass that has gone."""


@dataclass(frozen=True)
class Attitude:
    """One stage's figures. They are of the whole stack from that stage up, payload included."""

    inertia: Span
    """In pitch and in yaw, about the centre of mass."""
    roll_inertia: Span
    nozzle_arm: Span
    """From the centre of mass back to the gimbal's pivot."""
    pressure_arm: Span
    """From the centre of mass forward to the centre of pressure."""
    normal_force: float
    """The slope of its coefficient against the angle of attack, on the vehicle's drag area."""
    gimbal: float
    gimbal_rate: float
    gimbal_lag: float
    thruster_torque: float
    """The most about each axis."""
    bandwidth: float
    """The autopilot's natural frequency."""
