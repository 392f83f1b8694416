import { bar, byId, element, nameCell } from './dom.js';
import { count, counted, duration, exact } from './words.js';

export function drawChoices(choices) {
  byId('chosen').hidden = choices.length === 0;
  byId('choices').replaceChildren(...choices.toReversed().map((choice, i) =>
    element('tr', i > 0 ? 'past' : '', element('td', '', `at ${duration(choice.seconds)}`), element('td', 'wide', choice.text))));
}

// This run comes first, so that it stays in sight on a crowded pool.
export function drawPool(pool) {
  const all = pool.reduce((total, run) => total + run.workers, 0);
  byId('shared').hidden = pool.length === 0;
  byId('pool-size').textContent = `${counted(pool.length, 'run')}, ${counted(all, 'worker')} on nodes`;
  byId('pool').replaceChildren(...pool.toSorted((a, b) => b.own - a.own).map((run) => element('tr', run.own ? 'own' : '',
    nameCell(run.own ? 'this run' : run.master), element('td', '', exact(run.priority)), element('td', '', exact(run.workers)),
    element('td', 'share', bar(run.workers / (all || 1), run.own ? 'work' : 'used')))));
}

const doing = (w) => (w.state === 'working' ? [w.engine, w.phase].filter(Boolean).join(': ') : w.state);

const tally = (of) => [
  element('td', '', count(of.rate)),
  ...['steals', 'exported', 'imported'].map((key) => element('td', 'minor', count(of[key]))),
  element('td', of.failures > 0 ? 'failures' : '', count(of.failures)),
];

function tile(w) {
  const node = element('i', w.state === 'working' ? 'work' : 'quiet');
  node.classList.toggle('failed', w.failures > 0);
  node.title = `worker ${w.id}, ${doing(w)}, ${count(w.rate)} conflicts a second`;
  return node;
}

function census(host, workers) {
  const engines = new Map();
  for (const w of workers) engines.set(w.engine, (engines.get(w.engine) ?? 0) + 1);
  if (host.gone > 0) engines.set('moved or gone', host.gone);
  return element('small', '', [...engines].map(([name, n]) => `${exact(n)} ${name}`).join(', '));
}

export function drawHosts(run) {
  const workersOf = Map.groupBy(run.present, (w) => w.host);
  const rows = (run.hosts ?? []).map((host) => {
    const workers = workersOf.get(host.name);
    return element('tr', '', nameCell(host.name), element('td', 'wide', ...workers.map(tile), ' ', census(host, workers)), ...tally(host));
  });
  if (run.departedHosts > 0) {
    rows.push(element('tr', 'past', nameCell(`${counted(run.departedHosts, 'host')} gone`),
      element('td', 'wide', counted(run.departed.gone, 'worker')), ...tally(run.departed)));
  }
  byId('failed-key').hidden = !run.present.some((w) => w.failures > 0);
  byId('crew').hidden = rows.length === 0;
  byId('hosts').replaceChildren(...rows);
}

export function drawWorkers(run) {
  if (!byId('each').open) return;
  byId('workers').replaceChildren(...(run.present ?? []).map((w) => element('tr', '',
    element('td', '', String(w.id)), nameCell(w.host), element('td', 'wide', tile(w), ' ', doing(w)), element('td', '', String(w.cubes)), ...tally(w))));
}
