// A request that may take a while: it shows how far it is, and has a button to cancel it.
import { ask } from "./api.js";
import { button, byId, make } from "./dom.js";

export class Task {
  constructor(label, action, body, hear = () => {}) {
    this.body = body;
    this.began = performance.now();
    this.control = new AbortController();
    const words = make("span");
    const bar = make("progress", { "aria-label": label });
    const cancel = button("Cancel", () => this.cancel());
    const notice = make("div", { className: "notice work" }, make("b", {}, label), words, cancel, bar);
    const listen = (message) => {
      if (!message.progress) return hear(message);
      const seconds = Math.floor(this.age / 1000);
      words.textContent = message.progress.words + (seconds ? ` (${seconds} s)` : "");
      if (message.progress.share === null) bar.removeAttribute("value");
      else bar.value = message.progress.share;
      if (!notice.isConnected && this.age > 250) byId("notices").append(notice);
    };
    /** The result, or null if the task was cancelled. */
    this.done = ask(action, body, this.control.signal, listen)
      .catch((error) => (this.control.signal.aborted ? null : Promise.reject(error)))
      .finally(() => notice.remove());
  }

  get age() {
    return performance.now() - this.began;
  }

  cancel() {
    this.control.abort();
  }
}
