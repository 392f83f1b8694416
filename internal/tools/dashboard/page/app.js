import { drawCharts } from './charts.js';
import { byId } from './dom.js';
import { drawFigures } from './figures.js';
import { drawChoices, drawHosts, drawPool, drawWorkers } from './tables.js';
import { drawVerdict, showVerdict } from './verdict.js';
import { counted } from './words.js';

function drawHeader(run) {
  document.body.className = '';
  byId('formula').textContent = run.formula;
  byId('plan').textContent = [
    run.vars > 0 && `${counted(run.vars, 'variable')}, ${counted(run.clauses, 'clause')}`,
    `strategy ${run.strategy}, engine ${run.engine}`,
    run.resumed && 'resumed from a checkpoint',
    run.simulated && 'simulated workers and times',
  ].filter(Boolean).join(' · ');
}

let run = {};
const events = new EventSource('events');
events.onmessage = (event) => {
  run = JSON.parse(event.data);
  run.present = run.workers.filter((w) => w.state !== 'gone');
  drawHeader(run);
  drawVerdict(run);
  drawFigures(run);
  drawCharts(run);
  drawChoices(run.choices ?? []);
  drawPool(run.pool ?? []);
  drawHosts(run);
  drawWorkers(run);
};
// The browser keeps trying, and so picks up a run that is resumed at the same address.
events.onerror = () => {
  if (run.ended) return;
  document.body.className = 'lost';
  document.title = `No contact: ${byId('formula').textContent}`;
  showVerdict('failure', 'No contact', 'The run has ended, or cannot be reached. This is the last that it showed.');
};
byId('each').ontoggle = () => drawWorkers(run);
