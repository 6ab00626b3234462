// Draws the surface pixel by pixel. Without WebGL it works in any browser, and any number of times on a page.

const data = JSON.parse(document.getElementById("data").textContent);

function decoded(Type, text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return new Type(bytes.buffer);
}

const [positions, normals, points] = [data.positions, data.normals, data.points].map((x) => decoded(Float32Array, x));
const [triangles, segments, edges] = [data.triangles, data.segments, data.edges].map((x) => decoded(Uint32Array, x));
const curvatures = { mean: decoded(Float32Array, data.mean.values), gaussian: decoded(Float32Array, data.gaussian.values) };

// In the order of `Side`.
const SIDES = [
  { name: "edge", colour: [31, 41, 51], width: 1.5 },
  { name: "proved G1", colour: [16, 140, 90], width: 1.5 },
  { name: "not proved", colour: [230, 30, 20], width: 4 },
  { name: "not checked", colour: [200, 140, 0], width: 1.5 },
];
const NET = [180, 69, 31];
const HIDDEN_NET = [226, 186, 168];
// A unit vector from the upper left, in the camera's axes.
const LIGHT = [-0.36, 0.48, 0.8];

function turned(vectors, [right, up, towards], scale, [dx, dy]) {
  const result = new Float32Array(vectors.length);
  for (let k = 0; k < vectors.length; k += 3) {
    const x = vectors[k], y = vectors[k + 1], z = vectors[k + 2];
    result[k] = dx + scale * (right[0] * x + right[1] * y + right[2] * z);
    result[k + 1] = dy - scale * (up[0] * x + up[1] * y + up[2] * z);
    result[k + 2] = scale * (towards[0] * x + towards[1] * y + towards[2] * z);
  }
  return result;
}

class Picture {
  constructor(width, height) {
    this.image = new ImageData(width, height);
    this.depth = new Float32Array(width * height);
    // At each pixel: the cosine between normal and light, and the curvature.
    this.light = new Float32Array(width * height);
    this.value = new Float32Array(width * height);
  }

