/* The entries of the Kernel table, which documents them, and the bar's share of each. */
#ifndef HONE_MEMBER_KERNEL_OPERATIONS_H
#define HONE_MEMBER_KERNEL_OPERATIONS_H

#include "member/kernel.h"

#define member_prepare LANE_SYMBOL(member_prepare)
#define member_distort LANE_SYMBOL(member_distort)
#define member_move LANE_SYMBOL(member_move)
#define member_evaluate LANE_SYMBOL(member_evaluate)
#define member_commit LANE_SYMBOL(member_commit)
#define member_reduce LANE_SYMBOL(member_reduce)
#define member_substitute LANE_SYMBOL(member_substitute)
#define member_load LANE_SYMBOL(member_load)
#define member_following LANE_SYMBOL(member_following)
#define member_inner_work LANE_SYMBOL(member_inner_work)
#define member_multiply LANE_SYMBOL(member_multiply)
#define member_forces LANE_SYMBOL(member_forces)
#define member_forces_transposed LANE_SYMBOL(member_forces_transposed)
#define member_shape LANE_SYMBOL(member_shape)
#define member_motion LANE_SYMBOL(member_motion)
#define member_deflection LANE_SYMBOL(member_deflection)
#define bar_evaluate LANE_SYMBOL(bar_evaluate)
#define bar_commit LANE_SYMBOL(bar_commit)
#define bar_load LANE_SYMBOL(bar_load)
#define bar_multiply LANE_SYMBOL(bar_multiply)

void member_prepare(Batch *batch, const Pose *reference);
void member_distort(Batch *batch, const Pose *reference, const Motion *mode, double scale);
void member_move(const Batch *batch, const Motion *move, double scale, const Pose *pose);
void member_evaluate(Batch *batch, const KernelTask *task, KernelResult *result);
Status member_commit(Batch *batch, const Pose *pose, Arena *histories, MemberState *states);
void member_reduce(const Batch *batch, const Motion *vector);
void member_substitute(const Batch *batch, const Motion *vector);
void member_load(const Batch *batch, const LoadTask *task, const Motion *forces);
void member_following(const Batch *batch, const LoadTask *task, FollowingEnds *ends);
void member_inner_work(const Batch *batch, const LoadTask *task, InnerWork *work);
void member_multiply(const Batch *batch, const double *stored, const Motion *move,
                     const Motion *forces, double *products);
void member_forces(const Batch *batch, const ReportTask *task, double (*forces)[3][6]);
void member_forces_transposed(const Batch *batch, const ReportTask *task, const double *stored,
                              const double *weights, const Motion *gradient);
void member_shape(const Batch *batch, const ReportTask *task, const int *start, double (*shape)[3]);
void member_motion(const Batch *batch, const Pose *pose, const Motion *move, MemberMotion *motions);
void member_deflection(const Batch *batch, const Pose *pose, double *largest);

void bar_evaluate(Batch *batch, const KernelTask *task, KernelResult *result);
Status bar_commit(Batch *batch, Arena *histories, MemberState *states);
void bar_load(const Batch *batch, const LoadTask *task, const Motion *forces);
void bar_multiply(const Batch *batch, const double *stored, const Motion *move,
                  const Motion *forces, double *products);

#endif
