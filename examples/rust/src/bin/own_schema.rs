//! Uses the types that build.rs generates from order.xsd.

mod order {
    include!(concat!(env!("OUT_DIR"), "/order.rs"));
}

use kfm_runtime::jiff::civil::date;
use kfm_runtime::{Document, Options};
use order::{Line, Order, Price};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let line = Line::new("Kaffe", Price::new("SEK", "12.50".parse()?));
    let mut order = Order::new(date(2026, 9, 15), [line]);
    order.build(&Options::new())?.write_to(std::io::stdout())?;

    order.line[0].item = "Far too long a name".into();
    if let Err(refusal) = order.build(&Options::new()) {
        println!("{refusal}");
    }
    Ok(())
}
