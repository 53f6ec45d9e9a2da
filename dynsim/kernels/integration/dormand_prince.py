"""The coefficients of two pairs of orders 5 and 4, both of the family of Dormand and Prince.

USUAL is the one that they chose, as in scipy's RK45. WIDE has the nodes 1/3, 9/16 and 3/4 instead.
It is less exact, but stays stable with about twice the step, in a damped vibration or a decay.
"""

import numpy as np

from dynsim.kernels.jit.dtypes import LANES

USUAL, WIDE = 0, 1

# The step's end is its seventh stage. The last row of weights gives the error.
_WEIGHTS: list[list[float]] = [
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    [-71 / 57600, 0, 71 / 16695, -71 / 1920, 17253 / 339200, -22 / 525, 1 / 40],
]
# The dense output: for each stage, the factors of the first four powers of the step's fraction.
_DENSE: list[list[float]] = [
    [1, -8048581381 / 2820520608, 8663915743 / 2820520608, -12715105075 / 11282082432],
    [0, 0, 0, 0],
    [0, 131558114200 / 32700410799, -68118460800 / 10900136933, 87487479700 / 32700410799],
    [0, -1754552775 / 470086768, 14199869525 / 1410260304, -10690763975 / 1880347072],
    [0, 127303824393 / 49829197408, -318862633887 / 49829197408, 701980252875 / 199316789632],
    [0, -282668133 / 205662961, 2019193451 / 616988883, -1453857185 / 822651844],
    [0, 40617522 / 29380423, -110615467 / 29380423, 69997945 / 29380423],
]

# In a vibration its true error is 2.2 times as large, and the last row is scaled to say so.
_WIDE_WEIGHTS: list[list[float]] = [
    [],
    [2 / 9],
    [1 / 12, 1 / 4],
    [1449 / 8192, -2187 / 8192, 2673 / 4096],
    [821 / 2432, -2187 / 2432, 14985 / 13376, 40 / 209],
    [-3199 / 2916, 15 / 4, -193 / 165, -17920 / 8019, 2128 / 1215],
    [41 / 405, 0, 567 / 1100, -4096 / 31185, 304 / 675, 9 / 140],
    [19 / 216, 0, -513 / 880, 2432 / 2079, -38 / 45, -9 / 112, 1 / 4],
]
_WIDE_DENSE: list[list[float]] = [
    [1, -1541 / 540, 2521 / 810, -125 / 108],
    [0, 0, 0, 0],
    [0, 11637 / 2200, -9369 / 1100, 1647 / 440],
    [0, -25856 / 10395, 138752 / 31185, -4352 / 2079],
    [0, -76 / 225, 1672 / 675, -76 / 45],
    [0, -171 / 280, 207 / 140, -45 / 56],
    [0, 1, -3, 2],
]
WIDE_SHARE = 0.84  # its step over the usual pair's, at the same error

WEIGHTS = np.array(
    [[row + [0.0] * (7 - len(row)) for row in pair] for pair in (_WEIGHTS, _WIDE_WEIGHTS)]
)
RK_NODES = np.array(
    [[0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1], [0, 2 / 9, 1 / 3, 9 / 16, 3 / 4, 1, 1]]
)
BASIS = np.pad(np.swapaxes([_DENSE, _WIDE_DENSE], 1, 2), ((0, 0), (0, 3), (0, LANES - 7)))
