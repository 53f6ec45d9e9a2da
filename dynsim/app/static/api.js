// Requests to the server. An answer comes as lines of JSON: progress, and then a result or an error.
const GONE = "The workbench does not answer. See whether `dynsim app` still runs in its terminal.";

async function post(path, body, signal) {
  const response = await fetch(path, { method: "POST", body, signal });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** fetch reports a lost connection as a TypeError. */
const explained = (error) => (error instanceof TypeError ? new Error(GONE) : error);

/** Aborting `signal` cancels the work on the server too. */
export async function ask(action, body, signal, hear = () => {}) {
  const fail = (error) => Promise.reject(explained(error));
  const response = await post(`api/${action}`, body, signal).catch(fail);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (;;) {
    const { value, done } = await reader.read().catch(fail);
    signal?.throwIfAborted();
    if (done) throw new Error(GONE);
    const lines = value.split("\n");
    lines[0] = pending + lines[0];
    pending = lines.pop();
    for (const message of lines.map((line) => JSON.parse(line))) {
      if ("error" in message) throw new Error(message.error);
      if ("result" in message) return message.result;
      hear(message);
    }
  }
}

export async function upload(kind, file, limit) {
  if (file.size > limit) throw new Error(`${file.name} is larger than the limit of ${limit / 1e6} MB.`);
  const path = `upload/${kind}?name=${encodeURIComponent(file.name)}`;
  return (await post(path, file).catch((error) => Promise.reject(explained(error)))).json();
}
