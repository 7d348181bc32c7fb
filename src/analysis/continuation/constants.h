/* Every constant of the continuation method, with its reason. None has a unit: each is a ratio, a
   count or an angle. docs/theory.md describes the method. */
#ifndef HONE_ANALYSIS_CONTINUATION_CONSTANTS_H
#define HONE_ANALYSIS_CONTINUATION_CONSTANTS_H

/* ---- Taking up ---- */

/* The first step strains the structure by this much, as it would if that strain held it like a
   string. No real member buckles so soon. It is at most the second share of one of the `steps`. */
static const double TAKE_UP_STRAIN = 1e-6, TAKE_UP_PART = 0.01;

/* A member in tension may swing this far, in radians, to hang under its load. One that the load
   pushes, and that turns by the second angle, is falling over. */
static const double LONGEST_SWING = 1, LONGEST_FALL = 0.1;

/* One iteration turns a member by at most this. A balanced but unstable state is left by the second
   angle at first. */
static const double TAKE_UP_TURN = 0.1, TAKE_UP_PERTURBATION = 1e-5;

/* Slack bracing lets a frame lean either way, by about its members' strain. A lean that turns or
   bends some member by more than this angle is a true snap. */
static const double LONGEST_LEAN = 5e-3;

enum { TAKE_UP_ITERATIONS = 600, TAKE_UP_SEARCHES = 30 };

/* Links that the load hardly stretches swing by only the root of their strain in an iteration. So
   after every so many iterations the load is raised by that factor, at most so many times. Their
   shape hardly depends on it, and it is brought down again by the same stages. */
enum { SLOW_DESCENT = 30, LOAD_RAISE = 10, MOST_RAISES = 4 };

/* Inverse iterations for the mode along which it is left. Slack leaves many that are as soft. */
enum { PERTURBATION_PASSES = 10 };

/* With every member a taut string, a move softer than this is still free. */
static const double FREE_SOFTNESS = 1e-12;

/* ---- Predictor ---- */

/* The parabola through the last state is trusted for so many times the last step, and only if that
   step left its own tangent by less than this share. */
static const double LONGEST_EXTRAPOLATION = 2.5, SMOOTH_DEVIATION = 0.5;

/* No single move exceeds this share of the model's size: beyond it no tangent means anything. */
static const double LONGEST_MOVE = 0.2;

/* A local step is at most this share of that, which leaves room for its corrections. */
static const double LONGEST_LOCAL = 0.25;

/* ---- Corrector ---- */

/* Equilibrium, against the largest norm of loads and reactions so far: Wada and Kubota's value.
   So many times the round-off of the members' forces is allowed on top. */
static const double EQUILIBRIUM = 1e-8, ROUND_OFF_MARGIN = 4;

/* An estimate of an error needs two digits of a per cent. */
static const double ESTIMATE_EQUILIBRIUM = 1e-5, ESTIMATE_PEAK = 1e-3;

/* A small part may be out of balance unseen by that norm. So the last correction must turn no
   member by more than this, which leaves the flattest arch within PEAK_TOLERANCE of its load. One
   from an older factor gains less, and has the second limit. */
static const double LOCAL_CORRECTION = 2e-6, OLD_LOCAL_CORRECTION = 1e-7;

/* Nor may it change a member's stretch by more than this share of it, plus a strain that even the
   flattest arch exceeds. Its tangent would then have been stiffened by a false axial force. */
static const double STRETCH_SHARE = 0.2, LOCAL_STRETCH = 2e-8;

/* The user's own control is met to round-off. Any other constraint only picks a point on the path,
   so a tenth of the step is near enough. */
static const double EXACT_CONSTRAINT = 1e-10, CONSTRAINT_ROUND_OFF = 1e-13, LOOSE_CONSTRAINT = 0.1;

/* Newton's method that has not converged in 20 iterations, or gained in 5, is better off with a
   shorter step. Stabilised Newton descends at every iteration, so patience pays. */
enum {
  NEWTON_ITERATIONS = 20,
  STALL_ITERATIONS = 5,
  STABILISED_ITERATIONS = 80,
  CROSSING_ITERATIONS = 200,
  LINE_SEARCH_TRIES = 6
};

/* Below this residual the next evaluation will most likely converge, and needs no tangent. */
static const double NEARLY_CONVERGED = 5e-4;

/* Stabilisation, in shares of the elastic stiffness. It starts near steel's hardening, triples
   until the tangent is stable, and is dropped at a tenth of its start. The least keeps a neutral
   branch regular; the most would stop any structure. */
