# The Delta III benchmark of Benson's thesis (MIT, 2005). Fly it with mission=delta_iii_gto.
# As the benchmark has it, steering is free from the pad and there is no back-pressure.
name: delta_iii
guided_stage: 1
vertical_rise_s: 0
pitch_over_s: 0
drag: {area_m2: 12.566370614359172, coefficient: 0.5}
boosters:
  - name: ground_lit
    count: 6
    dry_mass_kg: 2280
    propellant_mass_kg: 17010
    burn_time_s: 75.2
    thrust_kn: 628.5
  - name: air_lit
    count: 3
    ignition_s: 75.2
    dry_mass_kg: 2280
    propellant_mass_kg: 17010
    burn_time_s: 75.2
    thrust_kn: 628.5
stages:
  - name: stage1
    liquid: true
    dry_mass_kg: 8830
    propellant_mass_kg: 95550
    burn_time_s: 261
    thrust_kn: 1083.1
  - name: stage2
    liquid: true
    dry_mass_kg: 2480
    propellant_mass_kg: 16820
    burn_time_s: 700
    thrust_kn: 110.094
