// Names and messages come from strangers, so the page is built from nodes and text, never from markup.

export const byId = (id) => document.getElementById(id);

/** Children that are strings become text, and those that are false or missing are left out. */
export function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return fill(node, ...children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.filter(Boolean));
  return node;
}

export const hint = (text) => element("p", { class: "hint" }, text);
export const code = (text) => element("code", {}, text);

export function facts(pairs) {
  const rows = pairs.filter(Boolean).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  return element("dl", {}, ...rows);
}

export function table(headings, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return element("table", {}, element("thead", {}, row("th", headings)), body);
}

export const number = (value) => value.toLocaleString("en");
export const amount = (value, one, many) => `${number(value)} ${value === 1 ? one : many}`;
export const queries = (value) => amount(value, "query", "queries");
export const shortened = (text) => (/^0x[0-9a-f]{20,}$/i.test(text) ? `${text.slice(0, 10)}…${text.slice(-6)}` : text);
