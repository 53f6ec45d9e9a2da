// The number at the head of a typed value, such as "12.5 t". Its unit stays as the user wrote it.

// A comma or a space between digits may mean several things. Only the server reads such a number.
const HEAD = /^\s*(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(\s*[^\d\s.,/][^]*|\s*)$/i;

export const numberOf = (text) => Number(HEAD.exec(text)?.[1]);

function withNumber(text, number, isWhole) {
  const rounded = isWhole ? Math.round(number) : Number(number.toPrecision(3));
  return `${rounded}${HEAD.exec(text)[2]}`;
}

/** "" if the text has no number to scale. */
export const scaled = (text, factor, isWhole) =>
  numberOf(text) ? withNumber(text, numberOf(text) * factor, isWhole) : "";

/** One step up or down in the second digit, or by one for a count. */
export function stepped(text, way, isWhole) {
  const number = numberOf(text);
  if (Number.isNaN(number)) return text;
  const size = Math.abs(number) * (way * number < 0 ? 0.999 : 1) || 0.1;
  const step = isWhole ? 1 : 10 ** (Math.floor(Math.log10(size)) - 1);
  return `${Number((number + way * step).toPrecision(10))}${HEAD.exec(text)[2]}`;
}
