// Names of files and hosts only ever become text nodes and titles.

export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

export function shape(tag, attributes) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export function bar(share, className) {
  const fill = element('span', className);
  fill.style.width = `${100 * Math.min(share, 1)}%`;
  return element('span', 'bar', fill);
}

export function nameCell(name) {
  const text = element('span', 'name', name);
  text.title = name;
  return element('td', 'left', text);
}
