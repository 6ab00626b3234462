// Draws the surface pixel by pixel. Without WebGL it works in any browser, and any number of times on a page.

const NET = [180, 69, 31];
const HIDDEN_NET = [226, 186, 168];
const CHOSEN = [255, 0, 200];
const HIDDEN_CHOSEN = [255, 190, 240];
// A unit vector from the upper left, in the camera's axes.
const LIGHT = [-0.36, 0.48, 0.8];
// The number of steps in which the cosine between the normal and the light is coloured.
const SHADES = 16384;

const packed = ([red, green, blue]) => 255 << 24 | blue << 16 | green << 8 | red;
const WHITE = packed([255, 255, 255]), NO_CURVATURE = packed([150, 150, 150]);
const SCALE = Int32Array.from(data.colours, packed);

// Writes the pixel and the depth of each point. Each row of `matrix` has three factors and a shift.
function project(vectors, matrix, result) {
  for (let c = 0; c < 3; c++) {
    const x = matrix[4 * c], y = matrix[4 * c + 1], z = matrix[4 * c + 2], shift = matrix[4 * c + 3];
    for (let k = 0; k < vectors.length; k += 3) result[k + c] = x * vectors[k] + y * vectors[k + 1] + z * vectors[k + 2] + shift;
  }
  return result;
}

function remembered(make) {
  const known = new Map();
  return (key) => known.get(key) ?? known.set(key, make(key)).get(key);
}

// The colour at each cosine, with so many stripes or with none.
const shadesOf = remembered((stripes) => Int32Array.from({ length: SHADES + 1 }, (_, k) => {
  const facing = 2 * k / SHADES - 1, ambient = stripes ? 0.6 : 0.42;
  const base = !stripes ? [150, 196, 236] : (Math.acos(facing) * stripes) & 1 ? [238, 243, 249] : [52, 96, 150];
  return packed(base.map((channel) => channel * (ambient + (1 - ambient) * Math.max(facing, 0))));
}));

// A triangle cut into level² flat ones: the places of their corners, the weights there, and the corners of each.
const gridOf = remembered((level) => {
  const places = [], corners = [], index = (i, j) => i * (2 * level + 3 - i) / 2 + j;
  for (let i = 0; i <= level; i++) {
    for (let j = 0; i + j <= level; j++) {
      places.push([i / level, j / level]);
      if (i + j < level) corners.push(index(i, j), index(i + 1, j), index(i, j + 1));
      if (i + j < level - 1) corners.push(index(i + 1, j), index(i + 1, j + 1), index(i, j + 1));
    }
  }
  const weights = Float64Array.from(places.flatMap(([q, r]) => [...lagrange(q, r, new Float64Array(10))]));
  return { places: Float64Array.from(places.flat()), weights, corners: Uint32Array.from(corners) };
});

const linesOf = remembered((kind) => [...data.lines.keys()].filter((k) => data.lines[k][0] === kind));
const projected = new Float32Array(positions.length), projectedNet = new Float32Array(points.length);
const visible = new Uint32Array(triangles.length);

class Picture {
  constructor(width, height) {
    [this.width, this.height, this.image] = [width, height, new ImageData(width, height)];
    this.pixels = new Int32Array(this.image.data.buffer);
    // At each pixel: the triangle counted from 1, which is negative if it is seen from behind; and the place in it.
    this.triangle = new Int32Array(width * height);
    [this.depth, this.q, this.r] = [0, 1, 2].map(() => new Float32Array(width * height));
  }

  // Fills one flat triangle. `at` has the pixel and the depth of its corners a, b and c, and `places` their places.
  fill(triangle, at, places, a, b, c) {
    const { width, height, depth, q, r } = this;
    const ax = at[3 * a], ay = at[3 * a + 1], bx = at[3 * b] - ax, by = at[3 * b + 1] - ay, cx = at[3 * c] - ax, cy = at[3 * c + 1] - ay;
    const top = Math.max(0, Math.ceil(ay + Math.min(0, by, cy))), bottom = Math.min(height - 1, ay + Math.max(0, by, cy));
    const left = Math.max(0, Math.ceil(ax + Math.min(0, bx, cx))), right = Math.min(width - 1, ax + Math.max(0, bx, cx));
    const area = bx * cy - by * cx;
    if (!(top <= bottom && left <= right) || area === 0) return;
    // The picture's y runs downwards, so a triangle that faces the viewer has a negative area.
    const mark = area < 0 ? triangle + 1 : -triangle - 1, marks = this.triangle;
    const az = at[3 * a + 2], bz = at[3 * b + 2] - az, cz = at[3 * c + 2] - az;
    const aq = places[2 * a], bq = places[2 * b] - aq, cq = places[2 * c] - aq;
    const ar = places[2 * a + 1], br = places[2 * b + 1] - ar, cr = places[2 * c + 1] - ar;
    const sx = cy / area, sy = -cx / area, tx = -by / area, ty = bx / area;
    for (let y = top; y <= bottom; y++) {
      let s = (left - ax) * sx + (y - ay) * sy, t = (left - ax) * tx + (y - ay) * ty, wasInside = false;
      for (let pixel = y * width + left, end = y * width + right; pixel <= end; pixel++, s += sx, t += tx) {
        if (s < -1e-3 || t < -1e-3 || s + t > 1.001) {
          if (wasInside) break;
          continue;
        }
        wasInside = true;
        const z = az + s * bz + t * cz;
        if (z > depth[pixel]) depth[pixel] = z, marks[pixel] = mark, q[pixel] = aq + s * bq + t * cq, r[pixel] = ar + s * br + t * cr;
      }
    }
  }

