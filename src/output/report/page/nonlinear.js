// A nonlinear analysis: its load path, tied to the picture of each step.
"use strict";

const PATH_COLUMNS = ["step", "factor", "iterations", "negative_pivots"];

// The first limit point. A summary of release 0.1.0 has only the highest load.
const firstPeak = ({ first_peak, peak }) => (first_peak === undefined ? peak?.passed && peak : first_peak);

// The loss of stability, if the path met one before any peak.
function earlyInstability(summary) {
  const { unstable_from, critical_points } = summary;
  if (!unstable_from || unstable_from.step >= (firstPeak(summary)?.step ?? Infinity)) return undefined;
  return critical_points?.findLast((point) => point.step <= unstable_from.step) ?? unstable_from;
}

// What had happened when the load reached its first peak.
function failureKind(summary) {
  const { first_yield, first_buckle } = summary;
  const peak = firstPeak(summary);
  const by = (event, step) => event && event.step <= step;
  if (earlyInstability(summary)) return "A bifurcation; the path goes on from it in an unstable state";
  if (!peak) return summary.peak && "No peak on this path";
  if (by(first_buckle, peak.step + 1))
    return by(first_yield, peak.step) ? "Members yield and buckle" : "Members buckle while elastic";
  if (!by(first_yield, peak.step)) return "Limit point with every member elastic";
  return first_buckle ? "Members yield, and buckle after the peak" : "Members yield";
}

// An event later than `step` is said to be after `governing`.
function eventFact(term, event, count, step, governing) {
  return event && [term, `member ${event.member} at factor ${number(event.factor)}` +
    (event.step > step ? `, after the ${governing}` : "") +
    (count > 1 ? `; ${counted(count, "member")} by the end` : "")];
}

// One path's governing figure.
function pathHeadline(analysis) {
  const { summary } = analysis;
  const [lost, peak] = [earlyInstability(summary), firstPeak(summary)];
  if (lost) return { label: "Load factor at which stability is lost", factor: lost.factor };
  if (peak) return { label: `Peak load factor${peak.factor < 0 ? ", with the load reversed" : ""}`, factor: peak.factor };
  const [lowest] = range(tableRows(analysis).map((row) => row.factor));
  return lowest < -summary.peak_factor ? { label: "Furthest load factor reached, with the load reversed", factor: lowest }
    : { label: "Highest load factor reached", factor: summary.peak_factor };
}

// A path's first peak in a list of amplitudes, or undefined.
const listedPeak = ({ first_peak, passed, peak_factor }) =>
  (first_peak === undefined && passed ? peak_factor : first_peak ?? undefined);

// A list of amplitudes is governed by its lowest, which is unknown while any path has no peak.
function listHeadline({ sensitivity, lowest_peak, status }) {
  const label = `Lowest peak of ${sensitivity.length} paths`;
  const open = sensitivity.find((path) => listedPeak(path) === undefined);
  const found = least(sensitivity.filter((path) => listedPeak(path) !== undefined), (path) => Math.abs(listedPeak(path)));
  const lowest = lowest_peak ?? (!open && status === "completed" && { ...found, factor: listedPeak(found) });
  if (lowest)
    return { value: headline(lowest.factor), label: `${lowest.kind === "bifurcation" ? "Lowest loss of stability" : label}, ` +
      `with an imperfection of ${quantity(lowest.amplitude, LENGTH)}` };
  return { label, value: "Not known", facts: [
    open && ["No peak yet", `with an imperfection of ${quantity(open.amplitude, LENGTH)}, up to factor ${number(open.peak_factor)}`],
    found && ["Lowest found so far", `factor ${number(listedPeak(found))} with an imperfection of ${quantity(found.amplitude, LENGTH)}`]] };
}

function nonlinearVerdict(analysis) {
  const { summary } = analysis;
  const own = pathHeadline(analysis), peak = firstPeak(summary);
  const list = summary.sensitivity && listHeadline(summary);
  const step = peak ? peak.step : Infinity;
  return {
    label: list?.label ?? own.label,
    value: list?.value ?? headline(own.factor),
    facts: [
      ...list?.facts ?? [],
      list && [`First path, ${quantity(summary.sensitivity[0].amplitude, LENGTH)}`, `${own.label}: ${number(own.factor)}`],
      ["Kind of failure", failureKind(summary)],
      (peak || earlyInstability(summary)) && summary.peak_factor > 1.001 * Math.abs(own.factor) &&
        ["After that failure", `the path reaches a factor of ${number(summary.peak_factor)}`],
      !summary.first_yield && strainFact(analysis),
      eventFact("First to yield", summary.first_yield, summary.yielded_members, step, "peak"),
      eventFact("First to buckle", summary.first_buckle, summary.buckled_members, step, "peak"),
      summary.snaps_crossed > 0 && ["Snap-backs crossed", number(summary.snaps_crossed) +
        (isNumber(summary.checks?.released) ? `, releasing ${percentage(summary.checks.released)} of the work` : "")],
      governingFrame(analysis.steps)?.factor === own.factor && reactionFact("Reactions at that load", analysis),
    ],
  };
}

