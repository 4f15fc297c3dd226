# A three-stage launcher to start from. Its figures are illustrative: replace them with yours.
# Each key carries its unit. `splashdown check --help` lists them all.
name: my_vehicle

# This stage is guided, and its splash-down point is held. Counted from 1; never the last.
guided_stage: 2

# From the pad: straight up, then a pitch-over whose angle and azimuth are optimised, then a
# gravity turn until the guided stage ignites.
vertical_rise_s: 4
pitch_over_s: 6

drag:
  area_m2: 4.5
  mach: [0, 0.8, 1.1, 2, 5]  # without this line, give one coefficient
  coefficient: [0.3, 0.32, 0.6, 0.45, 0.3]
spent_drag:  # of a stage or booster with none of its own; without it, the vehicle's drag is used
  area_m2: 6
  coefficient: 1.0

stages:  # two to five, from the bottom up; all thrust is in vacuum
  - name: first
    dry_mass_kg: 4500
    propellant_mass_kg: 48000
    thrust_curve: first_stage.csv  # beside this file; a RASP .eng file works too
    exit_area_m2: 1.6  # in air, thrust falls by this area times the pressure

  - name: second
    coast_before_s: 20  # null lets the optimiser choose
    dry_mass_kg: 1200
    propellant_mass_kg: 12000
    burn_time_s: 100
    thrust_kn: [390, 290]  # [start, end], or one value if constant
    exit_area_m2: 1.1
    attitude: {gimbal_deg: 6, bandwidth_rad_s: 3}  # `check` shows estimates of the other figures
    jettisons:
      - name: fairing
        mass_kg: 250
        after_ignition_s: 70
        exposes_payload: true  # the mission's heat-flux limit applies from here on
        spent_drag: {area_m2: 15, coefficient: 1.0}  # without it, estimated from the diameter

  - name: upper
    coast_before_s: 10
    liquid: true  # constant thrust, with cut-offs that the optimiser chooses
    burns: 2
    dry_mass_kg: 450
    propellant_mass_kg: 2600
    thrust_kn: 25
    isp_s: 320  # with the thrust and the propellant, this gives the burn time

# Strap-ons burn beside stage 1. The masses and thrust are those of one.
# boosters:
#   - name: strap_on
#     count: 2
#     dry_mass_kg: 600
#     propellant_mass_kg: 4000
#     burn_time_s: 40
#     thrust_kn: 260
#     ignition_s: 0
#     jettison_s: 45