  surface(places, normals, values) {
    const { width, height } = this.image;
    const { depth, light, value } = this;
    depth.fill(-Infinity);
    for (let t = 0; t < triangles.length; t += 3) {
      const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
      const ax = places[a], ay = places[a + 1], bx = places[b], by = places[b + 1], cx = places[c], cy = places[c + 1];
      const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
      if (area === 0) continue;
      const left = Math.max(0, Math.ceil(Math.min(ax, bx, cx))), right = Math.min(width - 1, Math.max(ax, bx, cx));
      const top = Math.max(0, Math.ceil(Math.min(ay, by, cy))), bottom = Math.min(height - 1, Math.max(ay, by, cy));
      // The picture's y runs downwards, so a triangle that faces the viewer has a negative area.
      const inverse = 1 / area, side = area < 0 ? 1 : -1;
      for (let y = top; y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const q = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) * inverse;
          const r = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) * inverse;
          const p = 1 - q - r;
          if (p < -1e-4 || q < -1e-4 || r < -1e-4) continue;
          const pixel = y * width + x, z = p * places[a + 2] + q * places[b + 2] + r * places[c + 2];
          if (z <= depth[pixel]) continue;
          const nx = p * normals[a] + q * normals[b] + r * normals[c];
          const ny = p * normals[a + 1] + q * normals[b + 1] + r * normals[c + 1];
          const nz = p * normals[a + 2] + q * normals[b + 2] + r * normals[c + 2];
          depth[pixel] = z;
          light[pixel] = side * (nx * LIGHT[0] - ny * LIGHT[1] + nz * LIGHT[2]) / (Math.sqrt(nx * nx + ny * ny + nz * nz) || 1);
          if (values) value[pixel] = p * values[a / 3] + q * values[b / 3] + r * values[c / 3];
        }
      }
    }
  }

  colour(shading, stripes) {
    const { depth, light, value } = this, bytes = this.image.data, middle = (data.colours.length - 1) / 2;
    const dark = [52, 96, 150], pale = [238, 243, 249], plain = [150, 196, 236];
    const isStriped = shading === "isophotes", isPlain = shading === "plain";
    const ambient = isStriped ? 0.6 : isPlain ? 0.42 : 0.75;
    bytes.fill(255);
    for (let pixel = 0; pixel < depth.length; pixel++) {
      if (depth[pixel] === -Infinity) continue;
      const facing = Math.max(-1, Math.min(1, light[pixel]));
      let base = plain;
      if (isStriped) base = (Math.acos(facing) * stripes) & 1 ? pale : dark;
      else if (!isPlain) base = data.colours[Math.round(middle * (1 + Math.max(-1, Math.min(1, value[pixel] || 0))))];
      const brightness = ambient + (1 - ambient) * Math.max(facing, 0);
      for (let c = 0; c < 3; c++) bytes[4 * pixel + c] = base[c] * brightness;
    }
  }

  // Where the surface is more than `slack` in front, a line takes the colour `hidden`, if there is one.
  line(places, from, to, thickness, slack, colour, hidden) {
    const { width, height, data: bytes } = this.image;
    const x = places[3 * from], y = places[3 * from + 1], z = places[3 * from + 2];
    const dx = places[3 * to] - x, dy = places[3 * to + 1] - y, dz = places[3 * to + 2] - z;
    // Only the part within the picture is walked along.
    let first = 0, last = 1;
    for (const [start, step, end] of [[x, dx, width], [y, dy, height]]) {
      const [a, b] = step ? [-start / step, (end - start) / step] : start < 0 || start > end ? [2, 2] : [0, 1];
      first = Math.max(first, Math.min(a, b));
      last = Math.min(last, Math.max(a, b));
    }
    const steps = Math.ceil((last - first) * Math.max(Math.abs(dx), Math.abs(dy))), size = Math.round(thickness);
    for (let k = 0; k <= steps && first <= last; k++) {
      const t = first + (last - first) * k / (steps || 1);
      const left = Math.round(x + t * dx - (size - 1) / 2), top = Math.round(y + t * dy - (size - 1) / 2);
      for (let row = Math.max(top, 0); row < Math.min(top + size, height); row++) {
        for (let column = Math.max(left, 0); column < Math.min(left + size, width); column++) {
          const pixel = row * width + column, ink = z + t * dz + slack >= this.depth[pixel] ? colour : hidden;
          if (ink) for (let c = 0; c < 3; c++) bytes[4 * pixel + c] = ink[c];
        }
      }
    }
  }

  // `fineness` is the number of this picture's pixels along one of the page's.
  draw({ axes, zoom, shift }, { shading, stripes, net, seams }, fineness) {
    const { width, height } = this.image;
    const scale = 0.47 * zoom * Math.min(width, height);
    const centre = [width / 2 + shift[0] * fineness, height / 2 + shift[1] * fineness];
    const places = turned(positions, axes, scale, centre);
    this.surface(places, turned(normals, axes, 1, [0, 0]), curvatures[shading]);
    this.colour(shading, stripes);
    if (net) {
      const corners = turned(points, axes, scale, centre), isFine = points.length > 900;
      for (let k = 0; k < edges.length; k += 2) {
        this.line(corners, edges[k], edges[k + 1], fineness, 3 * fineness, NET, isFine ? null : HIDDEN_NET);
      }
      for (let k = 0; !isFine && 3 * k < points.length; k++) this.line(corners, k, k, 6 * fineness, 8 * fineness, NET, HIDDEN_NET);
    }
    // Unproved seams come last, so that nothing covers them.
    for (const kind of seams ? [0, 1, 3, 2] : []) {
      const { colour, width } = SIDES[kind], thickness = segments.length > 30000 && kind !== 2 ? 1 : width * fineness;
      for (let k = 0; k < segments.length; k += 3) {
        if (segments[k + 2] === kind) this.line(places, segments[k], segments[k + 1], thickness, 2 + 2 * thickness, colour, null);
      }
    }
    return this.image;
  }
}
