// One view and its result. A result counts as current only while the request that gave it is, to
// the letter, the request that the inputs would make now.
import { drawCharts } from "./charts.js";
import { button, complain, make } from "./dom.js";
import { Task } from "./task.js";
import { request, state } from "./state.js";

export class Panel {
  constructor(name, label) {
    Object.assign(this, { name, label, task: null, result: null, answered: null, failure: null });
    this.controls = make("form", { className: "study", noValidate: true });
    this.controls.onsubmit = (event) => {
      event.preventDefault();
      this.run();
    };
    this.error = make("div", { className: "refusal", role: "alert" });
    this.flag = make("div", { className: "flag", role: "status" });
    this.head = make("div", { className: "head" });
    this.charts = make("div", { className: "charts" });
    this.text = make("div", { className: "details" });
    this.command = make("footer", { className: "command" });
    this.output = make("div", { className: "output" }, this.head, this.charts, this.text);
    const page = make("div", { className: "page" }, this.controls, this.error, this.flag, this.output);
    this.element = make("section", { id: name, hidden: true, "aria-label": label }, page, this.command);
  }

  get options() {
    return (state.options[this.name] ??= {});
  }

  get body() {
    return request(this.options);
  }

  get isCurrent() {
    return this.answered === this.body;
  }

  /** Whether there is anything to ask yet. */
  get isReady() {
    return true;
  }

  /** The view has been chosen. */
  open() {
    if (this.result) this.draw();
    if (this.isReady && !this.isCurrent && this.task?.body !== this.body) this.run();
  }

  /** Forget the result, as it belongs to another machine. */
  clear() {
    this.task?.cancel();
    Object.assign(this, { task: null, result: null, answered: null, failure: null });
    this.mark();
  }

  async run() {
    this.task?.cancel();
    const task = (this.task = new Task(this.label, this.name, this.body, (message) => this.hear(message, task)));
    this.failure = null;
    this.mark();
    let [result, words] = [null, ""];
    try {
      result = await task.done;
    } catch (error) {
      words = error.message;
    }
    if (task !== this.task) return;
    this.task = null;
    if (result) this.take(result, task.body);
    else this.failure = { body: task.body, words, isCancelled: !words };
    this.mark();
  }

  hear() {}

  take(result, body) {
    Object.assign(this, { result, answered: body });
    // The server has escaped the user's text in this markup, and the page's policy runs no inline script.
    this.head.innerHTML = result.head ?? "";
    this.text.innerHTML = result.html ?? "";
    this.showCommand(result.command);
    this.mark();
    this.draw();
  }

  draw() {
    if (!this.element.hidden) drawCharts(this.charts, this.result.charts ?? []);
  }

  showCommand({ line, needs }) {
    const copy = button("Copy", async () => {
      await navigator.clipboard.writeText(line).catch(() => complain("The browser refused to copy."));
    }, "quiet");
    const label = needs ? "Download the scenario, then run" : "The same in a terminal";
    this.command.replaceChildren(make("span", {}, label), make("code", { tabIndex: 0 }, line), copy);
  }

  /** Show whether the result is current, and if not, why. */
  mark() {
    const failure = this.failure?.body === this.body ? this.failure : null;
    const isStale = Boolean(this.result) && !this.isCurrent;
    this.element.dataset.state = this.task ? "working" : isStale ? "stale" : this.result ? "current" : "empty";
    this.element.classList.toggle("stale", isStale);
    this.output.hidden = this.command.hidden = !this.result;
    this.error.textContent = failure?.words ?? "";
    for (const each of this.output.querySelectorAll(".use")) each.disabled = isStale;
    const isMended = this.failure && !failure && !this.task;
    const words = isStale ? "Out of date: this result is for earlier inputs." : isMended ? "The inputs have changed." : "";
    const own = failure?.isCancelled ? `Cancelled. ${words}` : words;
    const canRun = own && !this.task && !failure?.words && this.isReady;
    const flag = own || (state.draft === null ? "" : "The text in the File view is not applied. This result is without it.");
    const key = `${flag}${canRun}`;
    if (key === this.flagged) return;
    this.flagged = key;
    const again = canRun && button("Run again", () => this.run());
    this.flag.replaceChildren(...(flag ? [make("div", {}, flag, again)] : []));
  }
}
