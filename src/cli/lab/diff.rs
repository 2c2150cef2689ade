//! `lightlab diff`

use std::path::PathBuf;

use super::complain;
use super::terminal::table;
use crate::cli::output::{print, print_json};
use crate::data::FileFormat;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Files, write_atomic};
use crate::lab::metrics::{self, Threshold};
use crate::lab::{Picture, figure};

const EXAMPLES: &str = "Examples:
  lightlab diff test.exr reference.exr --out flip.png
  lightlab diff new.png golden.png --threshold 0.02 --threshold ssim=0.95";

/// Measure how far a picture is from a reference
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// An EXR or HDR file, measured with HDR-FLIP, or a PNG, JPEG or WebP file, measured with LDR-FLIP
    test: PathBuf,
    /// A file of the same size and kind
    reference: PathBuf,
    /// Prints JSON: flip, rmse, relmse, psnr, ssim, energy
    #[arg(long)]
    json: bool,
    /// Writes the FLIP map as a PNG
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Exits with 1 if a metric is worse than this. A bare number is for FLIP; may be given many times
    #[arg(long, value_name = "[METRIC=]LIMIT")]
    threshold: Vec<Threshold>,
}

pub fn run(args: &Args) -> Result<()> {
    if args.out.as_ref().is_some_and(|file| FileFormat::of(file) != Ok(FileFormat::Png)) {
        return Err(Diagnostic::error("the FLIP map is a PNG, so --out must end in .png"));
    }
    let files = Files::default();
    let (test, reference) = (Picture::read(&files, &args.test)?, Picture::read(&files, &args.reference)?);
    let (scores, map) = metrics::score(&test, &reference).map_err(|error| error.in_file(&args.test))?;
    if let Some(file) = &args.out {
        write_atomic(file, &map.colored().png()?)?;
    }
    if args.json {
        print_json(&serde_json::json!(scores))?;
    } else {
        print(table(&Vec::from_iter(
            scores.iter().map(|(metric, value)| vec![metric.title().into(), figure(*value)]),
        )))?;
    }
    complain(args.threshold.iter().filter_map(|threshold| threshold.violation(&scores)).collect())
}
