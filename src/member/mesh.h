/* How a beam is cut into elements.

   An elastic beam has `divisions` equal ones. A beam that can yield has short ones wherever a hinge
   may form at a kink of the moment: at an end that takes a moment, and under a point load. The
   element beside such a station has a section right at it. */
#ifndef HONE_MEMBER_MESH_H
#define HONE_MEMBER_MESH_H

#include "section/section.h"

typedef struct {
  int count;
  int middle;                   /* the element that starts at the member's middle, */
  bool halfway;                 /* or holds it at its own middle */
  bool even;                    /* the stations are the `divisions` + 1 even ones */
  double at[MAX_DIVISIONS + 1]; /* the stations, as shares of the length */
  int8_t lean[MAX_DIVISIONS];   /* -1 or 1: a section lies at the element's start or end */
} MemberMesh;

/* A bar has one element. A cable's are its parts. */
MemberMesh member_mesh(const Model *model, const Member *member, const Section *section);

/* 12 E I / (G As) for bending about y and z, which is 0 with no shear deformation. An element of
   length l has this over l^2 for the ratio of its flexibilities in shear and in bending. */
void member_shear_lengths(const Model *model, const Member *member, const Section *section,
                          double squares[2]);

/* The share of an element's cubic twist that strains its fibres. It is 1 but in a very short
   member, whose flanges are given a little shear deformation too. */
double member_wave_share(const Model *model, const Member *member, const Section *section);

#endif
