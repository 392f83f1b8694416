import { byId } from './dom.js';
import { count, counted, duration, exact, percent } from './words.js';

export function showVerdict(tone, headline, detail) {
  byId('verdict').className = tone;
  // A screen reader speaks the headline whenever it is set.
  if (byId('headline').textContent !== headline) byId('headline').textContent = headline;
  byId('detail').textContent = detail;
}

function stillCubes(run) {
  if (run.showCubes) return ', nor has the share refuted grown';
  return run.strategy !== 'auto' && run.search.halves ? ', and the cubes have refuted less than 0.01% so far' : '';
}

function ofSearch(run) {
  const { pace, then, shrank, refuted } = run.verdict, now = run.history.at(-1);
  const lately = `In the last ${duration(Math.max(1, Math.round(now.seconds - then.seconds)))}`;
  const gains = [
    refuted && `the share refuted rose from ${percent(then.refuted)} to ${percent(now.refuted)}`,
    shrank && `the variables left fell from ${exact(then.variables)} to ${exact(now.variables)}`,
  ].filter(Boolean).join(', and ');
  const effort = now.rate >= 1 ? `The workers meet ${count(now.rate)} conflicts a second.` : 'The workers report no conflicts.';
  switch (pace) {
    case 'gaining': return ['gain', 'Gaining ground', `${lately} ${gains}.`];
    case 'creeping': return ['work', 'Gaining slowly', `${lately} ${gains}.`];
    case 'level': return ['work', 'Searching, with no gain to show',
      `${lately} the formula has not shrunk${stillCubes(run)}. An answer can still come without warning.`];
    case 'silent': return ['warning', 'No reports',
      `The search last reported ${duration(run.seconds - now.seconds)} ago. The figures below are from then, except time and memory.`];
    default: return ['work', 'Searching', `It is too early to see a trend. ${effort}`];
  }
}

function ofWaiting(run) {
  const pool = run.pool ?? [], granted = pool.find((r) => r.own)?.workers;
  if (granted > 0) return ['quiet', 'Waiting for nodes', `The pool gives this run ${counted(granted, 'worker')}, and none has begun yet.`];
  const taken = pool.some((r) => r.workers > 0);
  return ['warning', 'Waiting for nodes', taken
    ? 'Other runs have the workers of the pool. Add a node, or give this run a higher --priority.'
    : 'This run has no workers. Start a node that joins it. If one has joined, the log says why it does not serve.'];
}

function judge(run) {
  const after = `after ${duration(run.seconds)}`;
  switch (run.stage) {
    case 'reading': return ['quiet', 'Reading', 'The search begins once the formula has been read.'];
    case 'standing by': return ['quiet', 'Standing by', `This run takes over when ${run.holder} dies or falls silent.`];
    case 'preparing': return ['quiet', 'Preparing', 'The formula has been read, and no worker has reported yet.'];
    case 'waiting for nodes': return ofWaiting(run);
    case 'solving': return ofSearch(run);
    case 'finishing': return ['gain', 'Refuted', 'The search is over. The answer follows once the proof, if any, is finished.'];
    case 'UNKNOWN': return ['warning', run.stage, `The run was stopped without an answer ${after}.`];
    default: return ['gain', run.stage, `The run found the answer ${after}.`];
  }
}

export function drawVerdict(run) {
  const [tone, headline, detail] = judge(run);
  showVerdict(tone, headline, detail);
  document.title = `${headline}: ${run.formula}`;
}
