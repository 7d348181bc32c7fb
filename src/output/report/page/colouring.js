// The ways to colour a view. Each has a `palette`, a `legend`, and for a frame gives `shades`: a
// function from a segment's two points and line to an index into the palette.
"use strict";

const YIELDED = 1, BUCKLED = 2, SLACK = 4;
const STATE_NAMES = ["elastic", "yielded", "buckled", "yielded and buckled",
  "slack", "yielded and slack", "buckled and slack", "yielded, buckled and slack"];
const SHADE_COUNT = 17;
const DIVERGING = [[178, 24, 43], [226, 128, 104], [190, 194, 200], [96, 160, 206], [24, 84, 160]];
const RISING = [[176, 188, 202], [66, 146, 178], [232, 166, 38], [178, 24, 43]];

function gradient(stops) {
  return Array.from({ length: SHADE_COUNT }, (_, k) => {
    const at = (k / (SHADE_COUNT - 1)) * (stops.length - 1);
    const i = Math.min(Math.floor(at), stops.length - 2);
    return `rgb(${stops[i].map((c, j) => Math.round(c + (at - i) * (stops[i + 1][j] - c)))})`;
  });
}

function swatch(colour) {
  const element = html("i");
  element.style.background = colour;
  return element;
}

// `values` gives, for a frame, a function from a segment to its value.
function scaleColouring({ name, unit, low, high, values, ends = ["", ""] }) {
  const palette = gradient(low < 0 ? DIVERGING : RISING);
  const shade = (value) => Math.round(
    (SHADE_COUNT - 1) * Math.min(1, Math.max(0, (value - low) / (high - low) || 0)));
  return {
    name,
    palette,
    emphasis: (index) => Math.abs(index - shade(0)) / (low < 0 ? SHADE_COUNT / 2 : SHADE_COUNT),
    shades(frame) {
      const value = values(frame);
      return (a, b, line) => shade(value(a, b, line));
    },
    legend: () => html("div", { class: "key scale" }, `${ends[0]} ${number(low, 3)}`,
      html("span", {}, palette.map(swatch)), `${number(high, 3)} ${unit} ${ends[1]}`),
  };
}

function stateColouring(frames) {
  const slackens = frames.some((frame) => frame.state?.largest >= SLACK);
  const states = [0, YIELDED, BUCKLED, SLACK];
  const palette = ["#8795a5", "#e8961e", "#b2182b", "#1e9bd7"].slice(0, slackens ? 4 : 3);
  return {
    name: slackens ? "Yield, buckling and slack" : "Yield and buckling",
    palette,
    emphasis: (index) => (states[index] === SLACK ? 0.25 : index / 2),
    shades(frame) {
      const state = unpack(frame.state);
      return (a, b, line) => states.indexOf(state[line] & BUCKLED || state[line] & YIELDED || state[line] & SLACK);
    },
    legend: () => html("div", { class: "key" },
      palette.map((colour, k) => html("span", {}, swatch(colour), capitalised(STATE_NAMES[states[k]])))),
  };
}

const pointMovement = (move, point) => Math.hypot(move[3 * point], move[3 * point + 1], move[3 * point + 2]);

function largestMovement(frames) {
  let largest = 0;
  for (const move of frames.filter((frame) => frame.move).map((frame) => unpack(frame.move)))
    for (let point = 0; 3 * point < move.length; point++)
      largest = Math.max(largest, pointMovement(move, point));
  return largest;
}

function movementColouring(frames, name, unit) {
  return scaleColouring({ name, unit, low: 0, high: largestMovement(frames), values(frame) {
    const move = unpack(frame.move);
    return (a, b) => Math.max(pointMovement(move, a), pointMovement(move, b));
  } });
}

function heightChangeColouring(frames) {
  const high = largestMovement(frames);
  return scaleColouring({ name: "Change of height", unit: LENGTH, low: -high, high,
    ends: ["lowered", "raised"], values(frame) {
      const move = unpack(frame.move);
      return (a, b) => (move[3 * a + 2] + move[3 * b + 2]) / 2;
    } });
}

const PLAIN_COLOURING = { name: "", palette: ["#46566a"], emphasis: () => 0.2, shades: () => () => 0, legend() {} };

// The colourings that the stored fields allow, the most telling first. One scale serves all frames.
function stateColourings(frames) {
  const field = (key, options, signed) => {
    const high = range(frames.map((frame) => frame[key]?.largest ?? 0))[1];
    return high > roundOff(frames)[key] && scaleColouring({ low: signed ? -high : 0, high, ...options(high), values(frame) {
      const values = unpack(frame[key]);
      return (a, b, line) => values[line];
    } });
  };
  const found = [
    frames.some((frame) => frame.state?.largest > 0) && stateColouring(frames),
    field("axial", () => ({ name: "Axial force", unit: FORCE, ends: ["compression", "tension"] }), true),
    field("moment", () => ({ name: "Bending moment", unit: MOMENT })),
    field("utilisation", (high) => ({ name: "Strain over yield strain", unit: "",
      high: Math.min(high, 2), ends: ["", high > 2 ? "or more" : ""] })),
    frames.some((frame) => frame.move?.largest > 0) && movementColouring(frames, "Displacement", LENGTH),
  ].filter(Boolean);
  return found.length ? found : [PLAIN_COLOURING];
}