// The rows' points in runs that are each "stable", "unstable" or a "jump" across a snap-back.
function pathRuns(rows, pointOf, crossings) {
  const jumps = new Set(crossings.map((crossing) => crossing.step));
  const runs = { stable: [], unstable: [], jump: [] };
  let last;
  rows.slice(1).forEach((row, k) => {
    const kind = jumps.has(row.step) ? "jump" : row.negative_pivots > 0 ? "unstable" : "stable";
    if (kind !== last) runs[kind].push([pointOf(rows[k])]);
    runs[kind].at(-1).push(pointOf(row));
    last = kind;
  });
  return runs;
}

// Where an event, {step, factor, watch}, lies on the path: between the row of its step and the one
// before, if its factor does.
function eventPoint(rows, column, event, label) {
  const k = rows.findIndex((row) => row.step >= event.step);
  if (k < 0) return undefined;
  const [from, to] = [rows[Math.max(0, k - 1)], rows[k]];
  const along = (event.factor - from.factor) / (to.factor - from.factor);
  const between = along >= 0 && along <= 1 ? from[column] + along * (to[column] - from[column]) : to[column];
  return { x: event.watch?.[column] ?? between, y: event.factor, label: `${label} at factor ${number(event.factor)}` };
}

function pathChart({ summary, steps }, rows, column, pick, governing) {
  const runs = pathRuns(rows, (row) => ({ x: row[column], y: row.factor }), summary.crossings ?? []);
  const mark = (name, style, shape, events, label) => ({ name, style, shape,
    points: (events ?? []).filter(Boolean).map((event) => eventPoint(rows, column, event, label(event))) });
  const framePoint = (frame) => ({ ...eventPoint(rows, column, { step: frame.number, factor: frame.factor }), frame });
  const [low, high] = range(rows.map((row) => row[column]));
  const plot = chart({
    x: column === "step" ? { label: "Step", whole: true }
      : { label: withUnit(column, watchUnit(column)), fromZero: true, reversed: -low > high },
    y: { label: "Load factor", fromZero: true },
    lines: [{ name: "Stable", style: "main", runs: runs.stable },
      { name: "Unstable", style: "main dashed", runs: runs.unstable },
      { name: "Snap-back crossed", style: "jump", runs: runs.jump }],
    marks: [
      mark("Critical point", "critical", "diamond", summary.critical_points, (event) => `${capitalised(event.kind)} point`),
      mark("First yield", "yield", "square", [summary.first_yield], (event) => `Member ${event.member} yields`),
      mark("Member buckles", "buckle", "circle", summary.buckled ?? [summary.first_buckle],
        (event) => `Member ${event.member} buckles`),
      mark(governing.name, "peak", "triangle", [governing.event], () => governing.name)],
    picks: steps?.frames.map(framePoint),
    pick: (point) => pick(point.frame),
  });
  return { element: plot.element, showFrame: (frame) => plot.showCursor(frame && framePoint(frame)) };
}

// Gives {element, showFrame(frame)}. A click on the path gives `pick` the nearest frame.
function pathFigure(analysis, pick, governing) {
  const rows = tableRows(analysis);
  if (rows.length < 2) return undefined;
  const columns = [...Object.keys(rows[0]).filter((name) => !PATH_COLUMNS.includes(name)), "step"];
  const first = Math.max(0, columns.indexOf(governing.abscissa));
  const holder = html("div");
  let plot, shown;
  const plotAgainst = (k) => {
    plot = pathChart(analysis, rows, columns[k], pick, governing);
    plot.showFrame(shown);
    refill(holder, plot.element);
  };
  plotAgainst(first);
  const thinned = rows.length < analysis.table.row_count &&
    ` Thinned: ${number(rows.length)} of ${number(analysis.table.row_count)} rows, peaks kept; ${analysis.name}.csv has all.`;
  return {
    element: figure(["The load path.", analysis.steps && " The ring is the step in the picture; click to move it.", thinned],
      html("div", { class: "controls" }, chooser("Against", columns, first, plotAgainst)), holder),
    showFrame: (frame) => plot.showFrame((shown = frame)),
  };
}

