"""IPOPT on a guidance problem's nonlinear program, with exact derivatives and a full warm start.

Only its own time is charged. Building the program is not, nor is evaluating the functions and
their derivatives, for which CasADi could generate C.
"""

import casadi as ca
import numpy as np
from benchmarks.peers_nlp import Program
from benchmarks.replay import RESULT

from splashdown.optimise.planning.plan import Plan

OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "max_iter": 300,
    "tol": 1e-6,  # the guidance's, on its defects
    "compl_inf_tol": 1e-8,  # or else the barrier keeps 0.05 kg
    # The program comes scaled, and MUMPS spends a third of its time on scaling it again.
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_mem_percent": 50,
    "min_refinement_steps": 0,
}
PREPARING = {"mu_init": 1e-6, "bound_push": 1e-6, "bound_frac": 1e-6}
"""No warm start, so that IPOPT estimates the multipliers. At zero they would leave the Hessian
empty, and the first steps would go thousands of Earth radii, to any local optimum or none."""
WARM = {
    "mu_strategy": "adaptive",
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-6,
    "warm_start_slack_bound_push": 1e-6,
    "warm_start_mult_bound_push": 1e-6,
}


def solve_with_ipopt(plan: Plan) -> np.ndarray:
    """A `RESULT`.

    The warm start is the solution, with its multipliers, from the state that the last plan
    expected: what IPOPT would have in hand from the cycle before.
    """
    program = Program(plan)
    symbols, guess, lower, upper = zip(*program.variables, strict=True)
    values, least = zip(*program.constraints, strict=True)
    x = ca.vertcat(*symbols)
    nlp = {"x": x, "p": program.start, "f": program.cost, "g": ca.vertcat(*values)}
    bounds = {"lbx": np.hstack(lower), "ubx": np.hstack(upper), "lbg": np.hstack(least), "ubg": 0}
    first, problem = plan.segments[plan.problem.first], plan.problem
    expected = np.r_[first.position[:, 0], first.velocity[:, 0]]
    earlier = _solver(nlp, PREPARING)(x0=np.hstack(guess), p=expected, **bounds)

    solver = _solver(nlp, WARM)
    start = {"x0": earlier["x"], "lam_x0": earlier["lam_x"], "lam_g0": earlier["lam_g"]}
    solution = solver(p=np.r_[problem.position, problem.velocity], **start, **bounds)
    mass = float(ca.Function("mass", [x], [program.final_mass])(solution["x"]))
    return _result(solver.stats(), mass)


def _solver(nlp: dict, options: dict) -> ca.Function:
    settings = {"print_time": False, "record_time": True, "calc_lam_p": False, "no_nlp_grad": True}
    return ca.nlpsol("guidance", "ipopt", nlp, settings | {"ipopt": OPTIONS | options})


def _result(stats: dict, mass: float) -> np.ndarray:
    evaluating = sum(value for name, value in stats.items() if name.startswith("t_proc_nlp"))
    own, solved = stats["t_proc_total"] - evaluating, stats["return_status"] == "Solve_Succeeded"
    return np.array((own, evaluating, mass, stats["iter_count"], solved), RESULT)
