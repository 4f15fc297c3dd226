# NRLMSIS 2.1, which varies with place, season, hour and the Sun. Set `date`, and `f107` and `ap`
# if you know them. Commercial use of this model needs the US Naval Research Laboratory's consent.
model: msis
