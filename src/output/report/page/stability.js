// Buckling and critical analyses: their modes, and the stability boundary.
"use strict";

const STEEPEST_SLOPE = 0.7;

function modeMembers(mode) {
  if (!mode?.members?.length) return undefined;
  const share = mode.members.reduce((sum, member) => sum + member.share, 0);
  const ids = mode.members.map((member) => member.id);
  return `${ids.length > 1 ? "members" : "member"} ${ids.join(", ")} (${number(100 * share, 2)}%)`;
}

// As large as any movement is drawn, unless that would turn a segment too far, as short waves do.
function modeMagnification(frame) {
  const move = unpack(frame.move);
  const across = (values, a, b) => Math.hypot(values[3 * b] - values[3 * a],
    values[3 * b + 1] - values[3 * a + 1], values[3 * b + 2] - values[3 * a + 2]);
  let steepest = 0;
  forEachSegment((a, b) => {
    const length = across(MESH.position, a, b);
    if (length > 0) steepest = Math.max(steepest, across(move, a, b) / length);
  });
  return Math.min((VISIBLE_SHARE * MESH.span) / (largestMovement([frame]) || 1), STEEPEST_SLOPE / steepest);
}

// `describe` adds to the label of a mode, given its frame.
function modesFigure({ modes }, caption, describe = () => undefined) {
  const frames = modes?.frames.filter((frame) => frame.move);
  return frames?.length > 0 && galleryFigure(frames, {
    caption: [caption, " Modes are drawn on the unloaded shape, to no scale.", framesNote(modes, "mode")],
    label: (frame) => [html("b", {}, `${frame.number}. `),
      [`Factor ${number(frame.factor)}`, describe(frame)].filter(Boolean).join(" · ")],
    magnification: modeMagnification,
    colouring: movementColouring(frames, "Movement", "(relative movement)"),
  });
}

function knockdownText({ kappa, alpha, factor }) {
  const joints = isNumber(kappa) ? `kappa ${number(kappa, 3)}` : "rigid joints";
  return isNumber(factor) ? `${number(factor)} (alpha ${number(alpha, 3)}, ${joints})`
    : `none: the fit has no value at ${joints}`;
}

const BUCKLING = {
  title: "Linear buckling",
  verdict({ summary: { factors, modes, knockdown, runs, governing_run: governing } }) {
    return {
      label: runs ? `Lowest buckling factor of ${runs.length} loads` : "Lowest buckling factor",
      value: headline(factors?.[0]),
      facts: [["Under the load", runs?.[governing]?.load],
        ["Kind of failure", modes?.[0] && `Elastic buckling, ${modes[0].scope}`],
        ["Most energy in", modeMembers(modes?.[0])], knockdown && ["Knocked down", knockdownText(knockdown)]],
    };
  },
  body(analysis) {
    const modes = (analysis.summary.modes ?? []).map((mode, k) => ({ ...mode, number: k + 1 }));
    return [
      table("The first factor under each load. The modes below are those of the lowest.", [
        { title: "Load", text: (run) => run.load },
        { title: "Factor", text: (run) => (isNumber(run.factor) ? number(run.factor, 5)
          : isNumber(run.stands_to) ? `none up to ${number(run.stands_to, 3)}` : "none") },
      ], analysis.summary.runs ?? []),
      modesFigure(analysis, "The buckling modes.", (frame) => modes[frame.number - 1]?.scope),
      table("The buckling factors.", [{ title: "Mode", text: (mode) => `${mode.number}` },
        { title: "Factor", value: (mode) => mode.factor, digits: 5 }, { title: "Kind", text: (mode) => mode.scope },
        { title: "Most energy in", text: modeMembers }], modes),
      worstMembers(analysis, "in the linear state at factor 1")];
  },
};

function boundaryFigure(points, pick) {
  const placed = points.map((point) => ({ ...point, x: point.number, y: point.factor,
    label: `${point.load}: ${number(point.factor)}` }));
  const ofKind = (kind) => placed.filter((point) => point.kind === kind);
  const names = points.map((point) => point.load);
  const namesFit = names.every((name) => name?.length <= 6);
  const plot = chart({
    x: namesFit ? { label: "Load", whole: true, names } : { label: "Load, by its number in the table", whole: true },
    y: { label: "Critical load factor" },
    lines: [{ style: "main", runs: [placed] }],
    marks: [{ name: "Bifurcation", style: "critical", shape: "diamond", points: ofKind("bifurcation") },
      { name: "Limit point", style: "peak", shape: "triangle", points: ofKind("limit") }],
    picks: placed, pick });
  return { element: figure("The stability boundary. The structure is stable below it.", plot.element),
    showFrame: (frame) => plot.showCursor(placed[frame.number - 1]) };
}

function criticalBody(analysis) {
  const { summary, steps } = analysis;
  const points = (summary.points ?? []).map((point, k) => ({ ...point, number: k + 1 }));
  const loadOf = (frame) => `load ${points[frame.number - 1]?.load}`;
  const goTo = (point) => picture?.show(frameNumbered(steps, point.number));
  const boundary = points.filter((point) => isNumber(point.factor)).length > 1 ? boundaryFigure(points, goTo) : undefined;
  const picture = steps && sliderFigure(steps, { caption: "The structure at its critical point.", noun: "point",
    label: (frame) => `${capitalised(loadOf(frame))}, factor ${number(frame.factor)}`,
    first: governingFrame(steps), colourings: stateColourings(steps.frames), shown: boundary?.showFrame });
  const modes = modesFigure(analysis, "The mode in which stability is lost.", loadOf);
  return [
    points.length > 1 ? [sideBySide(boundary?.element, picture?.element), modes] : sideBySide(picture?.element, modes),
    table("The critical points.", [{ title: "No.", text: (point) => `${point.number}` },
      { title: "Load", text: (point) => point.load }, { title: "Factor", value: (point) => point.factor, digits: 5 },
      { title: "Kind", text: (point) => point.kind ?? "none found" },
      { title: "Multiplicity", text: (point) => number(point.multiplicity) },
      { title: "Mode", text: (point) => point.mode?.scope },
      { title: "Most energy in", text: (point) => modeMembers(point.mode) }], points, goTo),
    steps && worstMembers(analysis, `at the critical point of ${loadOf(governingFrame(steps))}`, picture)];
}

const CRITICAL = {
  title: "Critical points",
  verdict({ summary: { points = [] } }) {
    const lowest = least(points, (point) => point.factor ?? Infinity);
    if (!lowest) return {};
    const kind = [lowest.kind === "limit" ? "Limit point" : "Bifurcation",
      lowest.multiplicity > 1 && `${lowest.multiplicity} modes at once`, lowest.mode?.scope,
      lowest.yielded && "after yielding"];
    return {
      label: points.length > 1 ? `Lowest critical factor of ${points.length} loads` : "Critical load factor",
      value: headline(lowest.factor),
      facts: [points.length > 1 && ["Under the load", lowest.load], ["Kind of failure", kind.filter(Boolean).join(", ")],
        ["Most energy in", modeMembers(lowest.mode)]],
    };
  },
  body: criticalBody,
};
