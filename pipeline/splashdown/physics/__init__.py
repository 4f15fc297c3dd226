"""Earth, air, motors, equations of motion, orbits and the ballistic fall."""
