// The 3D view: a camera, and layers that can be replaced and hidden.

class MapView {
  constructor(canvas) {
    this.renderer = new THREE.WebGLRenderer({canvas, antialias: true});
    this.renderer.setClearColor('#0b1118');
    this.renderer.setPixelRatio(shared.pixelRatio.value = Math.min(devicePixelRatio, 2));
    this.world = new THREE.Scene();
    this.layers = new Map();
    this.hidden = new Set();
    this.setOutline([]);
    this.camera = new THREE.PerspectiveCamera(30);
    this.camera.up.set(0, 0, 1);
    this.controls = new THREE.OrbitControls(this.camera, canvas);
    this.controls.screenSpacePanning = true;
    this.controls.addEventListener('change', () => this.redraw());
    this.controls.addEventListener('start', () => { this.preset = null; });
    this.preset = 'orbit';
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  // A click, but not the end of a drag. `act` gets its place on the canvas.
  onClick(act) {
    const canvas = this.renderer.domElement;
    let pressedAt = null;
    canvas.addEventListener('pointerdown', event => { pressedAt = [event.offsetX, event.offsetY]; });
    canvas.addEventListener('click', ({offsetX, offsetY}) => {
      if (pressedAt && Math.hypot(offsetX - pressedAt[0], offsetY - pressedAt[1]) <= 3) act(offsetX, offsetY);
    });
  }

  // A click picks the nearest of some places if it is close.
  onPick(placesNow, pick) {
    this.onClick((left, top) => {
      const gaps = placesNow().map(place => this.pixelOf(place)).map(([x, y]) => Math.hypot(x - left, y - top));
      const least = Math.min(...gaps);
      if (least < 20) pick(gaps.indexOf(least));
    });
  }

  pixelOf(place) {
    const {clientWidth, clientHeight} = this.renderer.domElement;
    const {x, y} = new THREE.Vector3(...place).project(this.camera);
    return [(1 + x) / 2 * clientWidth, (1 - y) / 2 * clientHeight];
  }

  // What a pixel shows at some height; null if it looks away from that level.
  placeAt(left, top, height) {
    const {clientWidth, clientHeight} = this.renderer.domElement;
    const caster = new THREE.Raycaster();
    caster.setFromCamera({x: 2 * left / clientWidth - 1, y: 1 - 2 * top / clientHeight}, this.camera);
    return caster.ray.intersectPlane(new THREE.Plane(new THREE.Vector3(0, 0, 1), -height), new THREE.Vector3());
  }

  // Some points of the map, for the camera to fit in.
  setOutline(points) {
    this.outline = points.length > 0 ? points : [new THREE.Vector3()];
    this.box = new THREE.Box3().setFromPoints(this.outline).expandByScalar(1);
  }

  // Layers are drawn in the order in which they were first set.
  set(name, layer) {
    const old = this.layers.get(name);
    if (old) {
      this.world.remove(old);
      old.geometry.dispose();
    }
    layer.renderOrder = old?.renderOrder ?? this.layers.size;
    layer.visible = !this.hidden.has(name);
    this.layers.set(name, layer);
    this.world.add(layer);
    // By then the new material has taken over the old one's compiled shaders.
    this.redraw();
    if (old) requestAnimationFrame(() => old.material.dispose());
  }

  // They show for as long as that layer does.
  setLabels(layer, labels) {
    this.labels = labels.map(({text, place}) => ({layer, place, tag: element('span', text)}));
    byId('labels').replaceChildren(...this.labels.map(each => each.tag));
  }

  placeLabels() {
    for (const {layer, place, tag} of this.labels ?? []) {
      const {x, y, z} = new THREE.Vector3(...place).project(this.camera);
      tag.hidden = this.hidden.has(layer) || Math.abs(z) > 1;
      Object.assign(tag.style, {left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%`});
    }
  }

  show(name, isShown) {
    isShown ? this.hidden.delete(name) : this.hidden.add(name);
    if (this.layers.has(name)) this.layers.get(name).visible = isShown;
    this.redraw();
  }

  resize() {
    const {clientWidth, clientHeight} = this.renderer.domElement;
    this.renderer.setSize(clientWidth, clientHeight, false);
    this.renderer.getDrawingBufferSize(shared.viewport.value);
    this.camera.aspect = clientWidth / Math.max(clientHeight, 1);
    this.frame(this.preset);
  }

  // Backs away until the outline fits between the panels. A camera that the user has moved stays.
  frame(preset) {
    this.preset = preset;
    if (preset) {
      const size = this.box.getSize(new THREE.Vector3());
      const isTall = size.z > 0.6 * Math.max(size.x, size.y);
      const ways = {orbit: [0.3, -0.75, isTall ? 0.3 : 0.85], top: [0, -1e-3, 1], side: [0, -1, 0.02]};
      const back = new THREE.Vector3(...ways[preset]).normalize();
      const right = new THREE.Vector3().crossVectors(this.camera.up, back).normalize();
      const up = new THREE.Vector3().crossVectors(back, right);
      const slope = 0.94 * Math.tan(this.camera.fov * Math.PI / 360);
      const middleAlong = axis => {
        const reaches = this.outline.map(point => point.dot(axis));
        return axis.clone().multiplyScalar((Math.min(...reaches) + Math.max(...reaches)) / 2);
      };
      const target = this.controls.target.copy(middleAlong(right).add(middleAlong(up)).add(middleAlong(back)));
      const distances = this.outline.map(point => point.clone().sub(target)).map(offset => offset.dot(back) +
          Math.max(Math.abs(offset.dot(up)), Math.abs(offset.dot(right)) / (0.75 * this.camera.aspect)) / slope);
      this.camera.position.copy(target).addScaledVector(back, Math.max(...distances, 1));
      this.controls.update();
    }
    this.redraw();
  }

  redraw() {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      const distance = this.camera.position.distanceTo(this.controls.target);
      this.camera.near = distance / 50;
      this.camera.far = 2 * distance + 4 * this.box.getSize(new THREE.Vector3()).length();
      this.camera.updateProjectionMatrix();
      this.renderer.render(this.world, this.camera);
      this.placeLabels();
    });
  }
}
