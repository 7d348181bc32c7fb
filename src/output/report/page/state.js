// A state in equilibrium: its picture, its extremes and its worst members. This is all that a
// linear or energy analysis has to show.
//
// Each type of analysis is described by {title, verdict(analysis), body(analysis)}. A verdict is
// {label, value, facts}: the headline figure, and [term, text] pairs to stand beside it.
"use strict";

const RANKINGS = { utilisation: "Strain over yield strain", compression: "Compression",
  tension: "Tension", moment: "Bending moment" };

const governingFrame = (series) => series?.frames.find((frame) => frame.governs);
const frameNumbered = (series, wanted) => least(series.frames, (frame) => Math.abs(frame.number - wanted));

// The load of a frame or of an extreme, where a linear analysis has several.
const loadAt = ({ summary }, { number }) => summary.type === "linear" && summary.runs?.[number - 1]?.load;
const underLoad = (analysis, item) => (loadAt(analysis, item) ? `, under ${loadAt(analysis, item)}` : "");

// The rankings that have members, without those that only round-off fills.
function rankingsOf({ extremes, steps }) {
  if (!extremes || !steps) return [];
  const floor = roundOff([governingFrame(steps)]);
  return Object.keys(RANKINGS).filter((key) => {
    const field = key in floor ? key : "axial";
    return Math.abs(extremes[key][0]?.[field]) > floor[field];
  });
}

function worstFact(analysis, key, term, text) {
  const worst = rankingsOf(analysis).includes(key) && analysis.extremes[key][0];
  return worst && [term, `${text(worst)} in member ${worst.id}${underLoad(analysis, worst)}`];
}

const strainFact = (analysis) =>
  worstFact(analysis, "utilisation", "Most strained", (row) => `${number(row.utilisation, 3)} × yield strain`);

function reactionFact(term, { extremes, steps }) {
  if (!extremes?.reaction || !steps) return undefined;
  const floor = Math.max(1e-5 * Math.hypot(...extremes.reaction), roundOff([governingFrame(steps)]).axial);
  const parts = extremes.reaction.map((value, k) =>
    Math.abs(value) > floor && `${quantity(value, FORCE)} in ${"XYZ"[k]}`);
  return [term, parts.filter(Boolean).join(", ")];
}

// The mesh's {id, line} for a member. A thinned mesh has none.
function drawnMember(id) {
  const line = MESH?.ids?.findIndex((each) => Number(each) === id) ?? -1;
  return line < 0 ? undefined : { id, line };
}

// `where` names the state. A click on a row rings the member in `picture`.
function worstMembers(analysis, where, picture) {
  const keys = rankingsOf(analysis);
  if (!keys.length) return undefined;
  const floor = roundOff([governingFrame(analysis.steps)]);
  const force = (field) => (row) => (row[field] && Math.abs(row[field]) <= floor[field] ? 0 : row[field]);
  const columns = [
    { title: "Member", text: (row) => `${row.id}` },
    { title: "Nodes", text: (row) => row.nodes.join(" – ") },
    { title: "Section", text: (row) => row.section },
    { title: withUnit("Axial force", FORCE), value: force("axial") },
    { title: withUnit("Moment", MOMENT), value: force("moment") },
    { title: "Strain / yield strain", value: (row) => row.utilisation || NaN },
    { title: "State", text: (row) => isNumber(analysis.summary.steps) && STATE_NAMES[row.state] },
    { title: "Load", text: (row) => loadAt(analysis, row) },
  ];
  const holder = html("div");
  const rank = (k) => refill(holder, table(
    [`The worst members ${where}. Tension is positive; forces are the largest of ends and middle. `,
      chooser("Rank by", keys.map((key) => RANKINGS[key]), k, rank)],
    columns, analysis.extremes[keys[k]], (row) => {
      picture?.show(frameNumbered(analysis.steps, row.number));
      picture?.mark(row);
    }));
  return rank(0);
}

