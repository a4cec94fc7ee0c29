// The plots and the text beside the view. Whatever comes from a run is set as text, never as markup.

const byId = id => document.getElementById(id);

function element(tag, text = '', children = []) {
  const made = document.createElement(tag);
  made.textContent = text;
  made.append(...children);
  return made;
}

function rounded(value) {
  if (typeof value !== 'number') return String(value);
  return value.toLocaleString('en', Math.abs(value) < 100 ? {maximumSignificantDigits: 3} : {maximumFractionDigits: 0});
}

// The last of some items, in order of `scanOf`, that is not after `scan`.
function latest(items, scan, scanOf = item => item.scan) {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (scanOf(items[middle]) <= scan) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}

const HEADLINE = {
  stop_reason: ['Outcome', ''], verdict: ['Verdict', ''], robots: ['Robots', ''], islands: ['Islands', ''],
  scans: ['Scans', ''], path_m: ['Travelled', ' m'],
  ate_m: ['Error', ' m'], odometry_ate_m: ['Odometry alone', ' m'], loop_closures: ['Loop closures', ''],
  landmarks: ['Landmarks', ''], collisions: ['Collisions', ''], resolution: ['Voxels', ' m'],
};

function showSummary({warnings = [], notes = [], ...summary}) {
  const items = sentences => sentences.map(sentence => element('li', sentence));
  byId('warnings').replaceChildren(...items(warnings));
  byId('notes').querySelector('ul').replaceChildren(...items(notes));
  byId('notes').hidden = notes.length === 0;
  const pair = (name, value) => [element('dt', name), element('dd', value)];
  byId('headline').replaceChildren(...Object.entries(HEADLINE).flatMap(
      ([key, [name, unit]]) => key in summary ? pair(name, rounded(summary[key]) + unit) : []));
  byId('figures').replaceChildren(...Object.entries(summary).flatMap(([key, value]) => pair(key, rounded(value))));
}

function showLandmarks(landmarks) {
  byId('landmarks').hidden = landmarks.length === 0;
  byId('landmarks').querySelector('dl').replaceChildren(...landmarks.flatMap(({id, position}) =>
    [element('dt', id), element('dd', position.map(part => part.toFixed(2)).join(', '))]));
}

function showGoals(goals) {
  byId('goals').hidden = goals.length === 0;
  byId('goals').querySelector('ul').replaceChildren(...goals.map(({outcome, reason}, i) =>
    element('li', `Goal ${i + 1} ${outcome}${reason && `: ${reason}`}`)).reverse());
}

// Why the robot did anything but explore, and what became of rival closures. A click shows the moment.
function showEvents({decisions, verdicts}, goTo) {
  const turns = decisions.filter((each, i) => each.action !== 'explore' && each.action !== decisions[i - 1]?.action);
  const list = (id, events) => {
    byId(id).hidden = events.length === 0;
    byId(id).querySelector('ul').replaceChildren(...events.map(({scan, text}) => element('li', '', [
      Object.assign(element('button', `scan ${rounded(Math.max(scan, 0))}`), {onclick: () => goTo(scan)}), ` ${text}`])));
  };
  list('turns', turns.map(({scan, action, reason}) => ({scan, text: `${action.replaceAll('_', ' ')}: ${reason}`})));
  list('verdicts', verdicts);
}

// A row of bars for each option, the chosen one first.
function showDecision(decision, samples) {
  byId('decision').hidden = !decision;
  if (!decision) return;
  byId('action').textContent = decision.action.replaceAll('_', ' ');
  byId('reason').textContent = decision.reason;
  const bars = votes => Array.from({length: samples}, (_, i) => Object.assign(element('b'), {className: i < votes ? 'yes' : ''}));
  const rows = decision.votes.slice(0, 5).map(votes => element('div', '', bars(votes)));
  const caption = `Safe in ${decision.votes[0]} of ${samples} map samples`;
  byId('votes').replaceChildren(...(rows.length ? [element('p', caption), ...rows] : []));
}

// Each curve has rows of a scan and a value. The part after `now` is faint.
function drawPlot(figure, curves, unit, now, scans) {
  const canvas = figure.querySelector('canvas');
  const width = canvas.width = canvas.clientWidth * devicePixelRatio;
  const height = canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext('2d');
  const shown = curves.filter(curve => curve.rows.length > 0);
  figure.style.visibility = shown.length > 0 ? '' : 'hidden';
  const top = Math.max(1e-9, ...shown.flatMap(curve => curve.rows.map(row => row[1])));
  const x = scan => scan / Math.max(scans - 1, 1) * (width - 1);
  for (const {rows, colour} of shown) {
    pen.beginPath();
    for (const [scan, value] of rows) pen.lineTo(x(scan), height - 1 - value / top * (height - 4));
    pen.lineWidth = 1.5 * devicePixelRatio;
    pen.strokeStyle = colour;
    pen.stroke();
    pen.lineTo(x(rows.at(-1)[0]), height);
    pen.lineTo(x(rows[0][0]), height);
    pen.fillStyle = colour + '22';
    pen.fill();
  }
  pen.fillStyle = '#0f1720b0';
  pen.fillRect(x(now), 0, width, height);
  pen.fillStyle = '#8fa3b3';
  pen.fillRect(x(now), 0, 1, height);
  figure.querySelector('output').replaceChildren(...shown.map(({rows, colour, label = ''}) => {
    const value = (latest(rows, now, row => row[0]) ?? rows[0])[1];
    const reading = element('span', ` ${label} ${rounded(value)} ${unit}`);
    reading.style.color = colour;
    return reading;
  }));
}
