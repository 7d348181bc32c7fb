// A shape optimisation: its history, and the shapes before and after.
"use strict";

const OBJECTIVES = { buckling: "Linear buckling factor", knockdown: "Knocked-down buckling factor",
  critical: "Nonlinear critical factor" };
const STOPS = { converged: "It converged", no_progress: "No step improved the design",
  iteration_limit: "The iteration limit; it did not converge", no_gradient: "A gradient could not be found",
  infeasible: "The limits could not be met" };
const WITHIN_LIMITS = 1e-4; // the largest violation that counts as none

const objectiveOf = (summary) => OBJECTIVES[summary.objective] ?? "Objective";

function historyFigure(analysis, pick) {
  const points = tableRows(analysis).map((row) =>
    ({ ...row, x: row.iteration, y: row.factor, label: `Design ${row.iteration}: ${number(row.factor)}` }));
  if (!points.length) return undefined;
  const starts = [...new Set(points.map((point) => point.start))];
  const framePoint = (frame) => ({ x: frame.number, y: frame.factor, frame });
  const plot = chart({
    x: { label: "Design", whole: true, fromZero: true },
    y: { label: objectiveOf(analysis.summary), fromZero: true },
    lines: starts.map((start, k) => ({ name: starts.length > 1 && `Start ${start}`, style: k % 2 ? "second" : "main",
      runs: [points.filter((point) => point.start === start)] })),
    marks: [
      { name: "Breaks a limit", style: "buckle", shape: "circle", points: points.filter((point) => point.violation > WITHIN_LIMITS) },
      { name: "Best", style: "peak", shape: "triangle", points: isNumber(analysis.summary.final) ? points.slice(-1) : [] }],
    picks: analysis.designs?.frames.map(framePoint),
    pick: (point) => pick(point.frame),
  });
  return { element: figure("The optimiser's history.", plot.element), showFrame: (frame) => plot.showCursor(framePoint(frame)) };
}

function beforeAndAfterTable({ first = {}, last = {} }) {
  const rows = Object.entries({ linear: OBJECTIVES.buckling, knockdown: OBJECTIVES.knockdown,
    critical: OBJECTIVES.critical, utilisation: "Worst timber check (1 is the limit)",
    length: withUnit("Length of all members", LENGTH), top: withUnit("Highest node", LENGTH) });
  return table("The first shape and the best.", [{ title: "", text: ([, name]) => name },
    { title: "Before", text: ([key]) => number(first[key]) }, { title: "After", text: ([key]) => number(last[key]) },
    { title: "Ratio", value: ([key]) => last[key] / first[key] }], rows.filter(([key]) => first[key] || last[key]));
}

function optimizeBody(analysis) {
  const { summary, designs } = analysis;
  const history = historyFigure(analysis, (frame) => picture.show(frame));
  const colouring = designs && heightChangeColouring(designs.frames);
  const label = (frame) => `design ${frame.number}, factor ${number(frame.factor)}`;
  const picture = designs && sliderFigure(designs, { caption: "The shape, design by design.", noun: "design",
    label: (frame) => capitalised(label(frame)), colourings: [colouring], trueScale: true, shown: history?.showFrame });
  return [
    sideBySide(history?.element, picture?.element),
    designs?.frames.length > 1 && galleryFigure([designs.frames[0], designs.frames.at(-1)], {
      caption: "The shape before and after, to scale.", magnification: () => 1, colouring,
      label: (frame) => [html("b", {}, frame === designs.frames[0] ? "Before: " : "After: "), label(frame)] }),
    beforeAndAfterTable(summary)];
}

const OPTIMIZE = {
  title: "Shape optimisation",
  verdict({ name, summary }) {
    const { initial, final, violation, last } = summary;
    return {
      label: `${objectiveOf(summary)} of the best shape`,
      value: headline(final),
      facts: [["Gain", `${number(final / initial, 3)} times the first shape's ${number(initial)}`],
        summary.objective !== "critical" && isNumber(last?.critical) && [OBJECTIVES.critical, number(last.critical)],
        violation > WITHIN_LIMITS && ["Limits", `broken by ${number(100 * violation, 2)}%`],
        summary.governing_load !== summary.load && ["Governing load", summary.governing_load],
        ["Why it stopped", STOPS[summary.stop]], ["Best shape", `${name}.model.yaml`]],
    };
  },
  body: optimizeBody,
};
