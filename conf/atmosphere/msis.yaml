# NRLMSIS 2.1, which varies with place, season, hour and the Sun. It needs a `date`, and the extra
# splashdown[msis]. Set `f107` and `ap` if you know them. Its licence is for academic use: any other
# needs the US Naval Research Laboratory's consent.
model: msis
