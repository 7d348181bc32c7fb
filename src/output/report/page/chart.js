// A line chart in SVG. A point is {x, y}, and may have a `label` that shows on hovering.
"use strict";

const CHART = { width: 520, height: 400, left: 66, right: 16, top: 14, bottom: 48 };
const MARK_SHAPES = {
  circle: "M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0z",
  diamond: "M0-7L7 0L0 7L-7 0z",
  triangle: "M0-6.5L6 4H-6z",
  square: "M-4.5-4.5h9v9h-9z",
};

// `options` are {label, fromZero, whole, reversed, names}; `names` label the ticks 1, 2, 3...
function chartAxis(values, options, start, end) {
  let [low, high] = range([...values, ...(options.fromZero ? [0] : [])]);
  if (!(high - low > 1e-9 * Math.abs(high))) {
    const margin = options.whole ? 1 : 0.1 * Math.abs(high) || 1;
    [low, high] = [low - margin, high + margin];
  }
  const step = Math.max(roundDown((high - low) / 3.5), options.whole ? 1 : 0);
  const margin = 0.04 * (high - low);
  [low, high] = [low === 0 ? 0 : low - margin, high === 0 ? 0 : high + margin];
  const ticks = [];
  for (let k = Math.ceil(low / step); k * step <= high; k++) ticks.push(k * step);
  if (options.reversed) [start, end] = [end, start];
  return {
    ticks,
    at: (value) => start + ((value - low) / (high - low)) * (end - start),
    text: (value) => options.names?.[value - 1]?.slice(0, 14) ?? number(value, 9),
  };
}

function chartFrame(x, y, labels) {
  const { width, height, left, right, top, bottom } = CHART;
  const floor = height - bottom;
  const rule = (value, d) => svg("path", { class: value === 0 ? "zero" : "grid", d });
  return [
    x.ticks.map((value) => [rule(value, `M${x.at(value)} ${top}V${floor}`),
      svg("text", { x: x.at(value), y: floor + 17, "text-anchor": "middle" }, x.text(value))]),
    y.ticks.map((value) => [rule(value, `M${left} ${y.at(value)}H${width - right}`),
      svg("text", { x: left - 7, y: y.at(value) + 4, "text-anchor": "end" }, y.text(value))]),
    svg("path", { class: "zero", d: `M${left} ${top}V${floor}H${width - right}` }),
    svg("text", { class: "axis", x: (left + width - right) / 2, y: height - 8 }, labels.x),
    svg("text", { class: "axis", transform: `translate(14 ${(top + floor) / 2}) rotate(-90)` }, labels.y),
  ];
}

function chartKey(lines, marks) {
  const entry = (symbol, name) =>
    html("span", {}, svg("svg", { viewBox: "-11 -8 22 16", width: 22, height: 16 }, symbol), name);
  return html("div", { class: "key" },
    lines.filter((line) => line.name).map(({ name, style }) =>
      entry(svg("path", { class: `line ${style}`, d: "M-11 0H11" }), name)),
    marks.map(({ name, shape, style }) =>
      entry(svg("path", { class: `mark ${style}`, d: MARK_SHAPES[shape] }), name)));
}

// `lines` are {name, style, runs: [[point]]} and `marks` {name, style, shape, points}. A click
// gives `pick` the nearest of `picks`. Gives {element, showCursor(point)}.
function chart({ x: xOptions, y: yOptions, lines = [], marks = [], picks = [], pick }) {
  const valid = (points) => points.filter((point) => point && isNumber(point.x) && isNumber(point.y));
  lines = lines.map((line) => ({ ...line, runs: line.runs.map(valid) })).filter((line) => line.runs.flat().length);
  marks = marks.map((mark) => ({ ...mark, points: valid(mark.points) })).filter((mark) => mark.points.length);
  const all = [...lines.flatMap((line) => line.runs.flat()), ...marks.flatMap((mark) => mark.points)];
  const x = chartAxis(all.map((point) => point.x), xOptions, CHART.left, CHART.width - CHART.right);
  const y = chartAxis(all.map((point) => point.y), yOptions, CHART.height - CHART.bottom, CHART.top);
  const place = (point) => `${x.at(point.x).toFixed(1)} ${y.at(point.y).toFixed(1)}`;

  const cursor = svg("circle", { class: "cursor", r: 9, visibility: "hidden" });
  const click = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.getScreenCTM().inverse());
    const nearest = least(valid(picks), (point) => Math.hypot(x.at(point.x) - at.x, y.at(point.y) - at.y));
    if (nearest) pick(nearest);
  };
  const plot = svg("svg", { class: "chart", viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img",
    "aria-label": `${yOptions.label} against ${xOptions.label}`, click },
    chartFrame(x, y, { x: xOptions.label, y: yOptions.label }),
    lines.map(({ style, runs }) => svg("path", { class: `line ${style}`,
      d: runs.filter((run) => run.length).map((run) => `M${run.map(place).join("L")}`).join("") })),
    marks.map(({ style, shape, points }) => points.map((point) =>
      svg("path", { class: `mark ${style}`, d: MARK_SHAPES[shape], transform: `translate(${place(point)})` },
        svg("title", {}, point.label)))),
    cursor);

  return {
    element: html("div", {}, plot, chartKey(lines, marks)),
    showCursor(point) {
      const [shown] = valid([point]);
      filled(cursor, { visibility: shown ? "visible" : "hidden",
        transform: shown && `translate(${place(shown)})` }, []);
    },
  };
}
