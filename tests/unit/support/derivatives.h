/* A rig's forces and tangents against differences. */
#ifndef HONE_TESTS_DERIVATIVES_H
#define HONE_TESTS_DERIVATIVES_H

#include "rig.h"

/* The rig's load, at the factor that all of these use. */
Loading rig_loading(const Rig *rig);

void rig_evaluate(Rig *rig, Evaluation evaluation);
StoredTangent *rig_store(Rig *rig, Evaluation evaluation);
double *rig_times(Rig *rig, const StoredTangent *stored, const double *move);

/* Far into yield and large rotations, through a committed state, so that some fibres unload. */
void rig_deform(Rig *rig);

/* The residual's rate along `direction`, by central differences. */
double *rig_difference(Rig *rig, const double *direction);

/* At the trial pose. */
void rig_check_tangent(Rig *rig);

/* That the residual is the gradient of the energy, after a random move of that size. */
void rig_check_energy(Rig *rig, double size);

#endif