static const double FIRST_DAMPING = 8e-3, DAMPING_RISE = 3, DAMPING_FALL = 1.5;
static const double DROPPED_DAMPING = 8e-4, LEAST_DAMPING = 1e-6, MOST_DAMPING = 100;

/* A disturbance, against the step, that lets a symmetric structure leave an unstable state. One
   that fails to must be far larger, as its residual is hidden by the tolerance. */
static const double PERTURBATION = 0.02, PERTURBATION_RISE = 30;

/* One stabilised iteration moves at most so many steps, or this share of the mean member length,
   which takes a member a good way through buckling but not far beyond. */
static const double STABILISED_STEPS = 4, BUCKLING_MOVE = 0.03;

/* A fibre on a plateau keeps a share of E in the tangent, or the least residual would send it far.
   The share follows the relative residual, so that convergence stays quadratic. */
static const double FIRST_PLATEAU = 1e-5, PLATEAU_BY_RESIDUAL = 0.01, MOST_PLATEAU = 3e-3;

/* A yielded member iterates by itself only down to what the next global correction will disturb:
   this share of the last residual, or at first this share of the forces. It may move twice as far
   as the predictor. */
static const double MEMBER_RESIDUAL = 3e-3, FIRST_MEMBER_RESIDUAL = 1e-4, MEMBER_REACH = 2;

/* ---- Constraint ---- */

/* A displacement below this share of the largest does not control a step. Below the second share,
   its sign does not tell arc length which way to load. */
static const double STILL_DISPLACEMENT = 1e-4, UNCLEAR_DISPLACEMENT = 0.02;

/* A load's forces drive it if they alone move the structure by this share of what all of it does.
 */
static const double DRIVING_SHARE = 0.1;

/* Below this share of its elastic rate, the prescribed displacement is about to snap back. */
static const double NEAR_SNAP_BACK = 0.01;

/* Two tangents that differ by less than this share suggest no control degree of freedom. One that
   has been chosen stays while the factor's slope changes by more than the second share in a step.
 */
static const double SAME_TANGENT = 1e-3, TURNING_SLOPE = 0.25;

/* ---- Step acceptance ---- */

/* A step's extent is its share of the path so far. Within a fine step, what happens happens at a
   point. Within an exact one, no error of the step matters. A tiny one tells all that any shorter
   one would. */
static const double FINE_EXTENT = 1e-2, EXACT_EXTENT = 1e-3, TINY_EXTENT = 1e-5;

/* A fine step is also at most this share of one of the user's `steps`. */
static const double FINE_PART = 1.0 / 32;

/* The local test. A member that departs from its tangents by less than this angle or strain has not
   snapped: an arch of rise 1/1000 turns twenty times as far. */
static const double LEAST_SNAP = 1e-4;

/* Nor has one snapped between its ends if its middle departs by less than this share of its radius
   of gyration: an arch snaps only if it rises by twice that radius. */
static const double LEAST_SAG = 0.1;

/* A member has jumped if its change lies outside its two tangents' by this share of them, plus this
   share of its total; or if it has lost a rate worth this share of its total. The slightest snap
   that counts, a dip of 1%, gives at least 1.25 times these, wherever a step starts and ends. */
static const double JUMP_BY_TANGENT = 0.15, JUMP_BY_TOTAL = 0.02, LOST_RATE = 0.15;

/* A snap changes a member's stretch by about the square of its turn. A change of more than this
   multiple comes from elsewhere, as when a neighbour yields, and so does the turn. */
static const double STRETCH_BY_TURN = 10;

/* A falling branch of a law may be short, and looks like a mere corner from its two sides. So a
   member that has one may depart from its tangents by only this share of its total. */
static const double SOFTENING_DEPARTURE = 0.05;

/* The factor has snapped if it falls short of both tangents by this share of the elastic change. A
   step that needed stabilising is suspect already. */
static const double SNAP_SHORTFALL = 0.2, STABILISED_SHORTFALL = 0.01;

/* How far the factor may leave its tangent, against its highest. Arc length draws the path. A
   yielding structure must not hide a dip that counts. An elastic one has no history to spoil. */
static const double DRAWN_ERROR = 0.005, YIELDED_ERROR = 0.01, ELASTIC_ERROR = 0.04;

/* The same for the move, against its size. Plastic flow shifts about without moving the path. */
static const double ELASTIC_DEVIATION = 0.4, YIELDED_DEVIATION = 0.45;

/* Below its top, a path with no `steps` only has to show how far the load falls. */
static const double FALLING_DEVIATION = 0.9;

/* Those are aims, and a step is rejected at this multiple of them. */
static const double REJECTED_ERROR = 2;

