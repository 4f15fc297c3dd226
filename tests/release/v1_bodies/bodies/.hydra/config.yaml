# To repeat this job: splashdown run --config-path THIS_FOLDER output=NEW_FOLDER
vehicle:
  name: vega_like
  stages:
  - spent_drag: null
    fragments: null
    break_up_altitude_km: null
    name: stage1
    dry_mass_kg: 8417.7
    propellant_mass_kg: 87898.0
    burn_time_s: 102.0
    thrust_kn: [2827.37, 1884.91]
    flow_kg_s: [1034.09, 689.4]
    time_s: null
    thrust_curve: null
    isp_s: null
    exit_area_m2: 3.092
    liquid: false
    burns: 1
    coast_before_s: 0.0
    jettisons: []
  - spent_drag: null
    fragments: null
    break_up_altitude_km: null
    name: stage2
    dry_mass_kg: 2563.8
    propellant_mass_kg: 23926.0
    burn_time_s: 75.0
    thrust_kn: [1075.73, 717.15]
    flow_kg_s: [382.81, 255.21]
    time_s: null
    thrust_curve: null
    isp_s: 286.0
    exit_area_m2: 1.697
    liquid: false
    burns: 1
    coast_before_s: 6.6
    jettisons: []
  - spent_drag: null
    fragments: illustrative
    break_up_altitude_km: null
    name: stage3
    dry_mass_kg: 1326.5
    propellant_mass_kg: 10006.0
    burn_time_s: 110.0
    thrust_kn: [299.81, 221.6]
    flow_kg_s: [104.61, 77.32]
    time_s: null
    thrust_curve: null
    isp_s: null
    exit_area_m2: 1.183
    liquid: false
    burns: 1
    coast_before_s: 37.3
    jettisons:
    - spent_drag: null
      fragments: null
      break_up_altitude_km: null
      name: fairing
      mass_kg: 535.3
      after_ignition_s: 5.4
      exposes_payload: true
  - spent_drag: null
    fragments: null
    break_up_altitude_km: null
    name: stage4
    dry_mass_kg: 813.7
    propellant_mass_kg: 397.6
    burn_time_s: 502.1
    thrust_kn: 2.4509
    flow_kg_s: 0.7919
    time_s: null
    thrust_curve: null
    isp_s: null
    exit_area_m2: 0.07
    liquid: true
    burns: 2
    coast_before_s: 15.4
    jettisons: []
  boosters: []
  drag:
    area_m2: 9.079
    coefficient: 0.381
    mach: null
    table: null
  spent_drag: null
  guided_stage: 3
  vertical_rise_s: 4.1
  pitch_over_s: 6.6
  free_steering_after_s: null
  mass_scale_kg: 10000.0
  thrust_scale: 1.0
  dry_mass_scale: 1.0
mission:
  name: vv12
  site_latitude_deg: 5.236
  site_longitude_deg: -52.77
  site_altitude_m: 0.0
  direction: northward
  launch_azimuth_deg: null
  altitude_km: 320.0
  apogee_altitude_km: null
  semi_major_axis_km: null
  eccentricity: null
  inclination_deg: 96.7
  node_deg: null
  argument_of_perigee_deg: null
  payload_kg: null
  splashdown_latitude_deg: null
  splashdown_downrange_km: null
  zones: inputs/vv12_zones.txt
  zone_margin_km:
    stage1: [25.0, 4.0]
    stage2: [60.0, 6.0]
    stage3: [200.0, 20.0]
  max_heat_flux_w_m2: 900.0
  bearable_heat_flux_w_m2: 1135.0
  max_dynamic_pressure_kpa: null
  max_q_alpha_kpa_deg: 100.0
  injection_tolerance_km: null
  injection_tolerance_eccentricity: null
  injection_tolerance_deg: null
earth:
  mu_m3_s2: 398600441800000.0
  radius_m: 6378137.0
  spin_rad_s: 7.292115e-05
  j2: 0.00108262668
  flattening: 0.0033528106647474805
atmosphere:
  model: us1976
  date: null
  f107: null
  ap: null
  scale_height_km: null
  sea_level_density_kg_m3: null
  sea_level_pressure_pa: null
  table: null
wind: null
noise:
  name: range
  disturbance: 0.001
  parallel_ratio: 5.0
  wiener_time_s: null
  altitude_error_m: 500.0
  velocity_error_m_s: 40.0
  velocity_on_surface: false
  extra_burn_time_s: 5.0
  extra_impulse_percent: 0.5
  tail_noise: true
  physical_tail: true
  slew_limit_deg_s: 10.0
  latency_s: 0.1
  position_sigma_m: 30.0
  velocity_sigma_m_s: 0.3
  thrust_sigma_percent: 0.5
  isp_sigma_percent: 0.2
  density_sigma_percent: 0.0
  drag_sigma_percent: 20.0
  j2: true
  air_altitude_km: [0.0, 12.0, 20.0, 40.0, 60.0, 80.0, 100.0, 120.0, 200.0]
  air_density_sigma_percent: [1.5, 2.0, 2.0, 5.0, 9.0, 12.0, 15.0, 15.0, 20.0]
  air_wind_sigma_m_s: [4.0, 13.0, 7.0, 15.0, 25.0, 30.0, 45.0, 55.0, 55.0]
  air_correlation_km: 10.0
  lower_stages: true
  pointing_sigma_deg: 0.2
algorithm:
  name: flyable
  period_s: 1.0
  neutral_axis_dv_m_s: 25.0
  neutral_axis_swing_deg: 10.0
  neutral_axis_duration_s: 5.0
  j2: true
  deadline_s: null
  to_orbit: false
  orbit_period_s: 5.0
  slew_limit_deg_s: 10.0
  latency_s: 0.1
  terminal_period_s: 0.1
  hold_duration_s: 1.0
  tail_steering: true
  slew_reserve_percent: 25.0
  law: null
solver:
  name: structured
  max_iterations: 40
  step_tolerance: 0.0001
  defect_tolerance: 1.0e-06
  trust_region: 0.05
  duration_weight: 0.014
  heat_flux_weight: 0.01
  virtual_weight: 10000.0
  splashdown_weight_per_deg: 0.03
mesh:
  refinement: 1.0
  min_order: 5
  lower:
    segments: 2
    order: 14
  shrouded:
    segments: 1
    order: 5
  guided:
    segments: 1
    order: 19
  neutral_axis:
    segments: 1
    order: 5
  short_coast:
    segments: 1
    order: 9
  burn:
    segments: 1
    order: 19
  long_coast:
    segments: 1
    order: 19
  fall:
    segments: 5
    order: 20
campaign:
  runs: 32
  seed: 20211025
  history_step_s: 40.0
hazard:
  containment: 0.75
  flights: 0
cluster:
  name: local
  workers: 1
  wait_s: 120.0
  partition: null
  account: null
  cores: 1
  memory_gb: null
  wall_time_min: 60
  interface: null
  setup: []
  directives: []
  address: null
  tls_ca_file: null
  tls_cert_file: null
  tls_key_file: null
report:
  zones: null
