# A heavy launcher: four solid boosters, a hydrogen core and a restartable hydrogen upper stage.
# Fly it with mission=gto_tanegashima.
# All figures are invented round numbers: they describe no real vehicle.
name: heavy_boosted
guided_stage: 1
vertical_rise_s: 6
pitch_over_s: 10
free_steering_after_s: 130  # once the boosters are gone
drag:
  area_m2: 40
  mach: [0, 0.8, 1.1, 1.5, 3, 6]
  coefficient: [0.35, 0.4, 0.7, 0.6, 0.4, 0.3]
spent_drag: {area_m2: 80, coefficient: 1}
boosters:
  - name: solid
    count: 4
    dry_mass_kg: 10000
    propellant_mass_kg: 90000
    thrust_kn: [2400, 1700]
    isp_s: 280
    exit_area_m2: 2.5
stages:
  - name: core
    liquid: true
    dry_mass_kg: 22000
    propellant_mass_kg: 180000
    thrust_kn: 2200
    isp_s: 430
    exit_area_m2: 5
    jettisons:
      - name: fairing
        mass_kg: 2500
        after_ignition_s: 220
        exposes_payload: true
        spent_drag: {area_m2: 110, coefficient: 1}
  - name: upper
    coast_before_s: 10
    liquid: true
    burns: 2
    dry_mass_kg: 4500
    propellant_mass_kg: 30000
    thrust_kn: 200
    isp_s: 450
    exit_area_m2: 4
