//! Source code for a scheme.

use std::path::Path;

use clap::Args;

use super::{Listener, SchemeName, SchemeRequest};
use crate::Result;
use crate::format::{CodeOptions, Language};

#[derive(Args)]
pub struct CodeRequest {
    /// A .scheme file, or the name of a built-in scheme
    pub scheme: SchemeName,
    /// Also the derivatives up to this order
    #[arg(long, value_name = "0|1|2", default_value_t = 0)]
    pub derivatives: usize,
    /// c, rust, python, glsl or wgsl, whatever the suffix [default: c on standard output]
    #[arg(long)]
    pub language: Option<Language>,
    /// A name, whose first words replace the prefix `polypatch` in C and the shaders
    #[arg(long, visible_alias = "name", allow_hyphen_values = true, value_name = "TEXT")]
    pub title: Option<String>,
    #[command(flatten)]
    pub case: SchemeRequest,
}

impl CodeRequest {
    /// The code, in the language that is asked for, or else in that of the file that it is for.
    pub fn run(&self, path: Option<&Path>, listener: &dyn Listener) -> Result<(Language, String)> {
        let language =
            self.language.map_or_else(|| path.map_or(Ok(Language::C), Language::of_path), Ok)?;
        let (scheme, polygon) = self.case.resolve(&self.scheme, listener)?;
        let options = CodeOptions { derivatives: self.derivatives, title: self.title.clone() };
        listener.working("writing the code", || {
            Ok((language, scheme.code(&polygon, language, &options)?))
        })
    }
}
