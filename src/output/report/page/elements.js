// Builders of page elements. Strings become text nodes, so nothing in a model is read as markup.
"use strict";

// Children may be nested in arrays; those that are not text or nodes are left out.
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.replaceChildren(...children.flat(Infinity).filter((child) =>
    typeof child === "string" || child instanceof Node));
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const refill = (node, ...children) => filled(node, {}, children);

const figure = (caption, ...content) =>
  html("figure", {}, content, html("figcaption", {}, caption));
const sideBySide = (...parts) => html("div", { class: "pair" }, parts);
const button = (text, title, click) => html("button", { type: "button", title, click }, text);

// `pairs` are [term, text]; one without text is left out.
const facts = (pairs) => html("dl", {}, pairs.filter((pair) => pair && pair[1]).map(([term, text]) =>
  [html("dt", {}, term), html("dd", {}, text)]));

// `choose` gets the index of the chosen option.
function chooser(label, options, chosen, choose) {
  const select = html("select", { change: () => choose(select.selectedIndex) },
    options.map((text) => html("option", {}, text)));
  select.selectedIndex = chosen;
  return options.length > 1 && html("label", {}, label, " ", select);
}

// A column is {title, text: row => string} or {title, value: row => number, digits}. Empty ones
// are left out.
function table(caption, columns, rows, clickRow) {
  const shown = columns.filter(({ text, value }) =>
    rows.some((row) => (text ? text(row) : isNumber(value(row)))));
  const writers = shown.map(({ text, value, digits }) => {
    if (text) return text;
    const write = alignedTo(range(rows.map((row) => Math.abs(value(row))))[1], digits);
    return (row) => write(value(row));
  });
  const style = (k) => ({ class: shown[k].text ? undefined : "number" });
  return rows.length > 0 && html("div", { class: "table" }, html("table", {},
    html("caption", {}, caption),
    html("thead", {}, html("tr", {}, shown.map(({ title }, k) => html("th", style(k), title)))),
    html("tbody", { class: clickRow && "clickable" }, rows.map((row) =>
      html("tr", { click: clickRow && (() => clickRow(row)) },
        writers.map((write, k) => html("td", style(k), write(row))))))));
}
