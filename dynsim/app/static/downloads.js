import { complain, make } from "./dom.js";
import { request } from "./state.js";
import { Task } from "./task.js";

export async function download(options) {
  try {
    const file = await new Task("Download", "download", request(options)).done;
    if (!file) return;
    const text = atob(file.content);
    const bytes = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    make("a", { href, download: file.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    complain(`Nothing was downloaded. ${error.message}`);
  }
}
