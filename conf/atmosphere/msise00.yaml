# NRLMSISE-00: the forerunner of `msis`, with the same keys, and free for any use.
model: msise00