function watchTable({ watch = {} }, where = "in the last state") {
  return table(`Watched values ${where}.`, [
    { title: "Item", text: ([item]) => item },
    { title: "Value", text: ([item, value]) => `${number(value, 6)} ${watchUnit(item)}` },
  ], Object.entries(watch));
}

function stateVerdict(analysis) {
  const largest = analysis.extremes?.displacement;
  return {
    label: "Largest displacement of a node",
    value: largest && quantity(largest.size, LENGTH),
    facts: [
      largest?.size > 0 && ["Moves most", `node ${largest.node}${underLoad(analysis, largest)}`],
      strainFact(analysis),
      worstFact(analysis, "compression", "Most compression", (row) => quantity(-row.axial, FORCE)),
      worstFact(analysis, "tension", "Most tension", (row) => quantity(row.axial, FORCE)),
      worstFact(analysis, "moment", "Largest moment", (row) => quantity(row.moment, MOMENT)),
      analysis.summary.slack_members > 0 && ["Slack", counted(analysis.summary.slack_members, "member")],
      !analysis.summary.runs && reactionFact("Sum of reactions", analysis),
    ],
  };
}

function stateBody(analysis) {
  const picture = analysis.steps && sliderFigure(analysis.steps, {
    caption: "The loaded structure.", label() {}, colourings: stateColourings(analysis.steps.frames) });
  return [picture?.element, worstMembers(analysis, "under this load", picture), watchTable(analysis.summary)];
}

function envelopeBody(analysis) {
  const { summary, steps } = analysis;
  const runs = summary.runs.map((run, k) => ({ ...run, number: k + 1 }));
  const picture = steps && sliderFigure(steps, { caption: "The structure under each load.", noun: "load",
    label: (frame) => `Load ${frame.number}: ${loadAt(analysis, frame)}`, first: governingFrame(steps),
    colourings: stateColourings(steps.frames) });
  const bound = (side) => ([item, range]) => `${number(range[side], 6)} ${watchUnit(item)}`;
  return [picture?.element,
    table("The loads.", [{ title: "No.", text: (run) => `${run.number}` }, { title: "Load", text: (run) => run.load },
      { title: withUnit("Largest displacement", LENGTH), value: (run) => run.deflection },
      { title: "At node", text: (run) => `${run.node}` },
      { title: "Strain / yield strain", value: (run) => run.utilisation },
      { title: "In member", text: (run) => isNumber(run.member) && `${run.member}` },
      { title: "Slack members", text: (run) => isNumber(run.slack_members) && `${run.slack_members}` },
    ], runs, (run) => picture?.show(frameNumbered(steps, run.number))),
    worstMembers(analysis, "under any of the loads", picture),
    table("The envelope of the watched values.", [{ title: "Item", text: ([item]) => item },
      { title: "Least", text: bound("min") }, { title: "Under", text: ([, range]) => range.min_load },
      { title: "Most", text: bound("max") }, { title: "Under", text: ([, range]) => range.max_load },
    ], Object.entries(summary.envelope ?? {}))];
}

function relativeErrorTable(caption, rows) {
  return table(caption, [
    { title: "Check", text: ([name]) => name },
    { title: "Relative difference", text: ([, value]) => number(value, 2) },
  ], rows.filter(([, value]) => isNumber(value)));
}

const LINEAR = { title: "Linear analysis", verdict: stateVerdict,
  body: (analysis) => (analysis.summary.runs ? envelopeBody : stateBody)(analysis) };

const ENERGY = {
  title: "Least complementary energy",
  verdict(analysis) {
    const verdict = stateVerdict(analysis);
    const energy = analysis.summary.complementary_energy;
    verdict.facts.push(isNumber(energy) && ["Complementary energy", quantity(energy, MOMENT)]);
    return verdict;
  },
  body(analysis) {
    const check = analysis.summary.cross_check ?? {};
    return [stateBody(analysis), relativeErrorTable("The stiffness method on the same model.", [
      ["Member forces", check.force_difference], ["Displacements", check.displacement_difference],
      ["Gap between the two energies", check.energy_gap]])];
  },
};
