// A collapse analysis: its factor and cause, the governing run's path, and the table of all runs.
"use strict";

const CAUSES = {
  limit: () => "The load reaches a limit point",
  bifurcation: () => "Stability is lost at a bifurcation",
  strain: ({ member, limits }) => `Member ${member} reaches the limit on strain, ${number(limits.strain)}`,
  shear: ({ shear }) => `Member ${shear.member} reaches its plastic resistance in shear or torsion`,
  deflection: ({ limits }) => `The deflection reaches its limit, ${quantity(limits.deflection, LENGTH)}`,
};

function shapeName({ mode, sign }) {
  if (!sign) return "none";
  return `${mode === "collapse" ? "the collapse mode" : `mode ${mode}`}${sign < 0 ? ", reversed" : ""}`;
}

function governingFact({ runs = [], governing_run, amplitude }) {
  const run = runs[governing_run];
  return runs.length > 1 && run && [`Lowest of ${runs.length} runs`,
    `under ${run.load}; imperfection: ${shapeName(run)}${run.sign ? `, of ${quantity(amplitude, LENGTH)}` : ""}`];
}

function collapseVerdict({ summary }) {
  const { factor, required, passed, deflection, deflected_member, strain, mesh_error } = summary;
  const check = isNumber(required) && typeof passed === "boolean" &&
    ["Check", `${passed ? "Passes" : "FAILS"}: a factor of ${number(required)} is required`];
  if (!isNumber(factor))
    return { label: "Collapse factor", value: "Not known",
      facts: [check, summary.sure_factor > 0 && ["Stands up to", `a factor of ${number(summary.sure_factor)}`]] };
  return {
    label: summary.upper_bound ? "Collapse factor: an upper bound" : "Collapse factor",
    value: headline(factor),
    facts: [
      check,
      ["Cause", CAUSES[summary.cause](summary)],
      governingFact(summary),
      ["Largest deflection", `${quantity(deflection, LENGTH)} ` +
        (isNumber(deflected_member) ? `inside member ${deflected_member}` : `at node ${summary.node}`)],
      isNumber(strain) && ["Largest strain", `${number(strain, 3)} in member ${summary.member}`],
      eventFact("First to yield", summary.first_yield, summary.yielded_members, summary.step, "collapse"),
      eventFact("First to buckle", summary.first_buckle, summary.buckled_members, summary.step, "collapse"),
      isNumber(summary.reserve) && ["Reserve after collapse", `a factor of ${number(summary.reserve)} within the limits`],
      isNumber(mesh_error) && ["Mesh error", mesh_error < 0.001 ? "under 0.1%" : `about ${percentage(mesh_error)}`],
    ],
  };
}

function runsTable({ runs = [], governing_run }) {
  const rows = runs.map((run, k) => ({ ...run, number: k + 1 }));
  return rows.length > 1 && table("Every run. The lowest governs.", [
    { title: "Run", text: (run) => `${run.number}` }, { title: "Load", text: (run) => run.load },
    { title: "Imperfection", text: shapeName }, { title: "Factor", value: (run) => run.factor, digits: 5 },
    { title: "Cause", text: (run) => run.cause ?? "could not finish" },
    { title: "", text: (run) => run.number === governing_run + 1 && run.cause && "governs" }], rows);
}

function collapseBody(analysis) {
  const { summary } = analysis;
  const collapse = isNumber(summary.factor) && { step: summary.step, factor: summary.factor };
  return [pathBody(analysis, { name: "Collapse", event: collapse, abscissa: "deflection",
    where: collapse ? "at collapse" : "at the highest stored load", watched: "at collapse" }), runsTable(summary)];
}

const COLLAPSE = { title: "Collapse analysis", verdict: collapseVerdict, body: collapseBody };
