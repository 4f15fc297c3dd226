# The baseline with no optimiser on board: feedback about flyable's nominal, on the same vehicle.
defaults: [flyable, _self_]
name: classical
