// A nonlinear analysis: its load path, tied to the picture of each step.
"use strict";

const PATH_COLUMNS = ["step", "factor", "iterations", "negative_pivots"];

// What had happened when the load reached its highest.
function failureKind({ peak, first_yield, first_buckle, unstable_from, critical_points }) {
  if (!peak) return undefined;
  const by = (event, step) => event && event.step <= step;
  if (by(unstable_from, peak.step - 1)) {
    const lost = critical_points?.findLast((point) => by(point, unstable_from.step)) ?? unstable_from;
    return `Loss of stability at factor ${number(lost.factor)}, before the highest load`;
  }
  if (!peak.passed) return "No peak on this path";
  if (by(first_buckle, peak.step + 1))
    return by(first_yield, peak.step) ? "Members yield and buckle" : "Members buckle while elastic";
  if (!by(first_yield, peak.step)) return "Limit point with every member elastic";
  return first_buckle ? "Members yield, and buckle after the peak" : "Members yield";
}

function eventFact(term, event, count) {
  return event && [term, `member ${event.member} at factor ${number(event.factor)}` +
    (count > 1 ? `; ${counted(count, "member")} by the end` : "")];
}

function sensitivityFact({ sensitivity = [] }) {
  const lowest = least(sensitivity.filter((path) => path.passed), (path) => path.peak_factor);
  return sensitivity.length > 1 && lowest && [`Lowest peak of ${sensitivity.length} paths`,
    `factor ${number(lowest.peak_factor)} with an imperfection of ${quantity(lowest.amplitude, LENGTH)}`];
}

function nonlinearVerdict(analysis) {
  const { summary } = analysis;
  return {
    label: [summary.peak?.passed ? "Peak load factor" : "Highest load factor reached",
      summary.sensitivity?.length > 1 && `, imperfection ${quantity(summary.sensitivity[0].amplitude, LENGTH)}`],
    value: headline(summary.peak_factor),
    facts: [
      ["Kind of failure", failureKind(summary)],
      !summary.first_yield && strainFact(analysis),
      eventFact("First to yield", summary.first_yield, summary.yielded_members),
      eventFact("First to buckle", summary.first_buckle, summary.buckled_members),
      ["Snap-backs crossed", summary.snaps_crossed > 0 && number(summary.snaps_crossed)],
      sensitivityFact(summary),
      governingFrame(analysis.steps)?.number === summary.peak?.step && reactionFact("Reactions at that load", analysis),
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

function pathChart({ summary, steps }, rows, column, pick) {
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
      mark("Peak", "peak", "triangle", [summary.peak?.passed && summary.peak], () => "Peak")],
    picks: steps?.frames.map(framePoint),
    pick: (point) => pick(point.frame),
  });
  return { element: plot.element, showFrame: (frame) => plot.showCursor(frame && framePoint(frame)) };
}

// Gives {element, showFrame(frame)}. A click on the path gives `pick` the nearest frame.
function pathFigure(analysis, pick) {
  const rows = tableRows(analysis);
  if (rows.length < 2) return undefined;
  const { control } = analysis.summary;
  const columns = [...Object.keys(rows[0]).filter((name) => !PATH_COLUMNS.includes(name)), "step"];
  const first = Math.max(0, columns.indexOf(`${control?.node}.${control?.dof}`));
  const holder = html("div");
  let plot, shown;
  const plotAgainst = (k) => {
    plot = pathChart(analysis, rows, columns[k], pick);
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
  const points = sensitivity.map(({ amplitude, peak_factor, passed }) => ({ x: amplitude, y: peak_factor, passed,
    label: `${number(peak_factor)} at ${quantity(amplitude, LENGTH)}` })).sort((a, b) => a.x - b.x);
  const peaks = points.filter((point) => point.passed);
  return sideBySide(
    figure("Sensitivity of the peak load to the imperfection.", chart({
      x: { label: withUnit("Amplitude", LENGTH), fromZero: true }, y: { label: "Peak load factor", fromZero: true },
      lines: [{ style: "main", runs: [peaks] }],
      marks: [{ name: "Peak", style: "peak", shape: "triangle", points: peaks },
        { name: "No peak reached", style: "critical", shape: "circle", points: points.filter((point) => !point.passed) }],
    }).element),
    table("The highest load on each path.", [{ title: withUnit("Amplitude", LENGTH), value: (point) => point.x },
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
      ["Work done against energy stored and lost", checks.energy]]),
    table("Where the work went.", [{ title: "Energy", text: ([name]) => name },
      { title: withUnit("Amount", MOMENT), value: ([, value]) => value }],
    [["Work done by the loads", energy.work], ["Stored", energy.stored], ["Dissipated by yielding", energy.dissipated],
      ["Released in snap-backs", energy.released]].filter(([, value]) => isNumber(value)))];
}

function nonlinearBody(analysis) {
  const { summary, steps } = analysis;
  const path = pathFigure(analysis, (frame) => picture.show(frame));
  const label = (frame) => `step ${frame.number}, factor ${number(frame.factor)}`;
  const picture = steps && sliderFigure(steps, { caption: "The structure, step by step.", noun: "step",
    label: (frame) => capitalised(label(frame)), colourings: stateColourings(steps.frames), shown: path?.showFrame });
  const governing = governingFrame(steps);
  return [
    sideBySide(path?.element, picture?.element),
    governing && worstMembers(analysis, `at the highest stored load (${label(governing)})`, picture),
    sideBySide(eventTables(analysis, picture), balanceTables(summary), watchTable(summary)),
    sensitivityFigure(summary),
    modesFigure(analysis, "The modes at the critical points."),
  ];
}

const NONLINEAR = { title: "Nonlinear analysis", verdict: nonlinearVerdict, body: nonlinearBody };