  // Cuts the triangles that may be in the picture into at most `budget` flat ones, of about `step` pixels.
  // All are cut alike, so that no crack opens between two. Returns into how many parts an edge is cut.
  surface(step, budget) {
    let count = 0, largest = 0;
    for (let triangle = 0; triangle < triangles.length; triangle++) {
      let left = Infinity, right = -Infinity, top = Infinity, bottom = -Infinity;
      for (let k = 0; k < 3; k++) {
        const node = 3 * nodes[10 * triangle + k], x = projected[node], y = projected[node + 1];
        left = Math.min(left, x), right = Math.max(right, x), top = Math.min(top, y), bottom = Math.max(bottom, y);
      }
      // A curved triangle may bulge out of the box of its corners.
      const size = Math.max(right - left, bottom - top), margin = size / 2;
      if (right + margin < 0 || left - margin > this.width || bottom + margin < 0 || top - margin > this.height) continue;
      visible[count++] = triangle;
      if (size > largest) largest = size;
    }
    const level = Math.max(1, Math.min(48, Math.ceil(largest / step), Math.floor(Math.sqrt(budget / count))));
    const { places, weights, corners } = gridOf(level), at = new Float64Array(places.length / 2 * 3);
    this.depth.fill(-Infinity), this.triangle.fill(0);
    for (let k = 0; k < count; k++) {
      const triangle = visible[k];
      for (let point = 0; 3 * point < at.length; point++) {
        let x = 0, y = 0, z = 0;
        for (let n = 0, used = level > 1 ? 10 : 3; n < used; n++) {
          const weight = weights[10 * point + n], node = 3 * nodes[10 * triangle + n];
          x += weight * projected[node], y += weight * projected[node + 1], z += weight * projected[node + 2];
        }
        at[3 * point] = x, at[3 * point + 1] = y, at[3 * point + 2] = z;
      }
      for (let c = 0; c < corners.length; c += 3) this.fill(triangle, at, places, corners[c], corners[c + 1], corners[c + 2]);
    }
    return level;
  }

