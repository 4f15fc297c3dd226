# Plans within a slew limit, allows for latency, and steers through the motor's tail-off.
name: flyable
slew_limit_deg_s: 10
latency_s: 0.1
j2: ${noise.j2}
