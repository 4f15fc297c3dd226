"""Getting an ascent to converge: by trying again, or by approaching its problem in steps."""

from collections.abc import Callable

from splashdown.nominal.ascent import Ascent, Ending

ATTEMPTS, SHORTER, DEARER = 3, 0.3, 5.0
"""Each further attempt has these factors on its first trust regions and on the price of a miss."""
POLISHES, WORTH_POLISHING = 4, 5e-5
"""The second is a gain, as a part of the final mass."""
ROUGH = 1e-3
"""The tolerance on the way."""
CAUTIOUS, SHORTEST_STRIDE = 0.25, 0.02
"""Parts of the way: a first stride where a leap has failed, and the least that is tried."""
LONGER, MOST_STRIDES = 1.5, 16


def settle(ascent: Ascent, stage: str, reach: float = 1.0) -> Ending:
    """Optimise; if that fails, go on with shorter steps and a dearer splash-down miss."""
    for attempt in range(ATTEMPTS):
        ending = ascent.optimise(stage, reach * SHORTER**attempt)
        problem = ascent.plan.problem
        hopeless = ascent.payload < 0 or (ending == Ending.MISSED and not problem.returns)
        if ending == Ending.MET or hopeless:
            break
        problem.splashdown_weight = problem.neutral_weight = DEARER * problem.splashdown_weight
    if ending == Ending.MET:
        _polish(ascent, stage)
    return ending


def _polish(ascent: Ascent, stage: str) -> None:
    """Start again from a solve that was made to converge, for as long as that gains."""
    for _ in range(POLISHES):
        if not ascent.cooled:
            break
        again = ascent.copy()
        if again.optimise(stage, SHORTER) != Ending.MET or again.merit < ascent.merit:
            break
        again.cooled &= again.merit - ascent.merit > WORTH_POLISHING * ascent.final_mass
        vars(ascent).update(vars(again))


def approach(
    ascent: Ascent, stage: str, move: Callable[[Ascent, float], None], stride: float = 1.0
) -> tuple[Ascent, Ending]:
    """From a solved ascent to another problem, which `move` sets up any part of the way to.

    A stride that fails is halved. If it never arrives, or runs out of payload, this returns the last failure.
    """
    done = 0.0
    for _ in range(MOST_STRIDES):
        trial, part = ascent.copy(), min(done + stride, 1.0)
        move(trial, part)
        ending = trial.optimise(stage, tolerance=ROUGH)
        if trial.payload < 0 <= ascent.payload:
            break
        if ending == Ending.MET and part == 1.0:
            return trial, settle(trial, stage, SHORTER)
        if ending == Ending.MET:
            ascent, done, stride = trial, part, LONGER * stride
        elif (stride := (part - done) / 2) < SHORTEST_STRIDE:
            break
    return trial, Ending.LOST
