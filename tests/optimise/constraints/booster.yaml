# An illustrative two-stage launcher whose first stage is guided through the densest air.
guided_stage: 1
vertical_rise_s: 10
pitch_over_s: 10
drag:
  area_m2: 20
  mach: [0, 0.9, 1.2, 2.5, 5]
  coefficient: [0.3, 0.35, 0.58, 0.42, 0.3]
spent_drag:
  area_m2: 55
  coefficient: 1.0
stages:
  - name: booster
    liquid: true
    dry_mass_kg: 23000
    propellant_mass_kg: 400000
    thrust_kn: 8000
    isp_s: 310
    exit_area_m2: 6
  - name: upper
    liquid: true
    coast_before_s: 6
    dry_mass_kg: 4500
    propellant_mass_kg: 105000
    thrust_kn: 950
    isp_s: 345
