# Workers in SLURM jobs, which this process submits, replaces when lost, and cancels.
name: slurm
workers: null       # in all, rounded up to whole jobs; null is one job
wait_s: 3600        # give up after this long without a worker that can work
partition: null
account: null
cores: 8            # of one job, which runs a worker on each
memory_gb: null     # of one job; null is 1 a core
wall_time_min: 60   # of one job
interface: null     # the network interface that every node uses, such as ib0
setup: []           # shell lines run before the workers start, such as "module load python"
directives: []      # further sbatch options, such as "--qos=long"
tls_ca_file: null   # set all three to use your site's certificate; null makes one for the run
tls_cert_file: null
tls_key_file: null
