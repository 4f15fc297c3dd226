# Worker processes on this machine, which listen on loopback and admit only this run.
name: local
workers: null  # null is every core that the CPU affinity and a SLURM allocation allow
wait_s: 120    # give up after this long without a worker that can work
