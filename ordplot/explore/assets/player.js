// Play, pause, speed and a slider over the iterations, under the curve of the loss.

import { data, extent } from "./data.js";
import { box, button, chooser, element, svg } from "./dom.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];
const FRAMES_A_SECOND = 12;
const ABSENT = -32768;

export class Player {
  constructor(film, nAxes, onframe) {
    Object.assign(this, { film, nAxes, onframe, last: film.iterations.length - 1, request: 0 });
    this.toggle = button("Play", () => (this.request ? this.pause() : this.play()));
    this.speed = chooser(
      "Speed",
      SPEEDS.map((speed) => `${speed}×`),
      SPEEDS.indexOf(1),
      null,
    );
    this.readout = element("output", { ariaLive: "off" });
    this.slider = element("input", {
      type: "range",
      min: 0,
      max: this.last,
      ariaLabel: "Iteration",
    });
    this.slider.oninput = () => {
      this.pause();
      this.seek(this.slider.valueAsNumber);
    };
    const [low, high] = extent(film.losses);
    const points = Array.from(film.losses, (loss, k) => [
      k / (this.last || 1),
      (high - loss) / (high - low || 1),
    ]);
    const frame = {
      viewBox: "0 0 1 1",
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": "Loss by iteration",
    };
    const curve = svg("svg", frame, svg("polyline", { points: points.join(" ") }));
    this.controls = box("player", this.toggle, this.speed, this.readout, curve, this.slider);
    this.mark(this.last);
  }

  mark(frame) {
    const { iterations, losses } = this.film;
    this.frame = frame;
    this.slider.value = frame;
    this.readout.value = `Iteration ${iterations[frame]}, KL divergence ${losses[frame].toFixed(3)}`;
    this.slider.ariaValueText = this.readout.value;
  }

  seek(frame) {
    if (frame === this.frame) return;
    this.mark(frame);
    this.onframe();
  }

  /** The rows along an axis in this frame, or null in the last, which is the fit itself. */
  along(axis) {
    if (this.frame === this.last) return null;
    const start = (this.frame * this.nAxes + axis) * data.size;
    const steps = this.film.steps.subarray(start, start + data.size);
    return new Float64Array(steps).map((count) =>
      count === ABSENT ? Number.NaN : count * this.film.step,
    );
  }

  /** The clock sets the pace, so a slow screen skips frames and does not drag. */
  play() {
    if (this.frame === this.last) this.seek(0);
    let [position, then] = [this.frame, null];
    const tick = (now) => {
      position +=
        ((now - (then ?? now)) / 1000) * FRAMES_A_SECOND * SPEEDS[this.speed.selectedIndex];
      then = now;
      this.seek(Math.min(Math.floor(position), this.last));
      if (this.frame === this.last) this.pause();
      else this.request = requestAnimationFrame(tick);
    };
    this.toggle.textContent = "Pause";
    this.request = requestAnimationFrame(tick);
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.request = 0;
    this.toggle.textContent = "Play";
  }
}
