//! `kfm-pack MODULE PAGE` writes kfm.html to `PAGE`. It is run in the top folder, by `web/build`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use wasm_bindgen_cli_support::Bindgen;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn read(path: &str) -> Result<Vec<u8>> {
    fs::read(path).map_err(|error| format!("{path}: {error}").into())
}

fn base64(bytes: &[u8]) -> String {
    base64_simd::STANDARD.encode_to_string(bytes)
}

/// A page on disk cannot import, so its modules are put one after the other.
fn without_imports(script: &str) -> String {
    let lines = script.lines().filter(|line| !line.starts_with("import "));
    lines.map(|line| format!("{}\n", line.strip_prefix("export ").unwrap_or(line))).collect()
}

/// `template` with each `{{KIND NAME}}` replaced by what `part` makes of it.
fn filled(template: &str, part: impl Fn(&str, &str) -> Result<String>) -> Result<String> {
    let mut pieces = template.split("{{");
    let mut page = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (slot, rest) = piece.split_once("}}").ok_or("a {{ is not closed")?;
        let (kind, name) = slot.split_once(' ').unwrap_or((slot, ""));
        let text = part(kind, name)?;
        if text.contains("</script") || text.contains("<!--") {
            return Err(format!("{slot} would end its element").into());
        }
        page.push_str(&text);
        page.push_str(rest);
    }
    Ok(page)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [module, page] = &arguments[..] else { return Err("usage: kfm-pack MODULE PAGE".into()) };
    let mut bound = Bindgen::new()
        .input_path(module)
        .no_modules(true)?
        .typescript(false)
        .remove_name_section(true)
        .generate_output()?;
    let compressed = miniz_oxide::deflate::compress_to_vec_zlib(&bound.wasm_mut().emit_wasm(), 7);
    let html = filled(&String::from_utf8(read("web/page/template.html")?)?, |kind, path| match kind {
        "module" => Ok(base64(&compressed)),
        "bindings" => Ok(bound.js().into()),
        "style" => Ok(String::from_utf8(read(path)?)?),
        "script" => Ok(without_imports(&String::from_utf8(read(path)?)?)),
        "base64" => Ok(base64(&read(path)?)),
        _ => Err(format!("{kind} is no kind of part").into()),
    })?;
    Path::new(page).parent().map_or(Ok(()), fs::create_dir_all)?;
    Ok(fs::write(page, html)?)
}
