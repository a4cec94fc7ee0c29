// Puts a scene into the view and the panels, and keeps them at the slider's time.

const LAYERS = {
  estimate: ['Estimate', '#ff9f1c'], truth: ['Truth', '#ffffff'], odometry: ['Odometry', '#e0629a'],
  segments: ['Segments', '#ffd9a0'], closures: ['Closures', '#b9f25d'], tree: ['RRT', '#b8c9ff'],
  path: ['Plan', '#ffffff'], frontiers: ['Frontiers', '#ff5d5d'], particles: ['Pose samples', '#ffe45e'],
  rivals: ['Rival places', '#4bd7ff'], submaps: ['Submaps', '#ffd9a0'], apart: ['Not joined', '#ff5d5d'], landmarks: ['Landmarks', '#ff7bf0'],
  aerial: ['Aerial image', '#b0b0b0'], goals: ['Goals', '#5dff9b'], areas: ['Keep out', '#ff5d5d'],
  appeared: ['Appeared', '#ff4bd8'], gone: ['Gone', '#4bf0ff'],
};
const colourOf = layer => LAYERS[layer][1];
const joined = rows => rows.slice(1).map((row, i) => [rows[i], row]);

class Report {
  constructor() {
    try {
      this.view = new MapView(byId('view'));
    } catch {
      this.view = null;  // The figures and plots still work.
    }
    this.switches = new Map();
    this.addSwitch('Hide near walls', 'transparent', isOn => { shared.hidesNearWalls.value = isOn; }).hidden = false;
    for (const [name, [label, colour]] of Object.entries(LAYERS))
      this.switches.set(name, this.addSwitch(label, colour, isOn => this.view?.show(name, isOn)));
    this.operator = new Operator(this.view, rows => this.view?.set('chosen', dotShape(rows, '#4bd7ff', 20)), () => this.fetchScene());
    this.steering = new Steering(this.view, () => this.robotHeight());
    byId('ramp').style.background = `linear-gradient(to right, ${HEIGHT_COLOURS})`;
    byId('time').oninput = byId('cut').oninput = window.onresize = () => this.refresh();
    byId('play').onclick = () => this.play(!this.isPlaying);
    for (const button of byId('cameras').children) button.onclick = () => this.view?.frame(button.dataset.camera);
  }

  addSwitch(label, colour, act) {
    const box = Object.assign(element('input'), {type: 'checkbox', checked: true});
    box.onchange = () => {
      act(box.checked);
      this.view?.redraw();
    };
    const key = element('i');
    key.style.background = colour;
    return byId('layers').appendChild(Object.assign(element('label', '', [box, label, key]), {hidden: true}));
  }

  setLayer(name, items, draw) {
    if (items.length > 0 && this.switches.has(name)) this.switches.get(name).hidden = false;
    this.view?.set(name, draw(items));
  }

  load(scene) {
    const time = byId('time');
    const isAtEnd = time.value === time.max;
    this.scene = scene;
    this.moment = null;
    time.max = Math.max(scene.scans - 1, 0);
    if (isAtEnd) time.value = time.max;
    shared.scans.value = Math.max(scene.scans, 1);
    document.title = `${scene.title} – Cenote`;
    byId('title').textContent = scene.title;
    byId('notice').textContent = !this.view ? 'This browser has no WebGL' : scene.running ? 'Running' : '';
    showSummary(scene.summary);
    const {png, corners} = scene.backdrop ?? {};
    if (png) this.setLayer('aerial', rowsOf(corners, 3), rows => backdropShape(png, rows, () => this.view.redraw()));
    const coverage = this.loadSurfels(scene.surfels);
    this.loadTracks(scene);
    if (scene.surfels.places === '') this.view?.setOutline(this.robots.flat().map(row => new THREE.Vector3(...row)));
    for (const [name, state] of [['submaps', 'joined'], ['apart', 'apart']]) {
      const places = scene.submaps.filter(each => each.state === state).map(each => rowsOf(each.place, 3)[0]);
      this.setLayer(name, places, rows => dotShape(rows, colourOf(name), 9));
    }
    const landmarks = scene.landmarks.map(({id, place}) => ({text: id, place: rowsOf(place, 3)[0]}));
    this.setLayer('landmarks', landmarks.map(each => each.place), rows => dotShape(rows, colourOf('landmarks'), 13));
    this.view?.setLabels('landmarks', landmarks);
    showLandmarks(scene.landmarks);
    this.operator.load(scene);
    this.steering.load(scene);
    this.loadOrders(scene);
    for (const name of ['appeared', 'gone'])
      this.setLayer(name, rowsOf(scene[name], 3), rows => dotShape(rows, colourOf(name), 6));
    if (scene.moments.some(moment => moment.tree)) this.switches.get('tree').hidden = false;
    if (scene.moments.some(moment => moment.path))
      for (const name of ['path', 'frontiers']) this.switches.get(name).hidden = false;
    if (scene.moments.some(moment => moment.rivals)) this.switches.get('rivals').hidden = false;
    showEvents(scene, scan => {
      time.value = scan;
      this.refresh();
    });
    this.plots = [
      [[{rows: coverage, colour: '#2fb5ad'}], 'm²'],
      [[{rows: rowsOf(scene.entropy, 2).map(([scan, bits]) => [scan, bits / 1000]), colour: '#7fd18f'}], 'kbit'],
      [[{rows: rowsOf(scene.update_ms, 2), colour: '#6db4e8', label: 'SLAM'},
        {rows: rowsOf(scene.plan_ms, 2), colour: '#ff9f1c', label: 'planning'}], 'ms'],
    ];
    this.view?.frame(this.view.preset);
    this.refresh();
  }

