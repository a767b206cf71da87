//! Lists the findings in a file of applications, and then its references, without holding it in memory.

use std::fs::File;

use kfm_filing::bf_ansokan::v1_3::{FORMAT, IngivarfilAnsokanOmBetalningsforelaggande};
use kfm_filing::{HasHandlingar, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give a file")?;
    let report = FORMAT.validate(File::open(&path)?, &Options::new())?;
    for finding in &report.findings {
        println!("{path}:{finding}");
    }
    for ansokan in IngivarfilAnsokanOmBetalningsforelaggande::stream(File::open(&path)?)? {
        println!("{}", ansokan?.referensnummer.unwrap_or_default());
    }
    Ok(())
}
