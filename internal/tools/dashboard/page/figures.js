import { bar, byId, element } from './dom.js';
import { bytes, count, duration, exact } from './words.js';

const nearLimit = 0.85;

function figure(name, value, note = '', ...below) {
  return element('div', '', element('dt', '', name), element('dd', '', value, ' ', element('small', '', note), ...below));
}

function meter(name, { used, limit }, format) {
  if (limit === 0) return figure(name, format(used), 'no limit');
  return figure(name, format(used), `of ${format(limit)}`, bar(used / limit, used > nearLimit * limit ? 'warning' : 'used'));
}

function lastCheckpoint(run) {
  if (run.savedAgo !== null) return `${duration(run.savedAgo)} ago`;
  return run.checkpoints ? 'none yet' : 'off';
}

export function drawFigures(run) {
  const hosts = run.hosts ?? [], workers = run.present;
  const busy = workers.filter((w) => w.state === 'working').length;
  const failures = [...hosts, run.departed].reduce((total, host) => total + host.failures, 0);
  byId('figures').replaceChildren(
    meter('Time', { used: run.seconds, limit: run.timeLimit }, duration),
    meter('Process memory', run.memory, bytes),
    meter('Conflicts', run.conflicts, count),
    figure('Workers busy', exact(busy), `of ${exact(workers.length)}`, bar(busy / (workers.length || 1), 'work')),
    figure('Last checkpoint', lastCheckpoint(run)),
    ...failures > 0 ? [figure('Failures of workers', element('span', 'failures', exact(failures)))] : []);
}
