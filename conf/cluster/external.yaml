# A Dask scheduler that is already running. Its workers need the same splashdown installed.
name: external
address: null       # tls://HOST:PORT, or tcp://HOST:PORT for one that is open to all who reach it
workers: null       # keep at most this many busy; null is all
wait_s: 120         # give up after this long without the scheduler, or without a worker that can work
tls_ca_file: null   # a tls:// address needs all three
tls_cert_file: null
tls_key_file: null