/* The user's own steps stand unless they leave the tangent by this much: with yield, only if they
   are also this share of the path so far. */
static const double ELASTIC_STRAY = 0.7, YIELDED_STRAY = 0.3, LONG_YIELDED_EXTENT = 0.1;

/* A step that strays this far while gaining a negative pivot has landed on another branch. */
static const double OTHER_BRANCH = 0.5;

/* ---- Step size ---- */

/* A load that moves the structure by less than the first share of what forces of its size could,
   moves it only by round-off. It is then taken to move it by the second. */
static const double ROUND_OFF_MOVE = 1e-13, RIGID_LOAD_MOVE = 0.01;

/* With no `steps`, the first turns a member by at most this angle, and stretches it by at most a
   third of a steel's yield strain. It moves nothing further than BUCKLING_MOVE. */
static const double FIRST_TURN = 5e-3, FIRST_STRETCH = 5e-4;

/* Such a step is at most so many times the path so far: less once the structure yields, as each
   fibre's strain is taken to grow in one direction within a step. */
static const double LONGEST_ELASTIC = 2, LONGEST_YIELDED = 0.25;

/* Plastic flow gathers in a few hinges, which the whole move hardly shows. So the largest strain
   grows by at most so many yield strains, or this share of itself. */
static const double YIELD_STRAINS = 3, STRAIN_GROWTH = 0.15;

/* Nothing before it tells how sharply the path will bend at first yield. */
static const double FIRST_YIELDED = 0.1;

/* A step grows by how easily the last converged, aims a little below its error, and never shrinks
   by more than half. A cut is to about a third, which soon leaves a long step's trouble behind. */
enum { EASY_ITERATIONS = 3, FAIR_ITERATIONS = 8 };
static const double EASY_GROWTH = 3, FAIR_GROWTH = 2, SLOW_GROWTH = 1.4;
static const double SAFETY = 0.9, LEAST_GROWTH = 0.5, CUT = 0.35;

/* One far below the exact extent has been cut for a corner that is now behind it. */
static const double TINY_GROWTH = 8;

/* A step to the far side of a bracket goes this much further, to be sure of passing it. */
static const double PAST_BRACKET = 1.1;

/* A step that would leave less than this share of itself before a mark goes on to the mark. Within
   the second share of a part, it has reached it. */
static const double SHORT_REMAINDER = 0.25, LANDED = 1e-7;

/* A method is given up after at most so many cuts; the step, after so many tries by all methods.
   The local method has at least three cuts for each of its two constraints, as a step that is tiny
   against the whole path may still be long for a small part. */
enum { FEWEST_LOCAL_CUTS = 6, MOST_CUTS = 16, MOST_TRIES = 100 };

/* A small part turns its corner in some twenty tiny steps. After twice as many in a row, the path
   is creeping up to something that it cannot pass, and any failure ends the method. After the
   second number, it is going nowhere. */
enum { MOST_TINY_STEPS = 40, ENDLESS_TINY_STEPS = 1000 };

/* The first step along a critical mode, in mean member lengths: well above round-off, and well
   within the range in which the branch is a parabola. */
static const double BRANCH_MOVE = 0.02;

/* ---- Events ---- */

/* A limit point counts once the load has fallen by this share. */
static const double DIP = 0.01;

/* A peak is located to this share of the factor. Once so many snaps have been crossed, the teeth of
   the path are small and many, and the looser share serves. */
static const double PEAK_TOLERANCE = 1e-4, TOOTH_TOLERANCE = 2e-3;
enum { FEW_SNAPS = 5 };

/* An event function is located to this, and a search for it cuts no nearer the step's ends. */
static const double EVENT_TOLERANCE = 1e-3, NEAREST_CUT = 0.05;

/* A cut for a peak falls on one of so many places, so that the steps are the same on any partition:
   the end's tangent is a correction behind, and differs with it in the fourth digit. */
enum { PEAK_PLACES = 64 };

/* A snap-back's depth is probed by so many steps, each up to this much longer than the last. */
enum { MOST_PROBES = 12 };
static const double PROBE_GROWTH = 2;

/* ---- Failure diagnosis ---- */

/* Progress of less than this for a unit of move is none. */
static const double NO_PROGRESS = 1e-5;

/* The path is lost after moving so far without progress: under load control, in mean member
   lengths; otherwise, in sizes of the model. */
static const double LONGEST_PLATEAU = 0.25, LONGEST_DETOUR = 8;

/* A structure that has moved by so many times its size will not fail by any credible measure. */
static const double LONGEST_PATH = 5;

/* A yielded structure that has lost this share of its load is not coming back. */
static const double LOST_LOAD = 0.5;

#endif
