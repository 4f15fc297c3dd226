"""Earth, air, motors, equations of motion, orbits and integrators."""
