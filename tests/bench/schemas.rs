//! Loading a large schema and generating from it.

use std::fmt::Write;
use std::fs;

use crate::measure::{Program, in_turns};
use crate::{Bench, Outcome, row};

/// After the pattern of NeTEx: each type extends a base with optional elements, and the root has a constraint for every second type.
fn schema(types: usize) -> Outcome<String> {
    let optional = |name: &str, ty: &str| format!("<xs:element name='{name}' type='{ty}' minOccurs='0'/>");
    let common = ["name", "note", "owner"].map(|name| optional(name, "xs:string")).concat();
    let mut text = String::from("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>\n");
    for number in 0..types {
        if number % 100 == 0 {
            writeln!(
                text,
                "<xs:complexType name='Base{}'><xs:sequence>{common}</xs:sequence><xs:attribute name='id' type='xs:string'/></xs:complexType>",
                number / 100
            )?;
        }
        let children: String = [2 * number + 1, 2 * number + 2]
            .into_iter()
            .filter(|child| *child < types)
            .map(|child| optional(&format!("e{child}"), &format!("T{child}")))
            .collect();
        let extension =
            format!("<xs:extension base='Base{}'><xs:sequence>{children}</xs:sequence></xs:extension>", number / 100);
        writeln!(
            text,
            "<xs:complexType name='T{number}'><xs:complexContent>{extension}</xs:complexContent></xs:complexType>"
        )?;
    }
    text += "<xs:element name='root' type='T0'>\n";
    for number in 0..types / 2 {
        writeln!(
            text,
            "<xs:unique name='u{number}'><xs:selector xpath='.//e{} | .//e{}'/><xs:field xpath='@id'/></xs:unique>",
            2 * number + 1,
            number + 1
        )?;
    }
    Ok(text + "</xs:element></xs:schema>")
}

impl Bench {
    pub(crate) fn large_schemas(&self) -> Outcome {
        let (path, file, folder) = (self.path("large.xsd"), self.path("root.xml"), self.path("code"));
        fs::write(&file, "<root/>")?;
        for types in [3_000, 30_000] {
            fs::write(&path, schema(types)?)?;
            let xmllint = Program::new("xmllint").words("--noout --schema").argument(&path).argument(&file);
            let validate = self.kfm("validate --format", &path).argument(&file);
            let [ours, theirs] = in_turns([&validate, &xmllint], crate::TURNS)?;
            println!("A schema of {types} types and {} constraints", types / 2);
            row("kfm validate", ours, &format!("{:.1} times as fast as xmllint", theirs.seconds / ours.seconds));
            row("xmllint --schema", theirs, "");
            row("kfm lint", self.kfm("lint", &path).run()?, "");
            let generate = self.kfm("generate", &path).argument("--out").argument(&folder);
            let generated = generate.run()?;
            row(
                "kfm generate",
                generated,
                &format!("{} lines", fs::read_to_string(folder.join("large.rs"))?.lines().count()),
            );
            if types < 10_000 {
                self.beside_release("kfm validate", crate::TURNS, &validate)?;
                self.beside_release("kfm lint", 7, &self.kfm("lint", &path))?;
                self.beside_release("kfm generate", 3, &generate)?;
            }
        }
        Ok(())
    }
}
