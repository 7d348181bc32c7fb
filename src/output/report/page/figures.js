// The figures that hold views: one with a slider over frames, and a gallery of small ones.
"use strict";

const VISIBLE_SHARE = 0.06; // of the structure's span: how far the largest movement is drawn

function groupingNote() {
  return !MESH.ids && ` Thinned: ${number(MESH.lineCount)} lines stand for ` +
    `${number(DATA.mesh.member_count)} members, and each shows the worst of its group.`;
}

function framesNote({ frames, stored }, noun) {
  return frames.length < stored &&
    ` Thinned: ${frames.length} of the ${number(stored)} stored ${noun}s are here; results.h5 has all.`;
}

function magnificationFor(frames) {
  const wanted = (VISIBLE_SHARE * MESH.span) / largestMovement(frames);
  return isNumber(wanted) && wanted > 1 ? roundDown(wanted) : 1;
}

function cameraFor(frames, magnification) {
  return new Camera([MESH.position, ...frames.map((frame) => movedPoints(frame, magnification(frame)))]);
}

// `series` is {frames, stored}. `options` are {caption, noun, label(frame), first, colourings,
// trueScale, shown(frame)}. Gives {element, show(frame), mark(member)}.
function sliderFigure(series, options) {
  const { frames } = series;
  const magnification = options.trueScale ? 1 : magnificationFor(frames);
  const moves = frames.some((frame) => frame.move);
  const scales = options.trueScale || !moves ? [1]
    : [...new Set([0, 1, ...[1, 2, 5].map((times) => times * magnification)])];
  const scene = { magnification, colouring: options.colourings[0] };
  const view = new View(cameraFor(frames, () => magnification), scene, "large");
  const [legend, label] = [html("div"), html("span", { class: "frame-label" })];
  const slider = html("input", { type: "range", min: 0, max: frames.length - 1, "aria-label": options.noun,
    input: () => update({ frame: frames[slider.value] }) });

  function update(change) {
    Object.assign(scene, change);
    slider.value = frames.indexOf(scene.frame);
    refill(label, options.label(scene.frame));
    refill(legend, scene.colouring.legend());
    view.draw();
    options.shown?.(scene.frame);
  }
  view.element.append(cameraButtons(view.camera));
  update({ frame: options.first ?? frames.at(-1) });

  const element = figure([options.caption, !moves && " Displacements were not stored.",
    framesNote(series, options.noun), groupingNote()],
    html("div", { class: "controls" },
      chooser("Colour", options.colourings.map(({ name }) => name), 0,
        (k) => update({ colouring: options.colourings[k] })),
      chooser("Scale", scales.map((scale) => `× ${number(scale)}`), scales.indexOf(magnification),
        (k) => update({ magnification: scales[k] }))),
    view.element, legend, html("div", { class: "controls slider" }, frames.length > 1 && slider, label));
  return {
    element,
    show: (frame) => update({ frame }),
    mark(marked) {
      update({ marked });
      element.scrollIntoView({ block: "nearest" });
    },
  };
}

// `options` are {caption, label(frame), magnification(frame), colouring}. All turn together.
function galleryFigure(frames, { caption, label, magnification, colouring }) {
  const camera = cameraFor(frames, magnification);
  const style = frames.length <= 2 || frames.length === 4 ? "two" : "three";
  return figure([caption, groupingNote()],
    html("div", { class: "controls" }, colouring.legend(), cameraButtons(camera)),
    html("div", { class: `gallery ${style}` }, frames.map((frame) => html("div", {},
      new View(camera, { frame, magnification: magnification(frame), colouring }, "small").element,
      html("p", {}, label(frame))))));
}

function modelFigure() {
  return galleryFigure([{}], { caption: "The structure, unloaded. Triangles are supports.",
    label() {}, magnification: () => 0, colouring: PLAIN_COLOURING });
}
