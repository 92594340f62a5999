// Play, pause, speed and a slider over the iterations, under the curve of the loss.

import { data, extent } from "./data.js";
import { box, button, chooser, element, svg } from "./dom.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];
const FRAMES_A_SECOND = 12;
const ABSENT = -32768; // the 16-bit code of a row that has no place

/** Draw the losses in a unit square, which the style sheet stretches over the slider. */
function lossCurve(losses) {
  const [low, high] = extent(losses);
  const last = losses.length - 1;
  const points = Array.from(losses, (loss, k) => [
    k / (last || 1),
    (high - loss) / (high - low || 1),
  ]);
  const attributes = {
    viewBox: "0 0 1 1",
    preserveAspectRatio: "none",
    role: "img",
    "aria-label": "Loss by iteration",
  };
  return svg("svg", attributes, svg("polyline", { points: points.join(" ") }));
}

/** The controls of a "film": the recorded iterations of a fit, with one frame for each. */
export class Player {
  constructor(film, nAxes, onframe) {
    this.film = film;
    this.nAxes = nAxes;
    this.onframe = onframe;
    this.last = film.iterations.length - 1;
    this.request = 0; // the pending animation frame, or 0 when paused

    this.toggle = button("Play", () => (this.request ? this.pause() : this.play()));
    const speedLabels = SPEEDS.map((speed) => `${speed}×`);
    this.speed = chooser("Speed", speedLabels, SPEEDS.indexOf(1), null);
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
    const curve = lossCurve(film.losses);
    this.controls = box("player", this.toggle, this.speed, this.readout, curve, this.slider);
    this.setFrame(this.last);
  }

  /** Move the slider and the readout to a frame, without redrawing the panel. */
  setFrame(frame) {
    const { iterations, losses } = this.film;
    this.frame = frame;
    this.slider.value = frame;
    this.readout.value = `Iteration ${iterations[frame]}, KL divergence ${losses[frame].toFixed(3)}`;
    this.slider.ariaValueText = this.readout.value;
  }

  /** Go to a frame, and have the panel redrawn. */
  seek(frame) {
    if (frame === this.frame) return;
    this.setFrame(frame);
    this.onframe();
  }

  /** Get the rows' coordinates in this frame, or null in the last, which is the fit itself. */
  along(axis) {
    if (this.frame === this.last) return null;
    // Coordinates are whole multiples of `film.step`, ordered by frame, then axis, then row.
    const start = (this.frame * this.nAxes + axis) * data.size;
    const steps = this.film.steps.subarray(start, start + data.size);
    return new Float64Array(steps).map((count) =>
      count === ABSENT ? Number.NaN : count * this.film.step,
    );
  }

  /** Play to the end. The clock sets the pace, so a slow screen skips frames and does not drag. */
  play() {
    if (this.frame === this.last) this.seek(0);
    let position = this.frame;
    let previousTime = null;
    const tick = (now) => {
      const seconds = (now - (previousTime ?? now)) / 1000;
      previousTime = now;
      position += seconds * FRAMES_A_SECOND * SPEEDS[this.speed.selectedIndex];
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
