//! Triangle meshes as OBJ, PLY and STL. All three stream.

use std::io::Write;
use std::path::Path;
use std::str::FromStr;

use crate::cancel::checkpoint;
use crate::error::ensure;
use crate::float::{ControlNet, Tessellation, Vertex};
use crate::vector::{cross, sub, unit};
use crate::{Error, Result, parallel};

/// A format for triangle meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// `obj`: text, with positions as doubles.
    Obj,
    /// `ply`: binary, with positions as doubles.
    Ply,
    /// `stl`: binary, in single precision, with a normal for each triangle and no control net.
    Stl,
}

impl MeshFormat {
    /// Returns the format that a file's suffix names, in upper or lower case.
    pub fn of_path(path: &Path) -> Result<Self> {
        let suffix = path.extension().unwrap_or_default().to_string_lossy();
        Self::from_str(&suffix).map_err(|error| error.in_file(path))
    }
}

impl FromStr for MeshFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_lowercase().as_str() {
            "obj" => Ok(Self::Obj),
            "ply" => Ok(Self::Ply),
            "stl" => Ok(Self::Stl),
            _ => Err(Error::unknown("mesh format", name, ["obj", "ply", "stl"])),
        }
    }
}

/// Triangles to write between two reports of progress.
const STEP: usize = 1 << 16;

fn append<const COUNT: usize>(text: &mut Vec<u8>, parts: [&str; COUNT]) {
    parts.iter().for_each(|part| text.extend(part.as_bytes()));
}

impl Tessellation {
    /// Writes the mesh with its normals, and a control `net` as lines if one is given.
    ///
    /// `progress` is told of each further batch of what is written; all batches add up to the
    /// number of vertices and triangles.
    pub fn write(
        &self,
        out: &mut dyn Write,
        format: MeshFormat,
        net: Option<&ControlNet>,
        progress: &dyn Fn(usize),
    ) -> Result<()> {
        ensure!(
            format != MeshFormat::Stl || net.is_none(),
            "STL has no lines for a control net; write .obj or .ply"
        );
        let empty = ControlNet::default();
        match format {
            MeshFormat::Obj => self.obj(out, net.unwrap_or(&empty), progress),
            MeshFormat::Ply => self.ply(out, net.unwrap_or(&empty), progress),
            MeshFormat::Stl => self.stl(out, progress),
        }
    }

    fn each_batch_of_triangles(
        &self,
        progress: &dyn Fn(usize),
        mut write: impl FnMut(&[[usize; 3]]) -> Result<()>,
    ) -> Result<()> {
        let mut triangles = self.triangles();
        loop {
            checkpoint();
            let batch: Vec<_> = triangles.by_ref().take(STEP).collect();
            if batch.is_empty() {
                return Ok(());
            }
            write(&batch)?;
            progress(batch.len());
        }
    }

    fn obj(&self, out: &mut dyn Write, net: &ControlNet, progress: &dyn Fn(usize)) -> Result<()> {
        /// Formatting takes longer than evaluating, so it runs on all cores too.
        fn lines<T: Sync>(
            out: &mut dyn Write,
            items: &[T],
            line: impl Fn(&mut Vec<u8>, &T) -> std::io::Result<()> + Sync,
        ) -> Result<()> {
            let text = |items: &[T]| {
                let mut text = Vec::new();
                items.iter().try_for_each(|item| line(&mut text, item)).map(|()| text)
            };
            for text in parallel::map(items.chunks(4096), text) {
                out.write_all(&text?)?;
            }
            Ok(())
        }
        writeln!(out, "o surface")?;
        self.for_each_vertex(|vertices| {
            lines(out, vertices, |text, &Vertex { position, normal }| {
                let mut digits = zmij::Buffer::new();
                for (before, x) in ["v ", " ", " "].into_iter().zip(position) {
                    append(text, [before, digits.format(x)]);
                }
                for (before, x) in ["\nvn ", " ", " "].into_iter().zip(normal) {
                    append(text, [before, digits.format(x as f32)]);
                }
                writeln!(text)
            })
            .map(|()| progress(vertices.len()))
        })?;
        self.each_batch_of_triangles(progress, |triangles| {
            lines(out, triangles, |text, triangle| {
                let mut digits = itoa::Buffer::new();
                text.push(b'f');
                for vertex in triangle {
                    let number = digits.format(vertex + 1);
                    append(text, [" ", number, "//", number]);
                }
                writeln!(text)
            })
        })?;
        if !net.points.is_empty() {
            writeln!(out, "o control-net")?;
        }
        let first = self.vertex_count() + 1;
        lines(out, &net.points, |text, [x, y, z]| {
            // Some readers need a normal for every vertex.
            writeln!(text, "v {x:?} {y:?} {z:?}\nvn 0.0 0.0 0.0")
        })?;
        lines(out, &net.edges, |text, [a, b]| writeln!(text, "l {} {}", first + a, first + b))
    }

