# The baseline with no feedback: the steering of multi_return's nominal, against the clock.
name: open_loop
