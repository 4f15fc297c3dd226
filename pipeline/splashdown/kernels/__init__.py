"""How numerical code is compiled, and the records that it works on."""
