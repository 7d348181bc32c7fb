#include "member/kernel/operations.h"

const Kernel LANE_SYMBOL(KERNEL) = {.width = LANES,
                                    .prepare = member_prepare,
                                    .distort = member_distort,
                                    .move = member_move,
                                    .evaluate = member_evaluate,
                                    .commit = member_commit,
                                    .reduce = member_reduce,
                                    .substitute = member_substitute,
                                    .load = member_load,
                                    .following = member_following,
                                    .inner_work = member_inner_work,
                                    .multiply = member_multiply,
                                    .forces = member_forces,
                                    .forces_transposed = member_forces_transposed,
                                    .shape = member_shape,
                                    .motion = member_motion,
                                    .deflection = member_deflection};
