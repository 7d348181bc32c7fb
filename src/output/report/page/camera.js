// A parallel projection with Z up, which several views may share.
"use strict";

// [azimuth, elevation] in degrees.
const VIEWPOINTS = { "3D": [-38, 33], Plan: [0, 90], Front: [0, 0], Side: [-90, 0] };

class Camera {
  // `shapes` are the lists of points [n][3] that must fit in the picture.
  constructor(shapes) {
    this.shapes = shapes;
    this.views = [];
    const flat = (axis) => shapes.every((shape) =>
      shape.every((value, i) => i % 3 !== axis || Math.abs(value) < 1e-4 * MESH.span));
    this.look(flat(1) ? "Front" : flat(0) ? "Side" : flat(2) ? "Plan" : "3D");
  }

  look(viewpoint) {
    [this.azimuth, this.elevation] = VIEWPOINTS[viewpoint];
    const projected = this.shapes.map((shape) => this.project(shape));
    const bounds = [0, 1].map((axis) =>
      range(projected.flatMap((points) => range(points.filter((_, i) => i % 3 === axis)))));
    this.centre = bounds.map(([low, high]) => (low + high) / 2);
    this.extent = bounds.map(([low, high]) => Math.max(high - low, 0.05 * MESH.span));
    this.zoom = 1;
  }

  turn(across, down) {
    this.azimuth += across;
    this.elevation = Math.min(90, Math.max(-90, this.elevation + down));
  }

  // To right, up and towards the eye, in the model's units.
  project(points) {
    const [a, e] = [this.azimuth, this.elevation].map((degrees) => (degrees * Math.PI) / 180);
    const [ca, sa, ce, se] = [Math.cos(a), Math.sin(a), Math.cos(e), Math.sin(e)];
    const result = new Float32Array(points.length);
    for (let i = 0; i < points.length; i += 3) {
      const away = sa * points[i] + ca * points[i + 1];
      result[i] = ca * points[i] - sa * points[i + 1];
      result[i + 1] = se * away + ce * points[i + 2];
      result[i + 2] = se * points[i + 2] - ce * away;
    }
    return result;
  }

  pixelsPerUnit(width, height) {
    return this.zoom * Math.min((width - 36) / this.extent[0], (height - 44) / this.extent[1]);
  }

  // To pixels from the top left, and depth.
  toScreen(points, width, height) {
    const scale = this.pixelsPerUnit(width, height);
    const screen = this.project(points);
    for (let i = 0; i < screen.length; i += 3) {
      screen[i] = width / 2 + scale * (screen[i] - this.centre[0]);
      screen[i + 1] = height / 2 - scale * (screen[i + 1] - this.centre[1]);
    }
    return screen;
  }

  redraw() {
    for (const view of this.views) view.draw();
  }
}