    fn ply(&self, out: &mut dyn Write, net: &ControlNet, progress: &dyn Fn(usize)) -> Result<()> {
        writeln!(out, "ply\nformat binary_little_endian 1.0")?;
        writeln!(out, "element vertex {}", self.vertex_count() + net.points.len())?;
        writeln!(out, "property double x\nproperty double y\nproperty double z")?;
        writeln!(out, "property float nx\nproperty float ny\nproperty float nz")?;
        writeln!(out, "element face {}", self.triangle_count() + net.edges.len())?;
        writeln!(out, "property list uchar int vertex_indices\nend_header")?;
        let mut write_vertices = |vertices: &[Vertex]| {
            let mut bytes = Vec::with_capacity(36 * vertices.len());
            for Vertex { position, normal } in vertices {
                bytes.extend(position.map(f64::to_le_bytes).as_flattened());
                bytes.extend(normal.map(|n| (n as f32).to_le_bytes()).as_flattened());
            }
            out.write_all(&bytes)
        };
        self.for_each_vertex(|vertices| {
            Ok(write_vertices(vertices).map(|()| progress(vertices.len()))?)
        })?;
        let points = net.points.iter().map(|&position| Vertex { position, normal: [0.0; 3] });
        write_vertices(&points.collect::<Vec<_>>())?;
        self.each_batch_of_triangles(progress, |triangles| {
            let mut bytes = Vec::with_capacity(13 * triangles.len());
            for triangle in triangles {
                bytes.push(3);
                bytes.extend(triangle.map(|vertex| (vertex as u32).to_le_bytes()).as_flattened());
            }
            Ok(out.write_all(&bytes)?)
        })?;
        let first = self.vertex_count();
        // As faces of two vertices, since some readers refuse a file that has edge elements.
        net.edges.iter().try_for_each(|ends| {
            let ends = ends.map(|end| ((first + end) as u32).to_le_bytes());
            Ok(out.write_all(&[&[2], ends.as_flattened()].concat())?)
        })
    }

    fn stl(&self, out: &mut dyn Write, progress: &dyn Fn(usize)) -> Result<()> {
        write!(out, "{:80}", "binary STL from polypatch")?;
        out.write_all(&(self.triangle_count() as u32).to_le_bytes())?;
        self.for_each_triangle(|triangles| {
            let mut bytes = Vec::with_capacity(50 * triangles.len());
            for &[a, b, c] in triangles {
                let singles = [unit(cross(sub(b, a), sub(c, a))).unwrap_or_default(), a, b, c]
                    .map(|vector| vector.map(|x| x as f32));
                let singles = singles.as_flattened();
                ensure!(
                    singles.iter().all(|x| x.is_finite()),
                    "a coordinate is too large for STL's single precision; write .obj or .ply"
                );
                bytes.extend(singles.iter().flat_map(|x| x.to_le_bytes()).chain([0, 0]));
            }
            progress(triangles.len());
            Ok(out.write_all(&bytes)?)
        })?;
        progress(self.vertex_count());
        Ok(())
    }
}
