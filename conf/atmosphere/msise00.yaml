# NRLMSISE-00: the forerunner of `msis`, with the same keys. The model is free for any use, but the
# extra splashdown[msis] that it needs installs NRLMSIS 2 as well.
model: msise00
