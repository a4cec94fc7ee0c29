// What the 3D view is drawn from: discs of surface, lines and dots.

const HEIGHT_COLOURS = ['#2f4fa3', '#2483b8', '#2fb5ad', '#7fd18f', '#ece39a'];

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

function rowsOf(base64, width) {
  const numbers = new Float32Array(bytesOf(base64));
  return Array.from({length: numbers.length / width}, (_, i) => numbers.subarray(i * width, (i + 1) * width));
}

// Every material shares these.
const shared = {
  now: {value: 0},  // scan
  scans: {value: 1},
  cut: {value: 0},  // m
  heights: {value: new THREE.Vector2()},  // at the ends of the colour ramp
  hidesNearWalls: {value: true},
  viewport: {value: new THREE.Vector2(1, 1)},
  pixelRatio: {value: 1},
};

function shape(Kind, attributes, vertexShader, fragmentShader, uniforms, options = {}) {
  const geometry = new THREE.BufferGeometry();
  for (const [name, attribute] of Object.entries(attributes)) geometry.setAttribute(name, attribute);
  // three.js counts vertices by `position`, but declares it with only three components.
  geometry.setAttribute('place', attributes.position);
  geometry.boundingSphere = new THREE.Sphere();
  const material = new THREE.ShaderMaterial({vertexShader, fragmentShader, uniforms: {...shared, ...uniforms}, ...options});
  return Object.assign(new Kind(geometry, material), {frustumCulled: false});
}

// A wall that is seen from behind is left out, which opens a cave up from every side.
function surfelShape({places, normals, corner, size, spacing}) {
  return shape(THREE.Points, {
    position: new THREE.BufferAttribute(new Uint16Array(places), 4, true),
    facing: new THREE.BufferAttribute(new Int8Array(normals), 4, true),
  }, `
    attribute vec4 place, facing;
    uniform vec3 corner, size, ramp[5];
    uniform vec2 heights, viewport;
    uniform float spacing, now, scans, cut;
    uniform bool hidesNearWalls;
    varying vec3 colour, slant;
    void main() {
      vec3 point = corner + place.xyz * size;
      float age = now + 0.5 - place.w * scans;
      float turn = dot(facing.xyz, normalize(cameraPosition - point));
      bool isHidden = age < 0.0 || point.z > cut || (hidesNearWalls && facing.w < 0.5 && turn < -0.05);
      gl_Position = isHidden ? vec4(2, 2, 2, 1) : projectionMatrix * viewMatrix * vec4(point, 1);
      gl_PointSize = max(0.8 * spacing * viewport.y * projectionMatrix[1][1] / gl_Position.w, 1.5);
      vec3 normal = turn < 0.0 ? -facing.xyz : facing.xyz;
      slant = (viewMatrix * vec4(normal, 0)).xyz;
      float level = 4.0 * (point.z - heights.x) / (heights.y - heights.x);
      colour = ramp[0];
      for (int i = 1; i < 5; ++i) colour = mix(colour, ramp[i], clamp(level - float(i - 1), 0.0, 1.0));
      colour *= 0.3 + 0.5 * max(dot(slant, vec3(-0.45, 0.6, 0.66)), 0.0) + 0.22 * abs(turn) + 0.12 * normal.z;
      if (now < scans - 1.0) colour += 0.35 * exp(-age / (0.01 * scans));
    }`, `
    varying vec3 colour, slant;
    void main() {
      vec2 offset = (2.0 * gl_PointCoord - 1.0) * vec2(1, -1);
      float depth = dot(offset, slant.xy) / max(slant.z, 0.45);
      if (dot(offset, offset) + 0.5 * depth * depth > 1.0) discard;
      gl_FragColor = vec4(colour, 1);
    }`, {
    corner: {value: new THREE.Vector3(...corner)},
    size: {value: new THREE.Vector3(...size)},
    spacing: {value: spacing},
    ramp: {value: HEIGHT_COLOURS.map(colour => new THREE.Color(colour))},
  });
}

