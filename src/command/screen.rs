//! The start of a long result, so that its heading stays on the screen.

use std::io::{self, IsTerminal, Write};

use terminal_size::{Height, Width, terminal_size_of};

/// The rows that stay free for the command above, and for the remark and the prompt below.
const FREE_ROWS: usize = 6;
/// So many rows are shown however small the screen is.
const LEAST_ROWS: usize = 16;

/// Keeps the lines that fit on the screen, and counts the others.
pub struct Screen {
    columns: usize,
    free_rows: usize,
    shown: Vec<u8>,
    /// The line that is being written.
    line: Vec<u8>,
    hidden: usize,
}

impl Screen {
    /// Standard output's screen, if it is a terminal.
    pub fn of_stdout() -> Option<Self> {
        io::stdout().is_terminal().then_some(())?;
        let (Width(columns), Height(rows)) =
            terminal_size_of(io::stdout()).unwrap_or((Width(80), Height(24)));
        let free_rows = usize::from(rows).saturating_sub(FREE_ROWS).max(LEAST_ROWS);
        Some(Self {
            columns: columns.into(),
            free_rows,
            shown: Vec::new(),
            line: Vec::new(),
            hidden: 0,
        })
    }

    fn end_line(&mut self) {
        let rows = String::from_utf8_lossy(&self.line)
            .trim_end()
            .chars()
            .count()
            .div_ceil(self.columns)
            .max(1);
        if self.hidden == 0 && rows <= self.free_rows {
            self.free_rows -= rows;
            self.shown.append(&mut self.line);
        } else {
            self.hidden += 1;
            self.line.clear();
        }
    }

    /// Writes what fits, and how to get the rest.
    pub fn show(mut self, out: &mut dyn Write) -> io::Result<()> {
        if !self.line.is_empty() {
            self.end_line();
        }
        out.write_all(&self.shown)?;
        match self.hidden {
            0 => Ok(()),
            1 => writeln!(out, "… and 1 more line. {ADVICE}"),
            count => writeln!(out, "… and {count} more lines. {ADVICE}"),
        }
    }
}

const ADVICE: &str = "Add `-o -` to see all, or `-o FILE.txt` to save it.";

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for part in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(part);
            if part.ends_with(b"\n") {
                self.end_line();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