  // Returns the area seen over time. The view and the colours leave out the farthest strays.
  loadSurfels(packed) {
    const surfels = {...packed, places: bytesOf(packed.places), normals: bytesOf(packed.normals)};
    const places = new Uint16Array(surfels.places);
    const below = [0, 1, 2, 3].map(() => new Float64Array(256));
    places.forEach((share, i) => ++below[i % 4][share >> 8]);
    for (const counts of below) counts.forEach((count, bin) => { counts[bin] = count + (counts[bin - 1] ?? 0); });
    const quantile = (axis, share) =>
      surfels.corner[axis] + surfels.size[axis] * (below[axis].findIndex(count => count >= share * places.length / 4) + 0.5) / 256;
    const low = quantile(2, 0.01);
    const isFlat = surfels.size[2] <= surfels.spacing;
    shared.heights.value.set(low - (isFlat ? 30 : 2) * surfels.spacing, Math.max(quantile(2, 0.99), low + 10 * surfels.spacing));
    byId('lowest').textContent = `${rounded(shared.heights.value.x)} m`;
    byId('highest').textContent = `${rounded(shared.heights.value.y)} m`;
    const core = new THREE.Box3().setFromArray([0.001, 0.999].flatMap(share => [0, 1, 2].map(axis => quantile(axis, share))));
    const count = Math.min(places.length / 4, 2000);
    const pointAt = i => new THREE.Vector3(...[0, 1, 2].map(axis => surfels.corner[axis] + surfels.size[axis] * places[4 * i + axis] / 65535));
    this.view?.setOutline(Array.from({length: count}, (_, i) => pointAt(Math.floor(i / count * places.length / 4)).clamp(core.min, core.max)));
    if (isFlat) new Int8Array(surfels.normals).forEach((_, i, all) => { all[i] = i % 4 < 2 ? 0 : 127; });
    this.view?.set('map', surfelShape(surfels));
    return Array.from(below[3], (count, bin) => [bin / 255 * (this.scene.scans - 1), count * surfels.spacing ** 2]);
  }

  loadTracks({tracks, segments, closures}) {
    this.robots = [];
    for (const {label, rows, colour: own} of tracks) {
      const isTeammate = own !== undefined;
      const name = isTeammate ? `robot ${label}` : label in LAYERS ? label : 'estimate';
      const colour = isTeammate ? `#${own.toString(16).padStart(6, '0')}` : colourOf(name);
      if (!this.switches.has(name)) this.switches.set(name, this.addSwitch(label, colour, isOn => this.view?.show(name, isOn)));
      const poses = rowsOf(rows, 5);
      if (isTeammate || name === 'estimate') this.robots.push(poses);
      const pieces = joined(poses).map(ends => ({ends, scan: ends[1][3], colour}));
      this.setLayer(name, pieces, items => lineShape(items, isTeammate || name === 'estimate' ? 2.4 : 1.2));
    }
    const ties = rowsOf(closures, 7).map(row => ({ends: [row, row.subarray(3)], scan: row[6], colour: colourOf('closures')}));
    this.setLayer('closures', ties, items => lineShape(items, 1));
    this.setLayer('segments', segments.flatMap(scan => this.posesAt(scan)), rows => dotShape(rows, colourOf('segments'), segments.length > 60 ? 5 : 8));
  }