// WebGL's own lines are one pixel wide, so each piece is two triangles. It shows from its scan on.
function lineShape(pieces, width) {
  const corners = [[0, 1], [0, -1], [1, -1], [0, -1], [1, 1], [1, -1]];
  const numbers = new Float32Array(pieces.length * corners.length * 11);
  pieces.forEach(({ends, scan = 0, colour}, i) => {
    const tint = new THREE.Color(colour).toArray();
    corners.forEach(([end, side], k) => numbers.set(
        [...ends[end].subarray(0, 3), ...ends[1 - end].subarray(0, 3), ...tint, side, scan], (6 * i + k) * 11));
  });
  const buffer = new THREE.InterleavedBuffer(numbers, 11);
  const part = (size, offset) => new THREE.InterleavedBufferAttribute(buffer, size, offset);
  return shape(THREE.Mesh, {position: part(3, 0), other: part(3, 3), tint: part(3, 6), sideAndScan: part(2, 9)}, `
    attribute vec3 other, tint;
    attribute vec2 sideAndScan;
    uniform vec2 viewport;
    uniform float width, now, pixelRatio;
    varying vec3 colour;
    void main() {
      vec4 here = projectionMatrix * viewMatrix * vec4(position, 1);
      vec4 there = projectionMatrix * viewMatrix * vec4(other, 1);
      vec2 along = normalize((there.xy / there.w - here.xy / here.w) * viewport + 1e-9);
      here.xy += vec2(-along.y, along.x) * sideAndScan.x * width * pixelRatio / viewport * here.w;
      gl_Position = sideAndScan.y > now ? vec4(2, 2, 2, 1) : here;
      colour = tint;
    }`, `
    varying vec3 colour;
    void main() { gl_FragColor = vec4(colour, 1); }`,
  {width: {value: width}}, {side: THREE.DoubleSide, depthTest: false});
}

// Each row is x, y, z and optionally the scan from which it shows.
function dotShape(rows, colour, width) {
  const numbers = rows.flatMap(row => [row[0], row[1], row[2], row[3] ?? 0]);
  return shape(THREE.Points, {position: new THREE.Float32BufferAttribute(numbers, 4)}, `
    attribute vec4 place;
    uniform float width, now, pixelRatio;
    void main() {
      gl_Position = place.w > now ? vec4(2, 2, 2, 1) : projectionMatrix * viewMatrix * vec4(place.xyz, 1);
      gl_PointSize = width * pixelRatio;
    }`, `
    uniform vec3 colour;
    void main() {
      float radius = length(2.0 * gl_PointCoord - 1.0);
      if (radius > 1.0) discard;
      gl_FragColor = vec4(radius > 0.75 ? 0.25 * colour : colour, 1);
    }`, {width: {value: width}, colour: {value: new THREE.Color(colour)}}, {depthTest: false});
}

// An image on the ground. It is drawn first and hides nothing.
function backdropShape(png, corners, onLoad) {
  const geometry = new THREE.BufferGeometry();
  geometry.setIndex([0, 2, 1, 2, 3, 1]);
  geometry.setAttribute('position', new THREE.Float32BufferAttribute(corners.flatMap(corner => [...corner]), 3));
  geometry.setAttribute('uv', new THREE.Float32BufferAttribute([0, 1, 1, 1, 0, 0, 1, 0], 2));
  const map = new THREE.TextureLoader().load(`data:image/png;base64,${png}`, onLoad);
  map.minFilter = THREE.LinearFilter;  // Mipmaps would need its sides to be powers of two.
  const material = new THREE.MeshBasicMaterial({map, color: '#b0b0b0', depthWrite: false, side: THREE.DoubleSide});
  return Object.assign(new THREE.Mesh(geometry, material), {frustumCulled: false});
}
