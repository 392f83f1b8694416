import { byId, shape } from './dom.js';
import { count, duration, exact, percent } from './words.js';

const box = { width: 1000, height: 240 };
const treeRows = 16;

// Every plot starts at 0, so that a small change looks small.
function plot(key, history, { value, note = '', top = Math.max(1, ...history.map((p) => p[key])), label = (n) => `peak ${count(n)}` }) {
  const section = byId(key), part = (selector) => section.querySelector(selector);
  const start = history[0].seconds, end = history.at(-1).seconds;
  const y = (p) => box.height - 2 - p[key] / top * (box.height - 4);
  const line = end > start ? history.map((p) => [(p.seconds - start) / (end - start) * box.width, y(p)]) : [0, box.width].map((x) => [x, y(history[0])]);
  const area = (edge, side) => shape('polygon', { class: side, points: [...line, [box.width, edge], [0, edge]].join(' ') });
  part('svg').replaceChildren(area(0, 'above'), area(box.height, 'below'), shape('polyline', { points: line.join(' ') }));
  part('.start').textContent = duration(start);
  part('.value').textContent = value;
  part('.note').textContent = note;
  part('.top').textContent = label(top);
  part('.end').textContent = duration(end);
}

// A plot that would be empty is left out: not every engine learns clauses, or counts its variables.
export function drawCharts(run) {
  const now = run.history.at(-1);
  const counting = run.history.filter((p) => p.variables > 0);
  for (const key of ['variables', 'kept', 'rate']) byId(key).hidden = !run.history.some((p) => p[key] > 0);
  if (counting.length > 0) {
    plot('variables', counting, { value: exact(counting.at(-1).variables), note: run.vars > 0 ? `of ${exact(run.vars)}` : '', label: (n) => `peak ${exact(n)}` });
  }
  plot('kept', run.history, { value: count(now.kept), note: 'by all workers' });
  plot('rate', run.history, { value: count(now.rate) });
  byId('cubes').hidden = !run.showCubes;
  if (run.showCubes) {
    plot('refuted', run.history, { value: percent(now.refuted), note: 'Easy cubes close first.', top: 1, label: () => '100%' });
    drawTree(run.search, run.ended);
  }
}

// Each region is as wide as its share of all assignments. A leaf reaches to the bottom.
function drawTree(search, ended) {
  const rowHeight = box.height / treeRows, boxes = [];
  const visit = (region, x, row) => {
    const width = region.share * box.width, y = row * rowHeight;
    const leaf = !region.halves || row === treeRows - 1 || width < 2;
    const height = (leaf ? box.height - y : rowHeight) - 1, gap = width > 4 ? 1 : 0;
    const closed = region.refuted >= region.share;
    boxes.push(shape('rect', { x, y, width: width - gap, height, class: closed ? 'gain' : leaf && region.held && !ended ? 'work' : 'quiet' }));
    if (!closed && region.refuted > 0) {
      boxes.push(shape('rect', { x, y, width: Math.min(region.refuted * box.width, width - gap), height, class: 'gain part' }));
    }
    if (!leaf) {
      visit(region.halves[0], x, row + 1);
      visit(region.halves[1], x + region.halves[0].share * box.width, row + 1);
    }
  };
  visit(search, 0, 0);
  byId('tree').replaceChildren(...boxes);
}
