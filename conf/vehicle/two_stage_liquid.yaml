# A medium launcher of two kerosene stages. Fly it with mission=leo_canaveral.
# All figures are invented round numbers: they describe no real vehicle.
name: two_stage_liquid
guided_stage: 1
vertical_rise_s: 8
pitch_over_s: 10
free_steering_after_s: 130  # a gravity turn through the dense air
drag:
  area_m2: 12
  mach: [0, 0.8, 1.1, 1.5, 3, 6]
  coefficient: [0.3, 0.35, 0.6, 0.55, 0.4, 0.3]
spent_drag: {area_m2: 40, coefficient: 1}
stages:
  - name: stage1
    liquid: true
    dry_mass_kg: 18000
    propellant_mass_kg: 250000
    thrust_kn: 4700
    isp_s: 310
    exit_area_m2: 4
  - name: stage2
    coast_before_s: 8
    liquid: true
    burns: 2
    dry_mass_kg: 4000
    propellant_mass_kg: 50000
    thrust_kn: 600
    isp_s: 345
    exit_area_m2: 5
    jettisons:
      - name: fairing
        mass_kg: 1500
        after_ignition_s: 50
        exposes_payload: true
        spent_drag: {area_m2: 45, coefficient: 1}
