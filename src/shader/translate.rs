//! Checking that a shader can be given to every back end.

use naga::back::{hlsl, msl, pipeline_constants, spv};

use super::reflect::undecorate;
use super::{Shader, compose};
use crate::diagnostic::{Diagnostic, Result};

impl Shader {
    /// Translates one entry point to SPIR-V, MSL and HLSL.
    pub fn check_translations(&self, entry: &str, folded: bool) -> Result<()> {
        let refuse = |language: &str, why: String| {
            let message = format!("`{entry}` cannot be translated to {language}: {}", undecorate(&why));
            self.point_at(Diagnostic::error(message), entry)
        };
        let module = self.module_for(&[entry], folded);
        let info = compose::validate(&module).map_err(|why| refuse("any language", why))?;
        let (module, info) = pipeline_constants::process_overrides(&module, &info, None, &Default::default())
            .map_err(|error| refuse("any language", error.to_string()))?;

        let options = spv::Options { lang_version: (1, 4), ..Default::default() };
        spv::write_vec(&module, &info, &options, None).map_err(|error| refuse("SPIR-V", error.to_string()))?;

        let options = msl::Options { lang_version: (3, 1), ..Default::default() };
        let (_, written) = msl::write_string(&module, &info, &options, &Default::default())
            .map_err(|error| refuse("MSL", error.to_string()))?;
        if let Some(error) = written.entry_point_names.into_iter().find_map(std::result::Result::err) {
            return Err(refuse("MSL", error.to_string()));
        }

        let options = hlsl::Options { shader_model: hlsl::ShaderModel::V6_5, ..Default::default() };
        let written = hlsl::Writer::new(&mut String::new(), &options, &Default::default())
            .write(&module, &info, None)
            .map_err(|error| refuse("HLSL", error.to_string()))?;
        let failure = written.entry_point_names.into_iter().find_map(std::result::Result::err);
        failure.map_or(Ok(()), |error| Err(refuse("HLSL", error.to_string())))
    }
}
