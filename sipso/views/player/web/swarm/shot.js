// What the camera sees at one moment. Lengths are offsets from a frame's centre, since a swarm
// can be smaller than the last digit of its own position.
import { mix } from "../common/data.js";
import { eachPoint } from "./points.js";

export class Shot {
  // `area` is {left, top, width, height}; `position` is a frame number, with a fraction.
  constructor(lane, area, position, fixedReach = 0, { centre, reach } = lane.shared ?? lane) {
    const frame = Math.floor(position);
    const next = Math.min(frame + 1, reach.length - 1);
    const share = position - frame;
    Object.assign(this, { lane, area });
    if (fixedReach) {
      Object.assign(this, { base: lane.middle, drift: [0, 0], reach: fixedReach });
    } else {
      this.base = [centre[2 * next], centre[2 * next + 1]];
      this.reach = reach[frame] ** (1 - share) * reach[next] ** share;
      // The way still to go shrinks with the zoom, or a fast zoom would lose the swarm.
      const zoomed = reach[frame] - reach[next];
      const left = Math.abs(zoomed) > 0.01 * this.reach
        ? (this.reach - reach[next]) / zoomed : 1 - share;
      this.drift = [0, 1].map((axis) => left * (centre[2 * frame + axis] - this.base[axis]));
    }
    this.radius = Math.min(area.width, area.height) / 2;
    this.origin = [area.left + area.width / 2, area.top + area.height / 2];
  }

  narrow({ factor, middle }) {
    this.drift = this.drift.map((drift, axis) =>
      drift + (axis ? -1 : 1) * middle[axis] * this.reach * this.lane.scale[axis]);
    this.reach /= factor;
  }

  // Pixels for a length along an axis; up is negative on a screen.
  length(axis, value) {
    return (value / this.lane.scale[axis] / this.reach) * (axis ? -this.radius : this.radius);
  }

  pixel(axis, value) {
    return this.origin[axis] + this.length(axis, value - this.base[axis] - this.drift[axis]);
  }

  // Pixels for one of a frame's own units.
  unit(frame) {
    return (this.lane.reach[frame] / this.reach) * this.radius;
  }

  // Fill xs and ys with the pixels of a frame's points, or move them `share` of the way there.
  place(points, frame, xs, ys, share = 1) {
    const { centre } = this.lane;
    const [x0, y0] = [this.pixel(0, centre[2 * frame]), this.pixel(1, centre[2 * frame + 1])];
    const unit = this.unit(frame);
    eachPoint(points, frame, (i, across, up) => {
      const x = x0 + across * unit;
      const y = y0 - up * unit;
      xs[i] = share === 1 ? x : mix(xs[i], x, share);
      ys[i] = share === 1 ? y : mix(ys[i], y, share);
    });
  }

  shows(x, y) {
    const { left, top, width, height } = this.area;
    return x >= left && x <= left + width && y >= top && y <= top + height;
  }

  // Where the line from the middle to a point leaves the view, `inset` pixels inside the edge.
  atEdge(x, y, inset) {
    const [dx, dy] = [x - this.origin[0], y - this.origin[1]];
    const share = Math.min(
      (this.area.width / 2 - inset) / Math.abs(dx), (this.area.height / 2 - inset) / Math.abs(dy),
    );
    return [this.origin[0] + share * dx, this.origin[1] + share * dy];
  }

  // The part of the view that lies inside the walls.
  inside() {
    const { lane, area } = this;
    if (!lane.walls) return area;
    const wall = (axis, side) => this.pixel(axis, lane.middle[axis] + side * lane.scale[axis]);
    const [left, top] = [Math.max(area.left, wall(0, -1)), Math.max(area.top, wall(1, 1))];
    const width = Math.min(area.left + area.width, wall(0, 1)) - left;
    return { left, top, width, height: Math.min(area.top + area.height, wall(1, -1)) - top };
  }
}