function sensitivityFigure({ sensitivity }) {
  if (!(sensitivity?.length > 1)) return undefined;
  const points = sensitivity.map((path) => {
    const y = listedPeak(path) ?? path.peak_factor;
    return { x: path.amplitude, y, passed: listedPeak(path) !== undefined,
      label: `${number(y)} at ${quantity(path.amplitude, LENGTH)}` };
  }).sort((a, b) => a.x - b.x);
  const peaks = points.filter((point) => point.passed);
  return sideBySide(
    figure("Sensitivity of the peak load to the imperfection.", chart({
      x: { label: withUnit("Amplitude", LENGTH), fromZero: true }, y: { label: "Peak load factor", fromZero: true },
      lines: [{ style: "main", runs: [peaks] }],
      marks: [{ name: "Peak", style: "peak", shape: "triangle", points: peaks },
        { name: "No peak reached", style: "critical", shape: "circle", points: points.filter((point) => !point.passed) }],
    }).element),
    table("The first peak of each path.", [{ title: withUnit("Amplitude", LENGTH), value: (point) => point.x },
      { title: "Load factor", value: (point) => point.y },
      { title: "", text: (point) => !point.passed && "no peak reached" }], points));
}

const firstRows = (rows, most, noun) =>
  [rows.slice(0, most), rows.length > most ? `The first ${most} ${noun}` : capitalised(noun)];

function eventTables({ summary, steps }, picture) {
  const columns = [{ title: "Step", text: (event) => `${event.step}` }, { title: "Load factor", value: (event) => event.factor, digits: 5 }];
  const goTo = (event) => {
    picture?.show(steps.frames.find((frame) => frame.number >= event.step) ?? steps.frames.at(-1));
    picture?.mark(drawnMember(event.member));
  };
  const [buckled, buckledName] = firstRows(summary.buckled ?? [], 10, "members that buckled, in order");
  const [points, pointsName] = firstRows(summary.critical_points ?? [], 10, "critical points passed");
  return [
    table(`${buckledName}.`, [{ title: "Member", text: (event) => `${event.member}` }, ...columns], buckled, goTo),
    table(`${pointsName}.`, [{ title: "Kind", text: (point) => point.kind },
      { title: "Multiplicity", text: (point) => number(point.multiplicity) }, ...columns], points, goTo)];
}

function balanceTables({ checks = {}, energy = {} }) {
  return [
    relativeErrorTable("Checks on the solution.", [["Reactions against the loads", checks.reactions],
      ["Work done against energy stored and lost", checks.energy],
      ["Share of the work released in snap-backs, and so not checked", checks.released || undefined]]),
    table("Where the work went.", [{ title: "Energy", text: ([name]) => name },
      { title: withUnit("Amount", MOMENT), value: ([, value]) => value }],
    [["Work done by the loads", energy.work], ["Stored", energy.stored], ["Dissipated by yielding", energy.dissipated],
      ["Released in snap-backs", energy.released]].filter(([, value]) => isNumber(value)))];
}

// `governing` is {name, event, abscissa, where, watched}: the event that governs, the column to plot
// against, and the words for the states in the tables.
function pathBody(analysis, governing) {
  const { summary, steps } = analysis;
  const path = pathFigure(analysis, (frame) => picture.show(frame), governing);
  const label = (frame) => `step ${frame.number}, factor ${number(frame.factor)}`;
  const picture = steps && sliderFigure(steps, { caption: "The structure, step by step.", noun: "step",
    label: (frame) => capitalised(label(frame)), colourings: stateColourings(steps.frames), shown: path?.showFrame });
  const frame = governingFrame(steps);
  return [
    sideBySide(path?.element, picture?.element),
    frame && worstMembers(analysis, `${governing.where} (${label(frame)})`, picture),
    sideBySide(eventTables(analysis, picture), balanceTables(summary), watchTable(summary, governing.watched)),
  ];
}

function nonlinearBody(analysis) {
  const { summary } = analysis;
  return [
    pathBody(analysis, { name: "Peak", event: firstPeak(summary), abscissa: `${summary.control?.node}.${summary.control?.dof}`,
      where: summary.first_peak ? "at the first peak" : "at the highest stored load" }),
    sensitivityFigure(summary),
    modesFigure(analysis, "The modes at the critical points."),
  ];
}

const NONLINEAR = { title: "Nonlinear analysis", verdict: nonlinearVerdict, body: nonlinearBody };
