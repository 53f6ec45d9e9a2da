export const byId = (id) => document.getElementById(id);

/** An element. Text among the children stays text. A name with a dash, role or list is an attribute. */
export function make(name, properties = {}, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(properties)) {
    if (/-|^role$|^list$/.test(key)) element.setAttribute(key, value);
    else element[key] = value;
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const button = (label, onclick, className = "") =>
  make("button", { type: "button", onclick, className }, label);

/** A place to drop a file on, which also opens the file dialog by click or by key. */
export function dropZone(label, words, take) {
  const input = make("input", { type: "file", "aria-label": label });
  const zone = make("label", { className: "drop" }, input, make("b", {}, label), make("span", {}, words));
  input.onchange = () => {
    if (input.files.length) take(input.files[0]);
    input.value = ""; // so that the same file can be chosen again
  };
  zone.ondragover = () => zone.classList.add("over");
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    zone.classList.remove("over");
    if (event.dataTransfer.files.length) take(event.dataTransfer.files[0]);
  };
  return zone;
}

/** A message in the corner, which stays until it is dismissed. */
export function complain(words) {
  const notice = make("div", { className: "notice error", role: "alert" }, make("span", {}, words));
  notice.append(button("Dismiss", () => notice.remove()));
  byId("notices").querySelector(".error")?.remove();
  byId("notices").append(notice);
}
