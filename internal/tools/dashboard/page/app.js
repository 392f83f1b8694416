'use strict';

// Names of files and hosts only ever become text nodes and titles.

const chart = { width: 1000, height: 240 };
const treeRows = 16;
const fewWorkers = 16;

const byId = (id) => document.getElementById(id);
const brief = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const count = (n) => brief.format(Math.round(n));
const sum = (workers, key) => workers.reduce((total, w) => total + w[key], 0);
const counted = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function shape(tag, attributes) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function duration(seconds) {
  const s = Math.floor(seconds), m = Math.floor(s / 60), h = Math.floor(m / 60);
  if (h >= 24) return `${Math.floor(h / 24)} d ${h % 24} h`;
  if (h > 0) return `${h} h ${m % 60} min`;
  return m > 0 ? `${m} min ${s % 60} s` : `${s} s`;
}

function doing(w) {
  if (w.state !== 'working') return w.state;
  return w.phase ? `${w.engine}: ${w.phase}` : w.engine;
}

function lastCheckpoint(run) {
  if (run.savedAgo !== null) return `${duration(run.savedAgo)} ago`;
  return run.checkpoints ? 'none yet' : 'off';
}

function drawHeader(run) {
  document.title = `${run.stage}: ${run.formula}`;
  document.body.className = run.ended ? 'ended' : '';
  byId('formula').textContent = run.formula;
  byId('stage').textContent = run.stage;
  byId('plan').textContent = [
    run.stage !== 'reading' && `${counted(run.vars, 'variable')}, ${counted(run.clauses, 'clause')}`,
    `strategy ${run.strategy}, engine ${run.engine}`,
    run.resumed && 'resumed from a checkpoint',
    run.simulated && 'simulated workers and times',
  ].filter(Boolean).join(' · ');
}

function drawFigures(run) {
  const live = run.workers.filter((w) => w.state !== 'gone');
  const figures = {
    'Running for': duration(run.seconds),
    'Workers busy': `${live.filter((w) => w.state === 'working').length} of ${live.length}`,
    'Conflicts a second': count(sum(live, 'rate')),
    'Steals': count(sum(run.workers, 'steals')),
    'Clauses shared': count(sum(run.workers, 'exported')),
    'Restarts after failure': count(sum(run.workers, 'failures')),
    'Last checkpoint': lastCheckpoint(run),
  };
  byId('figures').replaceChildren(...Object.entries(figures).map(
    ([name, value]) => element('div', '', element('dt', '', name), element('dd', '', value))));
}

// Each region is as wide as its share of all assignments. A leaf reaches to the bottom.
function drawTree(search) {
  const split = Boolean(search.halves) || search.refuted > 0;
  for (const id of ['tree', 'tree-key']) byId(id).classList.toggle('hidden', !split);
  byId('no-tree').classList.toggle('hidden', split);
  byId('refuted').textContent = split ? `${(Math.floor(search.refuted * 1e4) / 100).toFixed(2)}% refuted` : '';
  const rowHeight = chart.height / treeRows, boxes = [];
  const visit = (region, x, row) => {
    const width = region.share * chart.width, y = row * rowHeight;
    const leaf = !region.halves || row === treeRows - 1 || width < 2;
    const height = (leaf ? chart.height - y : rowHeight) - 1, gap = width > 4 ? 1 : 0;
    const closed = region.refuted >= region.share;
    boxes.push(shape('rect', { x, y, width: width - gap, height, class: closed ? 'closed' : leaf && region.held ? 'held' : 'open' }));
    if (!closed && region.refuted > 0) {
      boxes.push(shape('rect', { x, y, width: Math.min(region.refuted * chart.width, width - gap), height, class: 'closed', opacity: 0.45 }));
    }
    if (!leaf) {
      visit(region.halves[0], x, row + 1);
      visit(region.halves[1], x + region.halves[0].share * chart.width, row + 1);
    }
  };
  if (split) visit(search, 0, 0);
  byId('tree').replaceChildren(...boxes);
}

function drawHistory(history) {
  if (!history) return;
  const peak = Math.max(1, ...history.map((p) => p.rate)), end = history.at(-1).seconds || 1;
  const line = [{ seconds: 0, rate: 0 }, ...history]
    .map((p) => `${p.seconds / end * chart.width},${chart.height - p.rate / peak * (chart.height - 4)}`).join(' ');
  byId('history').replaceChildren(
    shape('polygon', { points: `${line} ${chart.width},${chart.height}` }), shape('polyline', { points: line }));
  byId('peak').textContent = `from 0 to ${count(peak)}`;
  byId('span').textContent = duration(end);
}

const totals = (workers) => ['rate', 'steals', 'exported', 'imported', 'failures'].map((key) => element('td', '', count(sum(workers, key))));

function nameCell(name) {
  const text = element('span', 'name', name);
  text.title = name;
  return element('td', 'left', text);
}

function tile(w) {
  const node = element('i', w.state === 'working' ? w.engine : w.state);
  node.classList.toggle('failed', w.failures > 0);
  node.title = `worker ${w.id}, ${doing(w)}, ${count(w.rate)} conflicts a second`;
  return node;
}

// Hosts that have left share one row, as a long run may see thousands.
function drawHosts(workers) {
  const hosts = new Map(), rows = [], departed = [];
  for (const w of workers) hosts.set(w.host, [...hosts.get(w.host) ?? [], w]);
  for (const [name, own] of hosts) {
    if (own.every((w) => w.state === 'gone')) departed.push(own);
    else rows.push(element('tr', '', nameCell(name), element('td', 'wide', ...own.map(tile)), ...totals(own)));
  }
  if (departed.length > 0) {
    const all = departed.flat();
    rows.push(element('tr', 'departed', nameCell(`${counted(departed.length, 'host')} gone`), element('td', 'wide', counted(all.length, 'worker')), ...totals(all)));
  }
  byId('hosts').replaceChildren(...rows);
}

function drawWorkers(workers) {
  if (!byId('each').open) return;
  byId('workers').replaceChildren(...workers.map((w) => element('tr', w.state === 'gone' ? 'departed' : '',
    element('td', '', String(w.id)), nameCell(w.host), element('td', 'wide', tile(w), ' ', doing(w)), element('td', '', String(w.cubes)), ...totals([w]))));
}

let workers = [];
const events = new EventSource('events');
events.onmessage = (event) => {
  const run = JSON.parse(event.data);
  if (workers.length === 0) byId('each').open = run.workers.length > 0 && run.workers.length <= fewWorkers;
  workers = run.workers;
  drawHeader(run);
  drawFigures(run);
  drawTree(run.search);
  drawHistory(run.history);
  drawHosts(workers);
  drawWorkers(workers);
};
// The browser keeps trying, and so picks up a run that is resumed at the same address.
events.onerror = () => {
  if (document.body.className !== 'ended') {
    document.body.className = 'lost';
    byId('stage').textContent = 'no contact';
  }
};
byId('each').ontoggle = () => drawWorkers(workers);
