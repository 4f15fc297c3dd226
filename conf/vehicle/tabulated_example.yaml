# A four-stage launcher with tabulated thrust and drag by Mach number.
# All figures are illustrative: they describe no real vehicle.
name: tabulated_example
guided_stage: 3
vertical_rise_s: 4
pitch_over_s: 7
drag: {area_m2: 9, table: tabulated_example_drag.csv}
spent_drag:
  area_m2: 8
  mach: [0.5, 1.2, 5]
  coefficient: [0.7, 1.2, 1.0]
stages:
  - name: stage1
    dry_mass_kg: 8400
    propellant_mass_kg: 88000
    thrust_curve: tabulated_example_stage1.csv
    exit_area_m2: 3.1
  - name: stage2
    coast_before_s: 6
    dry_mass_kg: 2550
    propellant_mass_kg: 24000
    time_s: [0, 15, 65, 76]
    thrust_kn: [1000, 1100, 780, 500]
    exit_area_m2: 1.7
  - name: stage3
    coast_before_s: 38
    dry_mass_kg: 1300
    isp_s: 293
    thrust_curve: tabulated_example_stage3.csv
    exit_area_m2: 1.2
    jettisons:
      - name: fairing
        mass_kg: 530
        after_ignition_s: 6
        exposes_payload: true
        spent_drag: {area_m2: 22, coefficient: 1}
  - name: stage4
    coast_before_s: 15
    liquid: true
    burns: 2
    dry_mass_kg: 800
    propellant_mass_kg: 420
    thrust_kn: 2.5
    isp_s: 315
