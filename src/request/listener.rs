//! What a request says besides its result.

use std::sync::Mutex;

use itertools::Itertools;

/// Takes the number of further steps that are done. Dropping it ends the stage.
pub type Stage = Box<dyn Fn(usize) + Sync>;

/// Gets a request's notes as they arise, so that none is lost to an error or waits for a long job.
pub trait Listener: Sync {
    /// Something was changed, ignored, or may be meant otherwise.
    fn note(&self, note: &str);

    /// A finding on the way to the result.
    fn remark(&self, remark: &str) {
        self.note(remark);
    }

    /// A property of the result is not proved.
    fn unproved(&self, property: &str, verdict: &crate::prove::Verdict) {
        self.remark(&format!("{property} is {verdict}"));
    }

    /// A long part of the work begins, whose number of steps may be known.
    fn stage(&self, _what: &str, _steps: Option<usize>) -> Stage {
        Box::new(|_| ())
    }
}

impl dyn Listener + '_ {
    pub fn notes(&self, notes: impl IntoIterator<Item = impl AsRef<str>>) {
        notes.into_iter().for_each(|note| self.note(note.as_ref()));
    }

    /// Runs a job of unknown length as a stage.
    pub fn working<T>(&self, what: &str, job: impl FnOnce() -> T) -> T {
        let _stage = self.stage(what, None);
        job()
    }
}

/// Keeps the notes for later.
#[derive(Default)]
pub struct Notes(Mutex<Vec<String>>);

impl Listener for Notes {
    fn note(&self, note: &str) {
        self.0.lock().into_iter().for_each(|mut notes| notes.push(note.into()));
    }
}

impl Notes {
    /// Each note once.
    pub fn into_vec(self) -> Vec<String> {
        self.0.into_inner().unwrap_or_default().into_iter().unique().collect()
    }
}
