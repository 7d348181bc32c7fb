// Paints the mesh on a canvas. `screen` holds each point's pixel and depth.
"use strict";

const DEPTH_LAYERS = 6;
const INK = "#1c2733";

function movedPoints(frame, magnification) {
  if (!frame?.move) return MESH.position;
  const move = unpack(frame.move);
  return MESH.position.map((value, i) => value + magnification * move[i]);
}

function forEachSegment(visit) {
  const { segments } = MESH;
  for (let s = 0; s < segments.length; s += 3) visit(segments[s], segments[s + 1], segments[s + 2]);
}

// In a thinned mesh a segment may join a point to itself. It is drawn as a dot.
function addSegment(path, screen, a, b) {
  const dot = a === b ? 0.5 : 0;
  path.moveTo(screen[3 * a] - dot, screen[3 * a + 1]);
  path.lineTo(screen[3 * b] + dot, screen[3 * b + 1]);
}

function stroke(context, path, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
  context.stroke(path);
}

// One stroke for each depth and colour, from back to front; the more telling colours are heavier.
function paintMembers(context, screen, colouring, frame, width) {
  const [back, front] = range(screen.filter((_, i) => i % 3 === 2));
  const perDepth = DEPTH_LAYERS / (front - back + 1e-3 * MESH.span);
  const layers = Array.from({ length: DEPTH_LAYERS }, () => new Map());
  const shade = colouring.shades(frame);
  forEachSegment((a, b, line) => {
    const layer = layers[Math.floor(perDepth * ((screen[3 * a + 2] + screen[3 * b + 2]) / 2 - back))];
    const index = shade(a, b, line);
    if (!layer.has(index)) layer.set(index, new Path2D());
    addSegment(layer.get(index), screen, a, b);
  });
  for (const layer of layers)
    for (const [index, path] of [...layer].sort(([i], [j]) => colouring.emphasis(i) - colouring.emphasis(j)))
      stroke(context, path, colouring.palette[index], width + Math.max(width, 1) * colouring.emphasis(index));
}

// The lines that `wanted` accepts, in one colour.
function paintLines(context, screen, wanted, colour, width) {
  const path = new Path2D();
  forEachSegment((a, b, line) => wanted(line) && addSegment(path, screen, a, b));
  stroke(context, path, colour, width);
}

function paintSupports(context, screen, size) {
  context.beginPath();
  for (const point of MESH.supports) {
    const [x, y] = [screen[3 * point], screen[3 * point + 1]];
    context.moveTo(x, y);
    context.lineTo(x + size, y + 1.7 * size);
    context.lineTo(x - size, y + 1.7 * size);
  }
  context.fillStyle = INK;
  context.fill();
}

function paintText(context, text, x, y, colour) {
  Object.assign(context, { font: "12px sans-serif", textAlign: "center", textBaseline: "middle",
    strokeStyle: "white", lineWidth: 4, lineJoin: "round", fillStyle: colour });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

// Rings a member, {id, line}, and names it.
function paintMarked(context, screen, member) {
  const points = [];
  forEachSegment((a, b, line) => line === member.line && points.push(a, b));
  const [x, y] = [0, 1].map((axis) =>
    points.reduce((sum, point) => sum + screen[3 * point + axis], 0) / points.length);
  const ring = new Path2D();
  ring.arc(x, y, 12, 0, 2 * Math.PI);
  stroke(context, ring, INK, 1.5);
  paintText(context, `member ${member.id}`, x, y - 22, INK);
}

function paintAxes(context, camera, x, y) {
  const tips = camera.project([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  ["X", "Y", "Z"].forEach((name, k) => {
    const [right, up] = [tips[3 * k], tips[3 * k + 1]];
    if (Math.hypot(right, up) < 0.2) return;
    stroke(context, new Path2D(`M${x} ${y}l${18 * right} ${-18 * up}`), "#66727f", 1);
    paintText(context, name, x + 27 * right, y - 27 * up, "#66727f");
  });
}

function paintScaleBar(context, pixelsPerUnit, right, y) {
  const length = roundDown(90 / pixelsPerUnit);
  const pixels = length * pixelsPerUnit;
  stroke(context, new Path2D(`M${right} ${y - 4}v4h${-pixels}v-4`), "#66727f", 1);
  paintText(context, quantity(length, LENGTH), right - pixels / 2, y - 12, "#66727f");
}
