// The playhead, and the views that it drives.
import { ChartView, sideChart } from "../charts/chart.js";
import { ComparisonKey } from "../charts/comparison.js";
import { Controls } from "./controls.js";
import { choiceOf, clamp, isHub, locate, mix, nameOf, roleName } from "../common/data.js";
import { InspectorView, stepAt } from "../swarm/inspector.js";
import { LinkEditor } from "../network/editor.js";
import { MotionView } from "../sliders/motion.js";
import { NetworkView } from "../network/network.js";
import { el, readTheme } from "../common/paint.js";
import { RolesView } from "../network/roles.js";
import { SpanControl } from "../charts/span.js";
import { SwarmPanel } from "../swarm/panel.js";
import { SwarmView } from "../swarm/swarm.js";
import { WholeView } from "../whole/whole.js";
import { Heading } from "./heading.js";

const FRAMES_A_SECOND = 16;
const LATE = 1 / 57; // seconds between the screen's frames

export class Player {
  position = 0; // in frames, with a fraction while playing
  playing = false;
  pointed = -1;
  selected = -1;
  litDegree = -1;
  drawn = 0;
  lag = 0; // a short mean of those seconds
  views = [];

  // `send` tells controller.js what the user wants. `choices` takes the options that the user sets, by `playbackKey`.
  constructor(parent, send, choices = {}) {
    this.send = send;
    this.choices = choices;
    this.stage = el("div", { class: "stage" });
    this.tip = el("div", { class: "tip", role: "status", hidden: true });
    this.controls = new Controls(this);
    this.heading = new Heading(this);
    this.editor = new LinkEditor(this);
    this.spanControl = new SpanControl((span) => this.setOption("span", span));
    this.comparisonKey = new ComparisonKey((choice) => this.setOption("behind", choice));
    this.root = el("section", { class: "player empty", "aria-label": "Swarm player" }, this.heading.element, this.stage, this.controls.element, this.tip);
    parent.append(this.root);
    this.sizes = new ResizeObserver(() => this.scene && this.resize());
    this.listening = new AbortController();
    const { signal } = this.listening;
    this.fitting = setInterval(() => this.fit(), 400); // nothing announces a move down the page
    addEventListener("keydown", (event) => this.scene && this.controls.press(event), { signal, capture: true });
    addEventListener("pointerdown", (event) => this.controls.pointed(event), { signal, capture: true });
    // A finger never leaves a view, so the next touch puts its light out.
    addEventListener("pointerdown", () => this.litDegree >= 0 && (this.light(-1), this.showTip(null)), { signal, capture: true });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (this.held = false), { signal });
    document.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement && this.scene?.presenting) this.send({ type: "present", on: false });
    }, { signal });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.scene && this.restyle(), { signal });
  }

  close() {
    this.loaded = false;
    this.controls.clip.stop();
    this.listening.abort();
    this.sizes.disconnect();
    clearInterval(this.fitting);
    cancelAnimationFrame(this.request);
    this.root.remove();
  }

  get frame() { return Math.floor(this.position); }
  get last() { return this.scene.iterations.length - 1; }
  get lit() { return this.pointed >= 0 ? this.pointed : this.selected; }
  get span() { return this.scene.awaitingPrediction ? "so far" : this.options.span; }
  get iteration() {
    const { iterations } = this.scene;
    return mix(iterations[this.frame], iterations[Math.min(this.frame + 1, this.last)], this.position % 1);
  }

  // A new scene keeps the playhead, unless it belongs to another `playbackKey`, such as another lesson.
  cast(scene) {
    const before = this.scene;
    const fresh = !before || before.playbackKey !== scene.playbackKey || (scene.at != null && scene.at !== before.at);
    const iteration = fresh ? scene.at ?? 0 : this.iteration;
    this.scene = scene;
    this.loaded = false;
    if (fresh) {
      this.playing = scene.at == null && !scene.awaitingPrediction && !matchMedia("(prefers-reduced-motion: reduce)").matches;
      // "Start again" brings a lesson's own look back.
      if (scene.awaitingPrediction && before?.playbackKey === scene.playbackKey.replace(/False$/, "True")) delete this.choices[before.playbackKey];
      this.chosen = this.choices[scene.playbackKey] ??= {};
      this.options = { follow: true, links: false, ownBests: false, span: "so far", speed: scene.speed ?? 1, ...scene.options, ...this.chosen };
      this.options.motion ||= scene.options?.motion; // nothing else would say that the motion is changed
      this.selected = this.chosen.inspect ?? scene.inspect ?? -1;
    }
    if (fresh || Boolean(scene.links?.open) !== Boolean(before.links?.open)) this.editor.open = this.chosen.editing ?? Boolean(scene.links?.open);
    if (this.selected >= scene.lanes[0].degree.length || this.editor.editing) this.selected = this.chosen.inspect = -1;
    this.pointed = this.litDegree = -1;
    this.seekIteration(iteration, this.playing);
  }

  // What stands behind the curves; `updateExtras` in controller.js says what it holds.
  setBehind(behind) {
    this.behind = behind;
    this.comparisonKey.show(behind);
    if (!this.loaded) return;
    for (const view of this.views) if (view.chart?.behind) view.load();
    this.invalidate();
  }

  // `Motion` in motion.js says what it holds.
  setMotion(motion) {
    const shaded = motion.shading !== this.motion?.shading;
    this.motion = motion;
    if (!this.loaded) return;
    if (shaded) this.motionView?.load();
    this.invalidate();
  }

  light(degree) {
    this.litDegree = degree;
    this.invalidate();
  }

  show() {
    const { scene } = this;
    this.loaded = true;
    this.root.classList.remove("empty");
    this.root.classList.toggle("presenting", Boolean(scene.presenting));
    this.root.classList.toggle("lesson", "awaitingPrediction" in scene);
    this.spanControl.element.hidden = Boolean(scene.awaitingPrediction);
    this.spanControl.show(this.options.span);
    const focused = this.root.getRootNode().activeElement;
    this.arrange();
    this.heading.load(this.views[0].head);
    if (this.heading.switch.contains(focused)) focused.focus({ preventScroll: true });
    this.fit();
    this.restyle();
    const links = this.editor.editing ? `, ${scene.lanes[0].edges.length / 2} links` : "";
    const rules = scene.lanes.map((lane) => (lane.source ? `, rule ${lane.source}` : "")).join("");
    this.root.dataset.run = scene.lanes.map((lane) => lane.label).join(" | ") + ` on ${scene.title}${links}${rules}`;
  }

  arrange() {
    const { lanes, charts, panels = ["network", "curves", "degrees"] } = this.scene;
    const [[lane], { editing }] = [lanes, this.editor];
    const shape = [lanes.length, lanes.map((one) => Boolean(one.places)), lane.learns, lane.kcMoves, Boolean(this.scene.stability), panels,
      Boolean(lane.lines), lanes.map((one) => one.lines?.drawing?.noun), Boolean(this.scene.discs), editing].join();
    if (shape === this.shape) return;
    this.shape = shape;
    const chart = (at) => new ChartView(this, (scene) => scene.charts[at]);
    const below = (index) => charts.findIndex((c) => c.belowLane && c.lane === index);
    const curves = panels.includes("curves") && !editing;
    const degrees = lanes.length > 1 && panels.includes("degrees");
    const networks = lanes.length > 1 && lanes.some((one) => one.places);
    const under = (index) => (lanes[index].places ? new NetworkView(this, index) : chart(below(index)));
    const columns = lanes.map((_, index) => ["lane", new (lane.lines ? WholeView : SwarmView)(this, index), (degrees || networks) && under(index)]);
    const side = (kind) => new ChartView(this, sideChart, kind);
    const moves = lanes.length === 1 && lane.kcMoves;
    if (editing) columns.push(["links", this.editor]);
    else if (lanes.length === 1 && lane.places && panels.includes("network")) {
      columns.push(["who", new NetworkView(this), lane.learns ? side("shares") : new RolesView(this), moves && !curves && side("small")]);
    }
    this.motionView = this.scene.stability && !editing && new MotionView(this);
    if (this.motionView) columns.splice(1, 0, ["how", this.motionView]);
    if (curves) columns.push(["curves", moves && side("strip"), chart(0), chart(1)]);
    if (lanes.length === 1) columns.push(["why", new InspectorView(this)]);
    this.views = columns.flatMap((column) => column.slice(1).filter(Boolean));
    this.views.findLast((view) => view.foot)?.foot.append(this.spanControl.element);
    this.stage.replaceChildren(...columns.map(([name, ...views]) =>
      el("div", { class: `column ${name}` }, ...views.filter(Boolean).map((view) => view.element))));
    this.root.classList.toggle("editing", editing);
    this.root.classList.toggle("race", lanes.length > 1);
    this.root.classList.toggle("stacked", lanes.length > 1 && curves && !degrees && !networks);
    this.root.classList.toggle("ruleless", lanes.length === 1 && !lane.places);
    this.root.style.setProperty("--lanes", lanes.length);
    this.sizes.disconnect();
    for (const view of this.views) this.sizes.observe(view.surface.box);
  }

  restyle() {
    this.theme = readTheme(this.root, this.scene.style);
    this.root.style.colorScheme = this.theme.dark ? "dark" : "light";
    this.root.classList.toggle("inspecting", this.selected >= 0);
    this.root.classList.toggle("moving", Boolean(this.motionView && this.options.motion));
    this.controls.load();
    for (const view of this.views) view.load();
    this.resize();
  }

  // The player takes what is left of the first screen, whatever stands above it.
  fit() {
    let above = this.root.getBoundingClientRect().top;
    for (let node = this.root; node; node = node.parentNode ?? node.host) above += node.scrollTop ?? 0;
    this.root.style.setProperty("--above", `${Math.round(above) + 8}px`);
    this.root.style.setProperty("--heading", `${this.heading.element.offsetHeight + 6}px`);
  }

  // Draws at once: a canvas is blank after a change of size, and would flicker.
  resize() {
    for (const view of this.views) if (view.surface.measure()) view.load();
    this.draw(true);
    if (this.playing) return this.invalidate();
    cancelAnimationFrame(this.request); // it would draw the same again, at each step of a drag
    this.request = 0;
    this.then = null;
  }

  invalidate() {
    this.request ||= requestAnimationFrame((now) => {
      this.request = 0;
      if (this.playing && !this.held) {
        const seconds = Math.min((now - (this.then ?? now)) / 1000, 0.25);
        this.lag = mix(this.lag, seconds, 0.1);
        const { iterations, stride } = this.scene;
        const pace = Math.min(1, stride / (iterations[this.frame + 1] - iterations[this.frame]) || 1);
        this.position = Math.min(this.position + seconds * this.options.speed * pace * FRAMES_A_SECOND, this.last);
        this.playing = this.position < this.last;
      }
      this.then = this.playing ? now : null;
      this.draw(!this.playing || this.drawn % 60 === 0);
      if (this.playing) this.invalidate();
    });
  }

  draw(describe) {
    const { inspection } = this;
    this.step = inspection?.particle === this.selected ? stepAt(inspection, this.frame) : null;
    // When the screen falls behind, the swarm keeps every frame and the other views take turns.
    const turns = describe ? 1 : clamp(Math.ceil(this.lag / LATE), 1, 3);
    let place = this.drawn;
    for (const view of this.views) {
      if (view.surface.width < 90 || view.surface.height < 45) continue;
      if (!(view instanceof SwarmPanel) && place++ % turns) continue;
      view.draw();
      if (describe) view.describe();
    }
    this.controls.draw();
    if (describe) this.controls.picker.describe();
    this.send({ type: "drawn", kc: this.scene.lanes.find((lane) => lane.kcMoves)?.kc[this.frame] });
    this.root.drawn = ++this.drawn;
  }

  seek(position) {
    this.position = clamp(position, 0, this.last);
    this.invalidate();
  }

  seekIteration(iteration, exactly = false) {
    const { iterations } = this.scene;
    const frame = locate(iterations.length, (k) => iterations[k], iteration);
    const share = (iteration - iterations[frame]) / (iterations[frame + 1] - iterations[frame]) || 0;
    this.seek(frame + (exactly ? share : Math.round(share)));
  }

  hold() {
    this.held = true;
  }

  stepBy(frames) {
    this.playing = false;
    this.seek(this.frame + frames);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.seek(playing && this.position === this.last ? 0 : this.frame);
  }

  setOption(name, value) {
    this.options[name] = this.chosen[name] = value;
    this.send({ type: "option" });
    this.invalidate();
  }

  select(particle) {
    if (this.scene.lanes.length > 1 || particle === this.selected || (particle >= 0 && this.editor.editing)) return;
    this.selected = this.chosen.inspect = particle;
    this.revealing = particle >= 0;
    if (particle >= 0) this.setPlaying(false);
    this.send({ type: "inspect" });
    this.controls.picker.element.value = particle;
    this.root.classList.toggle("inspecting", particle >= 0);
    this.resize();
  }

  // Let a view's particles be pointed at and clicked. `find` gives the one near a pixel, or −1.
  pointable(view, find) {
    const { canvas } = view.surface;
    const point = (event) => {
      const i = (this.pointed = event ? find(event.offsetX, event.offsetY) : -1);
      const { lane } = view;
      canvas.style.cursor = i >= 0 && this.scene.lanes.length === 1 ? "pointer" : "";
      const role = () => lane.learns ? this.theme.operators[choiceOf(lane, this.frame, i)]?.name ?? ""
        : lane.hasRoles ? `${roleName(lane, isHub(lane, this.frame, i))}, degree ${lane.degree[i]}` : "";
      if (i < 0) this.showTip(null);
      else this.showTip(event, el("strong", {}, nameOf(lane, i)), role());
      this.light(i < 0 || !lane.hasRoles ? -1 : lane.degree[i]);
    };
    canvas.onpointermove = canvas.onpointerdown = point;
    canvas.onpointerleave = () => point(null);
    canvas.onpointerup = () => (this.pressed = this.pointed);
    canvas.onclick = () => this.select(this.pressed ?? -1);
  }

  // Let the up and down keys go through a view's degrees, and light each.
  lightable({ surface: { box } }, degrees, words) {
    const light = (degree) => {
      const { left, top } = box.getBoundingClientRect();
      this.light(degree ?? -1);
      this.showTip(degree === undefined ? null : { clientX: left, clientY: top - 40 }, ...(degree === undefined ? [] : words(degree)));
    };
    Object.assign(box, { role: "group", ariaLabel: "Degrees: the up and down keys light each", tabIndex: 0 });
    box.onfocus = () => box.matches(":focus-visible") && light(degrees().at(-1));
    box.onblur = () => light();
    box.onkeydown = (event) => {
      const [step, all] = [{ ArrowUp: 1, ArrowDown: -1 }[event.key], degrees()];
      if (event.key === "Escape") light();
      if (!step) return;
      const at = all.indexOf(this.litDegree);
      light(all.at(at < 0 ? Math.min(step, 0) : (at + step) % all.length));
      event.preventDefault();
    };
  }

  showTip(event, ...content) {
    const { tip } = this;
    tip.hidden = !event;
    if (!event) return;
    tip.replaceChildren(...content);
    const box = this.root.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const fits = x + 16 + tip.offsetWidth < box.width;
    tip.style.left = `${Math.max(0, fits ? x + 16 : x - 16 - tip.offsetWidth)}px`;
    tip.style.top = `${Math.max(0, Math.min(y + 12, box.height - tip.offsetHeight))}px`;
  }
}
