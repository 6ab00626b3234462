// The surface as cubic triangles. Each interpolates ten samples, of which neighbours share those on
// their common edge. So positions and normals have no gaps, and are smooth at any zoom.

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);

function decoded(Type, text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return new Type(bytes.buffer);
}

const [positions, normals, domains, points] = [data.positions, data.normals, data.domains, data.points].map((x) => decoded(Float32Array, x));
const [linePoints, edges] = [data.linePoints, data.edges].map((x) => decoded(Uint32Array, x));
// Each curvature is kept as a share of its `limit`, which keeps it within single precision.
const curvatures = Object.fromEntries(["mean", "gaussian"].map((name) => [name, { limit: data[name].limit, shares: decoded(Float32Array, data[name].shares) }]));

// Later kinds are drawn over earlier ones.
const KINDS = {
  edge: { name: "edge", colour: [31, 41, 51], width: 1.5 },
  face: { name: "edge of a B-spline face", colour: [31, 41, 51], width: 1 },
  unchecked: { name: "not checked", colour: [130, 138, 148], width: 1.5 },
  g2: { name: "proved G2", colour: [140, 60, 200], width: 1.5 },
  g1: { name: "proved G1", colour: [16, 140, 90], width: 1.5 },
  crease: { name: "crease", colour: [0, 0, 0], width: 3 },
  undecided: { name: "G1 undecided", colour: [240, 150, 0], width: 4 },
  refuted: { name: "G1 refuted", colour: [230, 30, 20], width: 4 },
};

// The places of a triangle's samples, in thirds of its first two edges.
const NODES = [[0, 0], [3, 0], [0, 3], [1, 0], [2, 0], [2, 1], [1, 2], [0, 2], [0, 1], [1, 1]];

// Writes the Lagrange polynomials of those places at the point (q, r).
function lagrange(q, r, weights) {
  const p = 1 - q - r, a = 3 * p - 1, b = 3 * q - 1, c = 3 * r - 1;
  weights[0] = 0.5 * p * a * (a - 1), weights[1] = 0.5 * q * b * (b - 1), weights[2] = 0.5 * r * c * (c - 1);
  weights[3] = 4.5 * p * q * a, weights[4] = 4.5 * p * q * b;
  weights[5] = 4.5 * q * r * b, weights[6] = 4.5 * q * r * c;
  weights[7] = 4.5 * r * p * c, weights[8] = 4.5 * r * p * a;
  weights[9] = 27 * p * q * r;
  return weights;
}

// A face's samples lie in rings about its centre, and each side has a sector of them. A triangle
// starts at the place (x, y) of its sector, and runs from there forwards or backwards.
const faces = [], triangles = [], samples = [];
{
  const [numbers, count] = [decoded(Uint32Array, data.faces), data.resolution];
  for (let k = 0, first = 0, domain = 0; k < numbers.length; k += 4) {
    const [sides, patch, piece, isFlipped] = numbers.subarray(k, k + 4), face = { sides, patch, piece, isFlipped, first, domain };
    const before = (ring) => (ring ? 1 + sides * ring * (ring - 1) / 2 : 0);
    const add = (sector, x, y, way) => {
      triangles.push({ face, sector, x, y, way });
      for (const [i, j] of NODES) {
        const ring = x + y + way * (i + j);
        samples.push(first + before(ring) + (ring && (sector * ring + y + way * j) % (sides * ring)));
      }
    };
    for (let sector = 0; sector < sides; sector++) {
      for (let x = 0; x < count; x += 3) {
        for (let y = 0; x + y < count; y += 3) {
          add(sector, x, y, 1);
          if (x + y + 3 < count) add(sector, x + 3, y + 3, -1);
        }
      }
    }
    faces.push(face);
    first += before(count + 1), domain += 2 * (sides + 1);
  }
}
const nodes = Uint32Array.from(samples.splice(0));

// A curvature's share at a point of a triangle. It stays between the samples, since a cubic would overshoot at a spike.
function shareAt(shares, triangle, weights) {
  let sum = 0, least = Infinity, most = -Infinity;
  for (let k = 0; k < 10; k++) {
    const share = shares[nodes[10 * triangle + k]];
    sum += weights[k] * share;
    if (share < least) least = share;
    if (share > most) most = share;
  }
  return sum < least ? least : sum > most ? most : sum;
}

// What there is to say of the point (q, r) of a triangle.
function pointAt(triangle, q, r) {
  const { face, sector, x, y, way } = triangles[triangle], weights = lagrange(q, r, new Float64Array(10));
  const coordinate = (c) => weights.reduce((sum, weight, k) => sum + weight * positions[3 * nodes[10 * triangle + k] + c], 0);
  const [a, b] = [x + 3 * way * q, y + 3 * way * r].map((steps) => steps / data.resolution);
  const corner = (k, c) => domains[face.domain + 2 * k + c];
  const place = [0, 1].map((c) => (1 - a - b) * corner(0, c) + a * corner(1 + sector, c) + b * corner(1 + (sector + 1) % face.sides, c));
  const [mean, gaussian] = Object.values(curvatures).map(({ shares, limit }) => limit * shareAt(shares, triangle, weights));
  return { face, place, mean, gaussian, position: [0, 1, 2].map((c) => data.middle[c] + data.radius * coordinate(c)) };
}

// A number to some digits. What is below those digits of `scale` is rounding, and is left out.
function rounded(value, digits, scale = 0) {
  if (!Number.isFinite(value)) return "undefined";
  const unit = 10 ** (Math.floor(Math.log10(scale)) - digits);
  return String(+(unit ? Math.round(value / unit) * unit : value).toPrecision(scale ? 12 : digits));
}
