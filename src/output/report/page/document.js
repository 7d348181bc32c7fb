// Lays out the document: the verdict on every analysis first, then a section for each.
"use strict";

const TYPES = { linear: LINEAR, nonlinear: NONLINEAR, buckling: BUCKLING, critical: CRITICAL,
  energy: ENERGY, optimize: OPTIMIZE, collapse: COLLAPSE };
const RUN_TROUBLES = {
  failed: "Not every analysis finished. What converged is shown.",
  stopped: "The run stopped before its end. Run it again with --resume to finish it.",
  running: "The run has not ended: it is under way, or it was killed.",
};

const typeOf = ({ summary }) => TYPES[summary.type] ?? { ...LINEAR, title: `${summary.type}` };
// hone's messages put keys in backquotes.
const sentence = (text) => text.split(/`([^`]+)`/).map((part, k) => (k % 2 ? html("code", {}, part) : part));
const notice = (style, text) => text && html("p", { class: `notice ${style}` }, sentence(text));
const notices = (style, texts = []) => texts.map((text) => notice(style, text));

// A part that cannot be drawn must not take the rest of the page with it.
function guarded(build) {
  try {
    return build();
  } catch (error) {
    return notice("failed broken", `This part could not be drawn: ${error.message}`);
  }
}

function header({ title, model, ranks, version }) {
  const { mesh } = DATA;
  const file = model?.split("/").at(-1);
  const name = title || file || "Results";
  document.title = name;
  return html("header", {}, html("p", { class: "kicker" }, "Structural analysis report"), html("h1", {}, name),
    html("p", { class: "particulars" }, [
      mesh && `${counted(mesh.member_count, "member")}, ${counted(mesh.node_count, "node")}`,
      mesh && `${mesh.size.map((size) => number(size)).join(" × ")} ${LENGTH}`,
      LENGTH || FORCE ? `units ${[LENGTH, FORCE].filter(Boolean).join(", ")}` : "no units were given",
      file, `hone ${version ?? ""} on ${counted(ranks, "rank")}`,
    ].filter(Boolean).map((text) => html("span", {}, text))));
}

function verdictCard(analysis, index) {
  const { name, summary } = analysis;
  const type = typeOf(analysis);
  const verdict = type.verdict(analysis);
  const finished = summary.status === "completed";
  return html("article", { class: `verdict ${finished ? "" : "unfinished"}` },
    html("h3", {}, html("a", { href: `#analysis${index}` }, name),
      html("span", {}, type.title, summary.load && ` · load: ${summary.load}`,
        summary.constant && ` · held: ${summary.constant}`),
      html("b", { class: `status ${summary.status}` }, summary.status)),
    notice("failed", summary.message),
    verdict.value && html("div", { class: "findings" },
      html("div", { class: "headline" }, html("strong", {}, verdict.value), verdict.label), facts(verdict.facts)),
    notices("warning", summary.warnings?.map(capitalised)),
    summary.verdict?.length > 0 && html("details", { open: verdict.value ? undefined : "" },
      html("summary", {}, "The log's last lines"),
      html("ul", {}, summary.verdict.map((line) => html("li", {}, sentence(line))))));
}

function verdictSection({ status, message, warnings }) {
  const told = DATA.analyses.some(({ summary }) => summary.message && message?.includes(summary.message));
  const trouble = message && !told ? `The run did not finish: ${message}` : RUN_TROUBLES[status];
  return html("section", {}, html("h2", {}, "Verdict"),
    notice(status === "failed" ? "failed" : "warning", trouble),
    DATA.analyses.map((analysis, index) => guarded(() => verdictCard(analysis, index))),
    notices("warning", warnings),
    notices("warning", DATA.problems?.map((problem) => `Some figures are left out. ${problem}`)));
}

function analysisSection(analysis, index) {
  const { summary } = analysis;
  const type = typeOf(analysis);
  const effort = [isNumber(summary.steps) && counted(summary.steps, "step"),
    isNumber(summary.iterations) && counted(summary.iterations, "iteration"),
    isNumber(summary.seconds) && `${number(summary.seconds, 2)} s`];
  return html("section", { id: `analysis${index}` },
    html("h2", {}, `${type.title}: ${analysis.name}`, html("span", {}, effort.filter(Boolean).join(" · "))),
    guarded(() => type.body(analysis)),
    MESH && !analysis.steps && !analysis.modes && !analysis.designs && modelFigure());
}

refill(document.querySelector("main"), header(DATA.summary), verdictSection(DATA.summary),
  DATA.analyses.map(analysisSection),
  MESH && html("footer", {}, "Drag a picture to turn it, with Shift to move it; Ctrl and the wheel zoom. ",
    "Point at a member to read its forces, or click a row of a table to find it."));
