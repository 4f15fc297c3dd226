# A small launcher of three solid stages. Fly it with mission=sso_vandenberg.
# All figures are invented round numbers: they describe no real vehicle.
name: small_solid
guided_stage: 2
vertical_rise_s: 4
pitch_over_s: 6
drag:
  area_m2: 2.5
  mach: [0, 0.8, 1.1, 1.5, 3, 6]
  coefficient: [0.3, 0.35, 0.6, 0.55, 0.4, 0.3]
spent_drag: {area_m2: 4, coefficient: 1}
stages:
  - name: stage1
    dry_mass_kg: 2400
    propellant_mass_kg: 26000
    thrust_kn: [900, 600]
    isp_s: 280
    exit_area_m2: 0.9
  - name: stage2
    coast_before_s: 10
    dry_mass_kg: 700
    propellant_mass_kg: 7000
    thrust_kn: [240, 180]
    isp_s: 290
    exit_area_m2: 0.8
    jettisons:
      - name: fairing
        mass_kg: 100
        after_ignition_s: 70
        exposes_payload: true
        spent_drag: {area_m2: 8, coefficient: 1}
  - name: stage3
    coast_before_s: null  # it coasts to near the orbit's height, for as long as is best
    dry_mass_kg: 180
    propellant_mass_kg: 1400
    thrust_kn: [55, 45]
    isp_s: 290
    exit_area_m2: 0.3
