# The paper's vehicle: three solid stages and a restartable liquid one.
# Data of Benedikter et al., "Convex Optimization of Launch Vehicle Ascent Trajectory with
# Heat-Flux and Splash-Down Constraints" (2020), as PSOPT's vega_ascent example quotes them.
name: vega_like
guided_stage: 3
vertical_rise_s: 4.1
pitch_over_s: 6.6
pitch_back_s: 0  # the paper's thrust jumps back into the airflow; under flyable, it turns
mass_scale_kg: 10000
drag: {area_m2: 9.079, coefficient: 0.381}
stages:
  - name: stage1
    dry_mass_kg: 8417.7
    propellant_mass_kg: 87898
    burn_time_s: 102.0
    thrust_kn: [2827.37, 1884.91]
    flow_kg_s: [1034.09, 689.40]
    exit_area_m2: 3.092
  - name: stage2
    coast_before_s: 6.6
    dry_mass_kg: 2563.8
    propellant_mass_kg: 23926
    burn_time_s: 75.0
    thrust_kn: [1075.73, 717.15]
    flow_kg_s: [382.81, 255.21]
    exit_area_m2: 1.697
  - name: stage3
    coast_before_s: 37.3
    dry_mass_kg: 1326.5
    propellant_mass_kg: 10006
    burn_time_s: 110.0
    thrust_kn: [299.81, 221.60]
    flow_kg_s: [104.61, 77.32]
    exit_area_m2: 1.183
    jettisons:
      - name: fairing
        mass_kg: 535.3
        after_ignition_s: 5.4
        exposes_payload: true
        spent_drag: {area_m2: 22, coefficient: 1}  # tumbling; an estimate of our own
  - name: stage4
    coast_before_s: 15.4
    liquid: true
    burns: 2
    dry_mass_kg: 813.7
    propellant_mass_kg: 397.6
    burn_time_s: 502.1
    thrust_kn: 2.4509
    flow_kg_s: 0.7919
    exit_area_m2: 0.07
