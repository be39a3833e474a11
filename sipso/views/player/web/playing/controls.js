// The bar under the views, and the keys.
import { grouped } from "../common/data.js";
import { el, setText } from "../common/paint.js";
import { Clip } from "./clip.js";
import { Picker } from "./picker.js";
import { saveFrame } from "./snapshot.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 10];
const ICONS = {
  Restart: "M3 3h2.5v14H3zM12 4v12l-6.5-6zM18.5 4v12L12 10z",
  "Step back": "M5 4h2.5v12H5zM15 4v12l-7.5-6z",
  Play: "M6 3v14l11-7z",
  Pause: "M5 4h3.5v12H5zM11.5 4H15v12h-3.5z",
  "Step forward": "M12.5 4H15v12h-2.5zM5 4v12l7.5-6z",
};

function setIcon(button, name, hint) {
  if (button.ariaLabel === name) return;
  button.ariaLabel = name;
  button.title = `${name} (${hint})`;
  button.innerHTML = `<svg viewBox="0 0 20 20" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
}

export class Controls {
  constructor(player) {
    this.player = player;
    const icon = (name, hint, onclick) => {
      const button = el("button", { class: "icon", onclick });
      setIcon(button, name, hint);
      return button;
    };
    const toggle = (name, label, title) => {
      const onchange = (event) => player.setOption(name, event.target.checked);
      return el("label", { title }, el("input", { type: "checkbox", name, onchange }), label);
    };
    const button = (label, title, onclick) => el("button", { title, onclick }, label);
    const tell = (type, more) => player.send({ type, iteration: player.scene.iterations[player.frame], ...more });

    this.play = icon("Play", "space", () => player.setPlaying(!player.playing));
    this.play.classList.add("primary");
    this.slider = el("input", {
      type: "range", min: 0, step: 1, "aria-label": "Iteration",
      oninput: () => player.seekIteration(this.slider.valueAsNumber),
      onpointerdown: () => player.hold(),
    });
    this.count = el("span", { class: "count" });
    this.speed = el(
      "select", { "aria-label": "Speed", title: "Playback speed", onchange: () => player.setOption("speed", Number(this.speed.value)) },
      ...SPEEDS.map((speed) => el("option", { value: speed }, `${speed}×`)),
    );
    this.picker = new Picker(player);
    this.nextKc = el("select", {
      "aria-label": "Change kc in mid-flight", title: "Keep the past, and go on from this iteration under another kc",
      onchange: () => tell("switch", { kc: this.nextKc.value }),
    });
    this.present = button("Present", "Full screen, large type", () => this.setPresenting(!player.scene.presenting));
    this.motion = button("Motion", "Inertia, the pulls and the stability map", () => {
      player.setOption("motion", !player.options.motion);
      player.restyle();
      if (player.options.motion) player.motionView.element.scrollIntoView({ block: "nearest" });
    });
    this.optional = {
      switch: this.nextKc,
      share: button("Share", "A link to this moment, and its QR code", () => tell("share")),
      present: this.present,
    };
    this.ownBests = toggle("ownBests", "Personal bests", "Mark each particle's best point so far");
    this.clip = new Clip(player);
    this.zooming = el("span", { class: "note" }, "To zoom the swarm: double-click, pinch, Ctrl + wheel, or + and −. To pan: drag, or W A S D.");
    this.note = el("span", { class: "note" });
    this.fold = el(
      "details", { class: "fold" }, el("summary", {}, "Options"),
      el("div", {},
        toggle("follow", "Follow the swarm", "Zoom in as it contracts; off shows the whole box"),
        toggle("links", "Links", "Draw the network between the particles"),
        this.ownBests, this.optional.switch,
        el("div", { class: "saves" }, button("Save PNG", "This frame as a picture", () => saveFrame(player)), this.clip.starting),
        this.note, this.zooming),
    );
    this.element = el(
      "div", { class: "controls" },
      el("div", { class: "transport" },
        icon("Restart", "Home", () => player.seek(0)), icon("Step back", "←", () => player.stepBy(-1)),
        this.play, icon("Step forward", "→", () => player.stepBy(1)), this.slider, this.count, this.speed),
      el("div", { class: "tools" }, this.clip.stopping, this.picker.element, this.motion, this.fold, this.optional.share, this.present),
    );
  }

  load() {
    const { scene, options } = this.player;
    const [lane] = scene.lanes;
    this.slider.min = scene.iterations[0];
    this.slider.max = scene.iterations.at(-1);
    this.speed.value = options.speed;
    for (const box of this.element.querySelectorAll("[type=checkbox]")) box.checked = options[box.name];
    for (const [name, node] of Object.entries(this.optional)) node.hidden = !scene.actions?.includes(name);
    this.optional.switch.hidden ||= !lane.kcRange;
    this.motion.hidden = !this.player.motionView || !(this.player.motion.offer || scene.options?.motion);
    this.motion.ariaExpanded = Boolean(options.motion);
    this.picker.load();
    this.ownBests.hidden = !this.player.hasBests || !lane.words.bests;
    setText(this.ownBests.lastChild, lane.words.bests);
    this.element.querySelector("[name=links]").parentNode.hidden = Boolean(lane.lines) || !scene.lanes.some(({ edges }) => edges.length);
    this.element.querySelector("[name=follow]").parentNode.hidden = Boolean(lane.lines?.drawing);
    this.zooming.hidden = Boolean(lane.lines);
    const option = (value, label) => el("option", { value }, label);
    const [low, high] = lane.kcRange ?? [0, 0];
    const thresholds = [...Array.from({ length: high - low + 1 }, (_, k) => `${low + k}`), "auto", "adaptive"];
    this.nextKc.replaceChildren(el("option", { hidden: true }, "Change kc in mid-flight…"),
      ...thresholds.map((kc) => option(kc, `from here on, ${kc}`)));
    setText(this.present, scene.presenting ? "Leave" : "Present");
    setText(this.note, scene.thinned);
  }

  draw() {
    const { playing, frame, scene } = this.player;
    setIcon(this.play, playing ? "Pause" : "Play", "space");
    if (this.slider.valueAsNumber !== scene.iterations[frame]) this.slider.value = scene.iterations[frame];
    setText(this.count, `${grouped(scene.iterations[frame])} / ${grouped(scene.iterations.at(-1))}`);
    this.clip.draw();
  }

  pointed(event) {
    this.clicked = true;
    this.fold.open &&= event.composedPath().includes(this.fold);
  }

  setPresenting(on) {
    // A browser may refuse the full screen; the large type is worth having anyway.
    if (on) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.player.send({ type: "present", on });
  }

  // Keys work wherever the focus is, unless the focused control has its own use for them. A
  // button that has the focus only because it was clicked has none: space should then play.
  press(event) {
    const { player } = this;
    const target = event.composedPath()[0];
    const within = (selector) => target !== this.slider && target.closest?.(selector);
    this.clicked &&= event.key !== "Tab";
    const typing = "input:not([type=range], [type=checkbox], [aria-expanded=false]), textarea";
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (within(`${typing}, [role=dialog], [role=option], [role=menu]`)) return;
    const lists = "select, [role=combobox], [role=tab], [role=radio]";
    const free = (selector) => this.clicked || !within(selector);
    const moves = free(lists) && !within("[type=range], [role=slider], [data-arrows]");
    const action = {
      " ": free(`${lists}, button, summary, [type=checkbox], .term`) && (() => player.setPlaying(!player.playing)),
      ArrowLeft: moves && (() => player.stepBy(event.shiftKey ? -10 : -1)),
      ArrowRight: moves && (() => player.stepBy(event.shiftKey ? 10 : 1)),
      Home: moves && (() => player.seek(0)),
    }[event.key];
    if (event.key === "Escape" && this.fold.open) this.fold.open = false;
    else if (event.key === "Escape" && !within(".term[aria-expanded=true]")) player.select(-1);
    if (!action) return;
    action();
    event.preventDefault();
    event.stopPropagation();
  }
}