  // `towards` is the direction of the light, in the surface's own axes.
  light(shades, towards) {
    const { pixels, triangle, q, r } = this, weights = new Float64Array(10), lx = towards[0], ly = towards[1], lz = towards[2];
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      const mark = triangle[pixel];
      if (mark === 0) continue;
      lagrange(q[pixel], r[pixel], weights);
      let x = 0, y = 0, z = 0;
      for (let k = 0, first = 10 * Math.abs(mark) - 10; k < 10; k++) {
        const node = 3 * nodes[first + k], weight = weights[k];
        x += weight * normals[node], y += weight * normals[node + 1], z += weight * normals[node + 2];
      }
      const facing = (x * lx + y * ly + z * lz) / (Math.sqrt(x * x + y * y + z * z) || 1);
      pixels[pixel] = shades[(1 + (mark > 0 ? facing : -facing)) * (SHADES / 2) | 0];
    }
  }

  // There is no light on these colours, so that they are the legend's.
  curvature({ shares, limit, range: [low, high] }) {
    const { pixels, triangle, q, r } = this, weights = new Float64Array(10), last = SCALE.length - 1;
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      if (triangle[pixel] === 0) continue;
      const value = limit * shareAt(shares, Math.abs(triangle[pixel]) - 1, lagrange(q[pixel], r[pixel], weights));
      const place = (value - low) / (high - low);
      pixels[pixel] = Number.isNaN(place) ? NO_CURVATURE : SCALE[Math.max(0, Math.min(1, place)) * last + 0.5 | 0];
    }
  }

  // Where the surface is more than `slack` in front, a segment takes the colour `hidden`, unless that is 0.
  segment(x, y, z, dx, dy, dz, { size, slack, colour, hidden }) {
    const { width, height, pixels, depth } = this;
    // Only the part within the picture is walked along.
    const a = -x / (dx || 1e-9), b = (width - x) / (dx || 1e-9), c = -y / (dy || 1e-9), d = (height - y) / (dy || 1e-9);
    const first = Math.max(0, Math.min(a, b), Math.min(c, d)), last = Math.min(1, Math.max(a, b), Math.max(c, d));
    const steps = Math.ceil((last - first) * Math.max(Math.abs(dx), Math.abs(dy)));
    for (let k = 0; k <= steps && first <= last; k++) {
      const t = first + (last - first) * k / (steps || 1), near = z + t * dz + slack;
      const left = Math.round(x + t * dx - (size - 1) / 2), top = Math.round(y + t * dy - (size - 1) / 2);
      for (let row = Math.max(top, 0); row < Math.min(top + size, height); row++) {
        for (let pixel = row * width + Math.max(left, 0), end = row * width + Math.min(left + size, width); pixel < end; pixel++) {
          const ink = near >= depth[pixel] ? colour : hidden;
          if (ink) pixels[pixel] = ink;
        }
      }
    }
  }

  // Each four samples of a line are the edge of a triangle, and are cut as that is.
  line(line, level, pen) {
    const { weights } = gridOf(level), start = line * (data.resolution + 1);
    for (let k = start; k < start + data.resolution; k += 3) {
      const a = 3 * linePoints[k], b = 3 * linePoints[k + 1], c = 3 * linePoints[k + 2], d = 3 * linePoints[k + 3], at = projected;
      let x = at[a], y = at[a + 1], z = at[a + 2];
      // The grid starts with the edge from the triangle's first corner to its third.
      for (let w = 10; w <= 10 * level; w += 10) {
        const wa = weights[w], wb = weights[w + 8], wc = weights[w + 7], wd = weights[w + 2];
        const dx = wa * at[a] + wb * at[b] + wc * at[c] + wd * at[d] - x;
        const dy = wa * at[a + 1] + wb * at[b + 1] + wc * at[c + 1] + wd * at[d + 1] - y;
        const dz = wa * at[a + 2] + wb * at[b + 2] + wc * at[c + 2] + wd * at[d + 2] - z;
        this.segment(x, y, z, dx, dy, dz, pen);
        x += dx, y += dy, z += dz;
      }
    }
  }

  net(at, pen) {
    const isFine = points.length > 900, [edge, dot] = [pen(1, NET, isFine ? null : HIDDEN_NET), pen(6, NET, HIDDEN_NET)];
    for (let k = 0; k < edges.length; k += 2) {
      const a = 3 * edges[k], b = 3 * edges[k + 1];
      this.segment(at[a], at[a + 1], at[a + 2], at[b] - at[a], at[b + 1] - at[a + 1], at[b + 2] - at[a + 2], edge);
    }
    for (let k = 0; !isFine && k < at.length; k += 3) this.segment(at[k], at[k + 1], at[k + 2], 0, 0, 0, dot);
  }

  // `fineness` is the number of this picture's pixels along one of the page's.
  draw({ axes, zoom, target }, { shading, stripes, net, seams, chosen }, fineness, isMoving) {
    const scale = 0.47 * zoom * Math.min(this.width, this.height), middle = [this.width / 2, this.height / 2, 0];
    const matrix = Float64Array.from(axes.flatMap((axis, c) => {
      const row = axis.map((x) => (c === 1 ? -scale : scale) * x);
      return [...row, middle[c] - row.reduce((sum, x, k) => sum + x * target[k], 0)];
    }));
    project(positions, matrix, projected);
    const level = isMoving ? this.surface(12, 30000) : this.surface(6, 500000);
    this.pixels.fill(WHITE);
    const towards = Float64Array.from([0, 1, 2], (c) => LIGHT.reduce((sum, share, k) => sum + share * axes[k][c], 0));
    if (curvatures[shading]) this.curvature(curvatures[shading]);
    else this.light(shadesOf(shading === "plain" ? 0 : stripes), towards);
    const pen = (width, colour, hidden) => {
      const size = Math.max(1, Math.round(width * fineness));
      return { size, slack: 2 + 2 * size, colour: packed(colour), hidden: hidden ? packed(hidden) : 0 };
    };
    if (net) this.net(project(points, matrix, projectedNet), pen);
    // Where patches are small on the screen, the lines between them thin out, so that they do not cover them.
    const share = Math.min(1, Math.max(0.3, scale / fineness / Math.sqrt(faces.length) / 16));
    for (const [kind, { colour, width }] of seams ? Object.entries(KINDS) : []) {
      const own = pen(Math.max(width * share, width / 2 - 0.3), colour);
      for (const line of linesOf(kind)) this.line(line, level, own);
    }
    if (chosen !== null) this.line(chosen, level, pen(6, CHOSEN, HIDDEN_CHOSEN));
    return this.image;
  }

  // The point of the surface at a place of the picture, given as shares of its width and height.
  pointAt(x, y) {
    const pixel = Math.round(y * this.height) * this.width + Math.min(this.width - 1, Math.round(x * this.width));
    return this.triangle[pixel] ? pointAt(Math.abs(this.triangle[pixel]) - 1, this.q[pixel], this.r[pixel]) : null;
  }
}
