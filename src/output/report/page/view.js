// A picture of the structure that turns, pans and zooms, and names the member under the pointer.
"use strict";

const KEY_TURNS = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] };
const MOST_LINES_WITH_OUTLINE = 300;

class View {
  // `scene` is {frame, magnification, colouring, marked}. Change it, then call draw().
  constructor(camera, scene, style) {
    Object.assign(this, { camera, scene });
    camera.views.push(this);
    this.canvas = html("canvas", { tabindex: 0, role: "img", "aria-label": "The structure. Arrow keys turn it.",
      pointerdown: (event) => this.grab(event), pointermove: (event) => this.move(event),
      pointerup: () => this.release(), pointercancel: () => this.release(),
      pointerleave: () => refill(this.readout), keydown: (event) => this.press(event),
      wheel: (event) => this.scroll(event) });
    this.readout = html("output");
    this.element = html("div", { class: `view ${style}` }, this.canvas, this.readout);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  draw() {
    const { canvas, camera, scene } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (!width) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    const weight = Math.min(2, Math.max(0.4, width / 17 / Math.sqrt(MESH.lineCount)));
    this.screen = camera.toScreen(movedPoints(scene.frame, scene.magnification), width, height);
    if (MESH.lineCount <= MOST_LINES_WITH_OUTLINE)
      paintLines(context, camera.toScreen(MESH.position, width, height), () => true, "#dfe3e8", 1);
    paintSupports(context, this.screen, 1 + 2 * weight);
    paintMembers(context, this.screen, scene.colouring, scene.frame, weight);
    if (scene.marked) paintMarked(context, this.screen, scene.marked);
    paintAxes(context, camera, 32, height - 24);
    paintScaleBar(context, camera.pixelsPerUnit(width, height), width - 14, height - 10);
  }

  grab(event) {
    this.held = [event.clientX, event.clientY];
    if (event.isTrusted) this.canvas.setPointerCapture(event.pointerId);
  }

  // Only this view follows a drag; those that share its camera catch up on release.
  move(event) {
    if (!this.held) return refill(this.readout, this.describe(event.offsetX, event.offsetY));
    const { camera, canvas } = this;
    const [across, down] = [event.clientX - this.held[0], event.clientY - this.held[1]];
    this.held = [event.clientX, event.clientY];
    if (event.shiftKey) {
      const scale = camera.pixelsPerUnit(canvas.clientWidth, canvas.clientHeight);
      camera.centre = [camera.centre[0] - across / scale, camera.centre[1] + down / scale];
    } else camera.turn(0.4 * across, 0.4 * down);
    this.draw();
  }

  release() {
    this.held = undefined;
    this.camera.redraw();
  }

  press(event) {
    if (!Object.hasOwn(KEY_TURNS, event.key)) return;
    event.preventDefault();
    this.camera.turn(...KEY_TURNS[event.key]);
    this.camera.redraw();
  }

  // A plain wheel is left to scroll the page.
  scroll(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.camera.zoom *= event.deltaY < 0 ? 1.15 : 1 / 1.15;
    this.camera.redraw();
  }

  lineNear(x, y) {
    const { screen } = this;
    let nearest, reach = 8;
    forEachSegment((a, b, line) => {
      const [px, py] = [x - screen[3 * a], y - screen[3 * a + 1]];
      const [dx, dy] = [screen[3 * b] - screen[3 * a], screen[3 * b + 1] - screen[3 * a + 1]];
      const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      const distance = Math.hypot(px - along * dx, py - along * dy);
      if (distance < reach) [nearest, reach] = [line, distance];
    });
    return nearest;
  }

  describe(x, y) {
    const line = this.lineNear(x, y);
    if (line === undefined) return undefined;
    const { axial, moment, state } = this.scene.frame ?? {};
    const value = (field) => alignedTo(field.largest, 3)(unpack(field)[line]);
    return [MESH.ids ? `Member ${MESH.ids[line]}` : "Worst of the members here",
      axial && `N ${value(axial)} ${FORCE}`, moment && `M ${value(moment)} ${MOMENT}`,
      state?.largest > 0 && STATE_NAMES[unpack(state)[line]]].filter(Boolean).join(" · ");
  }
}

function cameraButtons(camera) {
  const action = (text, title, change) => button(text, title, () => {
    change();
    camera.redraw();
  });
  return html("span", { class: "buttons" },
    Object.keys(VIEWPOINTS).map((name) => action(name, `${name} view`, () => camera.look(name))),
    action("+", "Zoom in", () => (camera.zoom *= 1.5)), action("−", "Zoom out", () => (camera.zoom /= 1.5)));
}