  // An area is drawn as its outline at the robot's height, or as near to that as it reaches.
  loadOrders({goals, areas}) {
    const shown = goals.filter((each, i) => each.outcome !== 'failed' || i === goals.length - 1);
    this.setLayer('goals', shown.map(each => rowsOf(each.place, 3)[0]), rows => dotShape(rows, colourOf('goals'), 16));
    const sides = rowsOf(areas, 6).flatMap(([x0, y0, z0, x1, y1, z1]) => {
      const z = Math.min(Math.max(this.robotHeight(), z0), z1);
      const corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0], [x1, y1]];
      return joined(corners.map(corner => Float32Array.of(...corner, z)));
    });
    this.setLayer('areas', sides.map(ends => ({ends, colour: colourOf('areas')})), items => lineShape(items, 2.4));
    showGoals(goals);
  }

  robotHeight() {
    return this.posesAt(Infinity)[0]?.[2] ?? 0;
  }

  posesAt(scan) {
    return this.robots.flatMap(poses => poses.length > 0 ? [latest(poses, scan, row => row[3])] : []);
  }

  showMoment(moment) {
    if (moment === this.moment) return;
    this.moment = moment;
    const points = name => rowsOf(moment?.[name] ?? '', 3);
    const lines = (name, pairs, width) =>
      this.setLayer(name, pairs.map(ends => ({ends, colour: colourOf(name)})), items => lineShape(items, width));
    lines('tree', joined(points('tree')).filter((_, i) => i % 2 === 0), 0.8);
    lines('path', joined(points('path')), 3);
    this.setLayer('frontiers', points('frontiers'), rows => dotShape(rows, colourOf('frontiers'), 14));
    this.view?.set('robot', dotShape([], '#ffffff', 1));
    this.setLayer('particles', points('particles'), rows => dotShape(rows, colourOf('particles'), 5));
    this.setLayer('rivals', points('rivals'), rows => dotShape(rows, colourOf('rivals'), 18));
  }

  refresh() {
    if (!this.scene) return;
    const {scans, moments, decisions, samples, surfels} = this.scene;
    const now = shared.now.value = byId('time').valueAsNumber;
    const share = byId('cut').valueAsNumber / 1000;
    shared.cut.value = surfels.corner[2] + share * surfels.size[2] + surfels.spacing / 2;
    byId('cut-value').textContent = share < 1 ? `${rounded(shared.cut.value)} m` : 'off';
    const poses = this.posesAt(now);
    const seconds = Math.max(...poses.map(pose => pose[4]));
    byId('clock').textContent = poses.length > 0 ? `${seconds.toFixed(1)} s · scan ${rounded(now)}` : '';
    this.showMoment(latest(moments, now));
    this.view?.set('robot', dotShape(poses, colourOf('estimate'), 18));
    showDecision(latest(decisions, now), samples);
    [...byId('plots').children].forEach((figure, i) => drawPlot(figure, ...this.plots[i], now, scans));
    document.body.dataset.shown = now;
  }

  // A whole run takes twenty seconds.
  play(isPlaying) {
    const time = byId('time');
    this.isPlaying = isPlaying;
    byId('play').textContent = isPlaying ? 'Pause' : 'Play';
    cancelAnimationFrame(this.nextFrame);
    if (!isPlaying) return;
    const from = time.value === time.max ? 0 : time.valueAsNumber;
    const began = performance.now();
    const advance = () => {
      time.value = from + (performance.now() - began) / 20000 * time.max;
      this.refresh();
      if (time.value === time.max) this.play(false);
      else this.nextFrame = requestAnimationFrame(advance);
    };
    advance();
  }

  async fetchScene() {
    const reply = await fetch(`scene.json?seen=${this.seen ?? ''}`);
    if (reply.status !== 200) return;
    this.seen = reply.headers.get('X-Scene');
    this.load(await reply.json());
  }

  async follow() {
    for (; this.scene?.running !== false; await new Promise(wake => setTimeout(wake, 700))) {
      try {
        await this.fetchScene();
      } catch {
        byId('notice').textContent = 'The run has ended. Its report.html has the rest.';
        return;
      }
    }
  }
}

const report = new Report();
const embedded = JSON.parse(byId('scene').textContent);
if (embedded) report.load(embedded);
else report.follow();
