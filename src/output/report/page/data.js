// What report.c wrote into the page: one JSON object, and the arrays that it points to.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const INTEGER_ARRAYS = { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array };

// `packed` is {slot, bytes, scale}: integers in base 64, multiplied by `scale` if there is one.
function unpack(packed) {
  if (!packed.values) {
    const text = atob(document.getElementById(`array${packed.slot}`).textContent);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const integers = new INTEGER_ARRAYS[packed.bytes](bytes.buffer);
    packed.values = "scale" in packed ? new Float32Array(integers).map((n) => n * packed.scale) : integers;
  }
  return packed.values;
}

// The structure as it is drawn. A line is a member or, in a large model, stands for several.
const MESH = DATA.mesh && {
  position: unpack(DATA.mesh.position), // [points][3], from the middle of the structure
  segments: unpack(DATA.mesh.segments), // [segments][3]: two points and their line
  supports: unpack(DATA.mesh.supports), // points
  ids: DATA.mesh.ids && unpack(DATA.mesh.ids), // [lines], if each is one member
  lineCount: DATA.mesh.line_count,
  size: DATA.mesh.size,
  span: Math.hypot(...DATA.mesh.size),
};

// An analysis's CSV table, as a list of rows keyed by column.
function tableRows(analysis) {
  const [header, ...lines] = (analysis.table?.text ?? "").trim().split(/\r?\n/);
  const columns = header.split(",");
  return lines.map((line) =>
    Object.fromEntries(line.split(",").map((cell, k) => [columns[k], parseFloat(cell)])));
}

// The item with the lowest `cost`; undefined if there is none.
function least(items, cost) {
  let best, lowest = Infinity;
  for (const item of items) {
    const value = cost(item);
    if (value < lowest) [best, lowest] = [item, value];
  }
  return best;
}

function range(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

// Forces and moments this small, beside the largest in `frames`, are only round-off.
function roundOff(frames) {
  const force = 1e-7 * Math.max(0, ...frames.filter((frame) => frame.axial).map(({ axial, moment }) =>
    Math.max(axial.largest, moment.largest / MESH.span)));
  return { axial: force, moment: force * MESH.span, utilisation: 0 };
}

const isNumber = Number.isFinite;
